"""From the parts that the search has found to components, with as much proof of connectedness as the effort buys."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from .._errors import NotSettled
from .floors import is_connected
from .join import Group, join, plain_links
from .part import Part
from .region import simplest_first
from .split import BRIEF, FULL, connected_parts
from .sweeps import Effort
from .tidy import tidy
from .tree import Case

Found = Mapping[Case, list[Part]]

_FEW = 8  # parts; up to so many are worth splitting and tidying with sweeps, since they may be printed
_SOME = 40  # parts; of more, no tidying would leave few
_TIDYING = 400  # samples, for each component


def _cases_in_order(found: Found) -> dict[Part, Case]:
    """An order that does not depend on how the search was shared out."""
    cases = sorted(found, key=lambda case: (sorted(case.spending), sorted(case.support)))
    return {part: case for case in cases for part in found[case]}


def _by_member(groups: list[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: min(simplest_first(part.samples[0]) for part in group.parts))


def _split(parts: list[Part], effort: Effort) -> list[Part]:
    """The same set, in parts that are proved connected as far as the effort goes."""
    result = []
    for part in parts:
        smaller = [part]
        if effort.left and not part.connected:
            with suppress(NotSettled):
                smaller = connected_parts(part.region, effort)
        result += smaller
    return result


def _proved(group: Group, cases: dict[Part, Case], effort: Effort) -> list[Group]:
    """The group as one component or several, if that can be proved."""
    with suppress(NotSettled):
        if group.proved or is_connected(group.parts, cases, effort):
            return [Group(group.parts, True)]
    return join(_split(group.parts, effort), effort, FULL) if effort.left else [group]


def _tidied(group: Group) -> Group:
    parts, effort = group.parts, Effort(_TIDYING)
    if len(parts) <= _SOME:
        parts = tidy(parts, Effort(0))
    if len(parts) <= _FEW:
        parts = tidy(_split(parts, effort), effort)
    return Group(parts, group.proved)


def components(found: Found, samples: float) -> list[Group]:
    """From all the parts of a complete search. Each group's proof may take so many samples."""
    cases = _cases_in_order(found)
    groups = join(list(cases), Effort(samples), BRIEF)
    return _by_member([_tidied(own) for group in groups for own in _proved(group, cases, Effort(samples))])


def fragments(found: Found) -> list[Group]:
    """From the parts of a search that was stopped, without any sweep. The groups may touch."""
    parts = list(_cases_in_order(found))
    groups = ([parts[k] for k in group] for group in plain_links(parts).groups())
    return _by_member([Group(own, all(part.connected for part in own)) for own in groups])
