"""People's files in: markets, candidates, expectations, games and formulas."""
