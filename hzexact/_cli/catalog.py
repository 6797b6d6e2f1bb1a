import click

from .. import catalog
from .._report.layout import Report
from .command import Command
from .common import DONE
from .output import Output, with_output


@click.command("catalog", cls=Command)
@click.argument("name", required=False)
@with_output
def command(name: str | None, output: Output) -> int:
    """List the built-in markets, or show the one called NAME."""
    if name is not None:
        output.emit(catalog.load(name))
        return DONE
    entries = {entry: catalog.describe(entry) for entry in catalog.names()}
    listing = Report()
    for entry, text in entries.items():
        listing.line(entry)
        listing.line(text, indent=2)
    output.emit(entries if output.as_json else listing)
    return DONE
