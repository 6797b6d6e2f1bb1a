"""How results show themselves. The core only names the layer that does it, and loads it when asked."""


class Record:
    """Prints as text, and shows as tables in a notebook, through its registered report."""

    def __str__(self) -> str:
        from .._formats.reports import report

        return report(self).text()

    def _repr_html_(self) -> str:
        from .._formats.reports import report

        return report(self).html()

    def to_json(self) -> str:
        """What the command prints with --json."""
        from .._formats.json_out import dumps

        return dumps(self)

    def to_latex(self) -> str:
        """What the command prints with --latex."""
        from .._formats.reports import to_latex

        return to_latex(self)
