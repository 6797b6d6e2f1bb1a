"""How results show themselves. The core only names the layer that does it, and loads it when asked."""


class Record:
    """Prints as text, and shows as tables in a notebook, through its registered report."""

    def __str__(self) -> str:
        from .._formats.reports import report

        return report(self).text()

    def _repr_html_(self) -> str:
        from .._formats.reports import report

        return report(self).html()
