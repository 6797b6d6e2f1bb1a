"""The public functions. Each checks its options, picks the engine, and keeps its time limit and checkpoint."""
