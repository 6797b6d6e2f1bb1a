"""The claims of Chen, Chen, Peng and Yannakakis (arXiv:2107.05746), each checked by a script.

`python -m proofs` prints the ledger, and `python -m proofs.lemma_3_10` runs one script.
"""

from ._cli import main
from ._ledger import Finding, Refuted, claim, claims, once, proved, require

__all__ = ["Finding", "Refuted", "claim", "claims", "main", "once", "proved", "require"]
