"""Every report: what is said of each result, as text, JSON, LaTeX and HTML. Nothing heavy is computed here."""
