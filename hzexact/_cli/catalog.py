import click

from .. import catalog
from .common import DONE, Output, with_output


@click.command("catalog")
@click.argument("name", required=False)
@with_output
def command(name: str | None, output: Output) -> int:
    """List the built-in markets, or show the one called NAME."""
    entries = {entry: catalog.describe(entry) for entry in catalog.names()}
    if name is not None:
        output.emit(catalog.load(name))
    elif output.as_json:
        output.emit(entries)
    else:
        output.write("\n".join(f"{entry:18}{text}" for entry, text in entries.items()))
    return DONE
