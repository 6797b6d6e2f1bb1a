"""What is said about one market of a census."""

from .._census.entry import CensusEntry
from .core import add_market, definition
from .dispatch import report_of
from .layout import Report


@report_of.register
def _(entry: CensusEntry) -> Report:
    out = Report()
    add_market(out, entry.market)
    out.heading(f"Market {entry.index} of the census, under {definition(entry.cheapest)}")
    if not entry.settled:
        out.line("Not settled.", indent=1)
        return out
    out.line(f"Components: {'' if entry.components_proved else 'at least '}{entry.components}", indent=1)
    out.line(f"Dimensions of their prices: {', '.join(map(str, entry.dimensions))}", indent=1)
    out.line(f"Algebraic degrees of their members: {', '.join(map(str, entry.degrees))}", indent=1)
    out.line(f"A rational equilibrium: {entry.rational}", indent=1)
    if entry.match is not None:
        out.line(f"The predicate: {'true' if entry.match else 'false'}", indent=1)
    return out
