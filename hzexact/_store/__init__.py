"""Our own formats on disk: solutions, checkpoints and censuses."""
