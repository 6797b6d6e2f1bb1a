import click

from .. import audit
from .._files.paths import check_source
from .._notes import reading
from .._work.runner import Run
from .command import Command
from .common import time_limit_option
from .console import say
from .output import Output


@click.command("audit", cls=Command)
@click.argument("file")
@time_limit_option
def command(file: str, time_limit: float | None) -> int:
    """Check a certificate from `solve --certificate`.

    Exit codes: 0 all is proved; 1 the proof fails; 2 it is no certificate; 3 some regions rest on the engine, or
    the time limit was reached.
    """
    with reading(file):
        check_source(file)
    code, words = Run.of(time_limit).call(audit.audit_file, file)
    if code in (audit.FAILS, audit.NO_CERTIFICATE):
        say(words)
    else:
        Output().write(words)
    return code
