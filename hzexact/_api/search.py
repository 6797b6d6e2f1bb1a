"""Running the search for all equilibria: its workers, its checkpoint, its progress bar, and when to stop it."""

from __future__ import annotations

import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass

from .._arguments import in_own_terms, option
from .._cases.explore import Search
from .._cases.part import Part, single_point
from .._cases.region import State
from .._cases.tree import load_guides
from .._core.equilibrium import Equilibrium
from .._core.market import Market
from .._errors import NotSettled
from .._notes import note
from .._store.checkpoint import checkpointed
from .._work.deadline import TimeUp, seconds_left
from .._work.pool import Pool, Task, pool
from .._work.progress import Progress
from .._work.runner import GRACE, STOPS, Run, why_stopped

_SAVE_EVERY = 2.0  # seconds
_SAVING_AT_MOST = 10  # one part in so many of the time goes to saving
_PER_PART = 0.03  # seconds that are kept back from a time limit, to join and print what was found
_ALWAYS_TRIED = 100  # utilities, after merging; a larger search is given up if it is hopeless
_TRIAL = 20.0  # seconds between looks at its progress
_HOPELESS = 1e-4  # the least part of what is open that must close in each such time; at that pace it takes days


@dataclass(frozen=True)
class Settings:
    run: Run
    jobs: int
    scheduler: str | None
    checkpoint: str | None


def time_to_print(search: Search) -> float:
    return _PER_PART * len(search.parts)


def _any_equilibrium(market: Market) -> Equilibrium | None:
    from .find import NotFound, find  # which most searches never need

    with suppress(NotFound):
        return find(market)
    return None


class _Walk:
    def __init__(self, search: Search, settings: Settings, exits: ExitStack) -> None:
        self._search, self._exits = search, exits
        merged, checkpoint = search.merged, settings.checkpoint
        self._deadline = settings.run.deadline
        self._save = None if checkpoint is None else exits.enter_context(checkpointed(checkpoint, search))
        self._on_trial = self._deadline is None and checkpoint is None and merged.n * merged.m > _ALWAYS_TRIED
        load_guides(merged)  # forked workers then need not
        killable = self._deadline is not None or self._on_trial
        self._workers = exits.enter_context(pool(settings.jobs, settings.scheduler, killable))
        self._show = exits.enter_context(settings.run.showing())
        self._next_save = time.monotonic() + _SAVE_EVERY
        self._finder: Pool | None = None

    def _after_slice(self) -> None:
        search = self._search
        remark = f"{search.nodes} nodes, equilibria in {len(search.found)} cases"
        self._show(Progress(1 - search.still_open, remark, "closed"))
        now = time.monotonic()
        if self._save and now > self._next_save:
            self._save()
            self._next_save = now + max(_SAVE_EVERY, _SAVING_AT_MOST * (time.monotonic() - now))
        left = seconds_left(self._deadline)
        if left is not None and left < min(time_to_print(search) - GRACE, time.monotonic() - search.started):
            raise TimeUp("the time limit was reached")

    def _finishes_within(self, seconds: float) -> bool:
        with suppress(TimeUp):
            self._search.run(self._workers, time.monotonic() + seconds, self._after_slice)
        return not self._search.open

    def _start_finder(self, deadline: float | None) -> None:
        """`find` runs beside the search, so that a search that is stopped has something to show."""
        if self._finder is None and not self._search.found:
            finder = self._exits.enter_context(pool(1, None, killable=True))
            finder.submit(Task(_any_equilibrium, (self._search.merged.market,)), deadline)
            self._finder = finder

    def go(self) -> None:
        search, deadline = self._search, self._deadline
        if self._on_trial:
            self._go_while_there_is_hope()
            return
        left = seconds_left(deadline)
        if left is not None and not self._finishes_within(left / 4):
            self._start_finder(deadline)
        search.run(self._workers, deadline, self._after_slice)

    def _go_while_there_is_hope(self) -> None:
        search, was_open = self._search, 1.0
        while not self._finishes_within(_TRIAL):
            self._start_finder(None)
            if search.still_open > (1 - _HOPELESS) * was_open:
                find, limit = in_own_terms("find()", "`find`"), option("time_limit", None)
                advice = f"{find} gives one equilibrium; with {limit} the search runs for as long as you allow"
                raise NotSettled(f"the market is too large: the search has hardly moved ({advice})")
            if was_open == 1:
                note(f"the search is large, and may take long; {option('time_limit', None)} sets a limit")
            was_open = search.still_open

    def member_from_find(self) -> Part | None:
        with suppress(*STOPS):
            deadline = time.monotonic() + GRACE
            self._start_finder(deadline)
            found = self._finder.finished(deadline)[1] if self._finder else None
            if isinstance(found, Equilibrium):
                merged = self._search.merged
                return single_point(merged, State(found.prices, merged.pool(found.allocation)))
        return None


def run_search(search: Search, settings: Settings) -> tuple[str | None, Part | None]:
    """Why the search stopped early, if it did; and then, if it has found nothing, what `find` has."""
    with ExitStack() as exits:
        walk = _Walk(search, settings, exits)
        try:
            walk.go()
        except STOPS as stop:
            if search.open:
                return why_stopped(stop), None if search.found else walk.member_from_find()
    return None, None
