"""Claims about every equilibrium, exact or approximate. docs/claims.md has the mathematics."""
