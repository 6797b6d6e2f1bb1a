"""All small markets, up to symmetry, and what is recorded of each."""
