"""What is said about games, formulas and runs. These markets are mostly zeros, so a group is shown on one line."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._core.equilibrium import Equilibrium
from .._core.market import Market
from .._numbers import Algebraic, Real, decimal, show
from .._reductions import constants
from .._reductions.formula import CNF
from .._reductions.game import Profile, ThresholdGame
from .._reductions.sat import Assignment, SatRun
from .._reductions.threshold_run import ThresholdRun
from .dispatch import json_of, report_of, to_json
from .layout import Cell, Formula, Report, joined

_SHORT = 24  # characters, of which three numbers fit on a line


@dataclass(frozen=True)
class SparseMarket:
    """A market, shown by its positive utilities."""

    market: Market


def _short(value: Real) -> Cell:
    """The exact value if it is short. The search's fractions have about a hundred digits; JSON has them all."""
    return value if len(show(value)) <= _SHORT else Formula(f"~ {decimal(value, 9)}")


def _figure(value: Real) -> Cell:
    """A decimal, for comparing, after the exact value unless that is a root of high degree."""
    exact = "" if isinstance(value, Algebraic) and value.degree > 2 else f"{show(value)} "
    return Formula(f"{exact}~ {decimal(value, 6)}")


def _totals(market: Market) -> list[Cell]:
    return [Fraction(sum(market.demands)), f" agents in {len(market.agents)} groups"]


@report_of.register
def _(sparse: SparseMarket) -> Report:
    out, market = Report(), sparse.market
    out.line("A market of ", *_totals(market), ".")
    out.heading("Goods")
    out.table(["", "supply"], zip(market.goods, market.supplies, strict=True))
    out.heading("Agents (every other utility is 0)")
    for agent, size, row in zip(market.agents, market.demands, market.utilities, strict=True):
        liked = joined(([u, f" for {good}"] for u, good in zip(row, market.goods, strict=True) if u), ", ")
        out.line(f"{agent}, ", size, " agent: " if size == 1 else " agents: ", *liked, indent=1)
    return out


@json_of.register
def _(sparse: SparseMarket) -> Any:
    return to_json(sparse.market)


@report_of.register
def _(game: ThresholdGame) -> Report:
    out = Report()
    out.line("Nodes: ", ", ".join(game.nodes))
    out.line("Edges: ", ", ".join(f"{u} -> {v}" for u, v in game.edges) or "none")
    return out


def _add_prices(out: Report, equilibrium: Equilibrium) -> None:
    out.heading("Prices")
    out.table(["", "price"], zip(equilibrium.market.goods, map(_short, equilibrium.prices), strict=True))


def _add_profile(out: Report, profile: Profile) -> None:
    columns = zip(profile.strategies, profile.sums, profile.needs, strict=True)
    rows = [[node, *map(_short, row)] for node, row in zip(profile.game.nodes, columns, strict=True)]
    out.table(["", "strategy", "in-neighbours' sum", "least kappa"], rows)
    out.line("Least kappa (Definition 2.4): ", _short(profile.least_kappa))
    if profile.kappa is not None and profile:
        out.line("Holds: an equilibrium of the game at kappa = ", profile.kappa, ".")
    elif profile.kappa is not None:
        failing = f"; it fails at {', '.join(profile.violations)}."
        out.line("Refuted: not an equilibrium of the game at kappa = ", profile.kappa, failing)


@report_of.register
def _(profile: Profile) -> Report:
    out = Report()
    _add_profile(out, profile)
    return out


@json_of.register
def _(profile: Profile) -> Any:
    nodes = profile.game.nodes
    found: dict[str, Any] = {
        "strategies": dict(zip(nodes, profile.strategies, strict=True)),
        "sums": dict(zip(nodes, profile.sums, strict=True)),
        "least_kappa": profile.least_kappa,
    }
    if profile.kappa is not None:
        found |= {"kappa": profile.kappa, "holds": bool(profile), "violations": profile.violations}
    return to_json(found)


@report_of.register
def _(run: ThresholdRun) -> Report:
    out, market = Report(), run.equilibrium.market
    out.line("M_H at ", Formula(f"m = {run.m}"), " has ", Formula("n = "), *_totals(market), ".")
    out.line("One equilibrium, verified under Definition 2.3 at eps = ", Formula("1/n^5"), ". There may be others.")
    _add_prices(out, run.equilibrium)
    out.heading("Decoded strategies")
    _add_profile(out, run.profile)
    return out


@json_of.register
def _(run: ThresholdRun) -> Any:
    return to_json(run.equilibrium) | {"m": run.m} | to_json(run.profile)


def choice_of_m(m: int, kappa: Fraction) -> str:
    return f"m = {m} is enough for kappa = {show(kappa)}, assuming {constants.ASSUMES}"


@report_of.register
def _(formula: CNF) -> Report:
    out = Report()
    for j, clause in enumerate(formula.clauses, 1):
        out.line(f"c{j}: ", " or ".join(f"x{x}" if x > 0 else f"not x{-x}" for x in clause) or "false")
    return out


def _add_assignment(out: Report, assignment: Assignment) -> None:
    words = {True: "true", False: "false", None: "undecided"}
    out.line(", ".join(f"x{i} {words[value]}" for i, value in enumerate(assignment.values, 1)), indent=1)
    m, missed = len(assignment.formula.clauses), assignment.unsatisfied
    rest = f", but not {', '.join(f'c{j}' for j in missed)}" if missed else ""
    out.line(f"It satisfies {m - len(missed)} of the {m} clauses{rest}.", indent=1)


@report_of.register
def _(assignment: Assignment) -> Report:
    out = Report()
    out.heading("Assignment")
    _add_assignment(out, assignment)
    return out


@json_of.register
def _(assignment: Assignment) -> Any:
    values = {f"x{i}": value for i, value in enumerate(assignment.values, 1)}
    return {"assignment": values, "satisfies": bool(assignment), "unsatisfied": list(assignment.unsatisfied)}


@report_of.register
def _(run: SatRun) -> Report:
    out, market = Report(), run.equilibrium.market
    out.line("The market has ", *_totals(market), ".")
    out.line("One exact equilibrium, verified under Definition 2.1 with the cheapest-bundle rule.")
    _add_prices(out, run.equilibrium)
    out.heading("Decoded assignment")
    _add_assignment(out, run.assignment)
    if not run and run.welfare_bound is not None:
        out.line("The formula is unsatisfiable: an exhaustive search found no better assignment.", indent=1)
    out.heading("Welfare")
    out.line("Of this equilibrium: ", _figure(run.welfare), indent=1)
    if run.welfare_bound is not None:
        out.line("Of every exact equilibrium: at most ", _figure(run.welfare_bound), indent=1)
    if not run:
        out.line("Reached by every satisfiable formula of this size: ", _figure(run.satisfiable_welfare), indent=1)
    if run.welfare_bound is not None:
        out.line("The bound is from the argument of Section 4.2, not from a search of the equilibria.", indent=1)
    return out


@json_of.register
def _(run: SatRun) -> Any:
    figures = {key: getattr(run, key) for key in ("welfare", "welfare_bound", "satisfiable_welfare")}
    return to_json(run.equilibrium) | to_json(run.assignment) | to_json(figures)
