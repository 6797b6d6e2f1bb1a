from ._cli import run
from ._ledger import claims

run(claims(), in_full=False)
