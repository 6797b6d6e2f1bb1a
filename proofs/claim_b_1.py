"""Claim B.1: a four-agent market has three disconnected equilibria.

The solver is not trusted. Its certificate passes `hzexact/audit.py`, and the claim is read from that file.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hzexact import Market, catalog, solve
from hzexact.audit import audit
from proofs import Finding, claim, main, require

PRICES = [("0", "2", "0"), ("0", "8/5", "4/5"), ("4/5", "8/5", "0")]
TOTALS = [["3/4", "5/4", "0"], ["1/4", "3/4", "1"]]


def certified(market: Market) -> dict[tuple[str, ...], Any]:
    """The components of an audited certificate, by the prices of their members."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "certificate.json")
        solve(market, certificate=file)
        content = file.read_bytes()
    code, words = audit(content)
    require(code == 0, f"the certificate is accepted: {words}")
    data = json.loads(content)
    require(Market(**data["market"]) == market and not data["cheapest"], "it is of this market, under Definition 2.1")
    return {tuple(component["prices"]): component for component in data["components"]}


@claim("Claim B.1", section="B")
def check() -> Finding:
    """There are three disconnected equilibria, with the prices (0, 2, 0), (0, 8/5, 4/5) and (4/5, 8/5, 0)."""
    grouped = certified(catalog.load("disconnected"))
    # Written out, the two goods of G_2 are free to differ in price.
    for components, columns in (grouped, (0, 1, 2)), (certified(catalog.load("disconnected-4x4")), (0, 1, 1, 2)):
        require(set(components) == {tuple(prices[j] for j in columns) for prices in PRICES}, "the prices are as stated")
        require(all(own["shape"] in ("point", "prices") for own in components.values()), "each has one price vector")
    second = grouped[PRICES[1]]
    require(second["shape"] == "point" and second["allocation"] == TOTALS, "the totals at the second")
    return Finding(
        "holds", "proved", "By audited certificates of every normalized equilibrium, with and without the groups."
    )


if __name__ == "__main__":
    main()
