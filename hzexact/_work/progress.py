"""A progress bar on standard error, for runs that turn out to be long."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(wanted: bool, word: str) -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes the share that is done, and a remark."""
    if not wanted:
        yield lambda share, remark: None
        return
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # tqdm would leave a thread running

    Bar.set_lock(threading.RLock())  # its own lock would fix multiprocessing's start method for good
    layout = f"{{percentage:5.1f}}% {word} |{{bar}}| {{elapsed}}{{postfix}}"
    with Bar(total=1.0, bar_format=layout, delay=0.5, miniters=0, leave=False, dynamic_ncols=True) as bar:

        def show(share: float, remark: str) -> None:
            bar.set_postfix_str(remark, refresh=False)
            bar.update(min(max(share, 0.0), 1.0) - bar.n)

        yield show
