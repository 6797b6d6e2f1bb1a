import click

from .. import audit


@click.command("audit")
@click.argument("file")
def command(file: str) -> int:
    """Check a certificate from `solve --certificate`.

    Exit codes: 0 all is proved; 1 the proof fails; 2 it is no certificate; 3 some regions rest on the engine.
    """
    return audit.main([file])
