"""The paths that a run reads and writes: which it refuses, how it locks one, and how it writes one."""
