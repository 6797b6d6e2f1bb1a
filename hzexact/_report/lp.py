"""What is said about a linear program."""

from .._lp import LPResult
from .dispatch import report_of
from .layout import Report, listed


@report_of.register
def _(result: LPResult) -> Report:
    out = Report()
    out.line(result.status.capitalize(), *([] if result.value is None else [", with the value ", result.value]), ".")
    for name, numbers in ("point", result.point), ("multipliers", result.multipliers), ("ray", result.ray):
        if numbers:
            out.line(f"{name} ", *listed(numbers), indent=1)
    return out
