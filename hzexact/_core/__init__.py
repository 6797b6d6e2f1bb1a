"""The trusted core: markets, demand and the verifier. It imports numbers and linear programs, and no solver."""
