"""Printing the ledger, or a part of it."""

from __future__ import annotations

import json
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence

import click

from ._ledger import Claim, Row, claims_of


def _in_full(row: Row) -> str:
    parts = [f"Paper: {row.statement}", f"Found: {row.detail}", *(f"Assumes: {text}" for text in row.assumes)]
    body = (textwrap.fill(part, 110, initial_indent="  ", subsequent_indent="    ") for part in parts)
    return "\n".join([f"{row.claim}: {row.verdict} ({row.strength})", *body, ""])


def run(known: Sequence[Claim], in_full: bool) -> None:
    """Exits with 1 if a script fails one of its own steps."""

    @click.command(context_settings={"help_option_names": ["-h", "--help"]})
    @click.argument("names", nargs=-1)
    @click.option("--json", "as_json", is_flag=True, help="Print the rows as JSON.")
    @click.option("--full", is_flag=True, help="Print each statement, finding, assumption and chain of facts.")
    def command(names: tuple[str, ...], as_json: bool, full: bool) -> None:
        """Check the paper's claims: all of them, or those NAMES, such as "Lemma 3.10" or lemma_3_10."""

        def named(c: Claim, name: str) -> bool:
            return name.lower() in (c.script, c.name.lower(), c.name.lower().partition(",")[0])

        for name in names:
            if not any(named(c, name) for c in known):
                raise click.UsageError(f"no claim is named {name!r}; run without a name to see them all")
        chosen = [c for c in known if not names or any(named(c, name) for name in names)]
        width, rows = max(len(c.name) for c in chosen), []
        for c in chosen:
            row = c.run()
            rows.append(row)
            if as_json:
                continue
            if full or in_full or names or row.failed:
                click.echo(_in_full(row))
                for lemma in row.lemmas if full or in_full else ():
                    click.echo(f"{lemma}\n")
            else:
                note = " *" if row.assumes else ""
                click.echo(f"{row.claim:<{width}}  {row.verdict:<9}  {row.strength}{note}")
        if as_json:
            click.echo(json.dumps([row.to_json() for row in rows], indent=1))
        elif not (full or in_full or names):
            counts = ", ".join(f"{count} {verdict}" for verdict, count in Counter(r.verdict for r in rows).items())
            click.echo(f"\n{len(rows)} rows: {counts}. * rests on assumptions; --full prints them.")
        sys.exit(int(any(row.failed for row in rows)))

    command()


def main() -> None:
    """Runs the claims of the script that was started."""
    run(claims_of(sys.modules["__main__"]), in_full=True)
