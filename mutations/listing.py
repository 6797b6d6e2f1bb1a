"""The list of edits, read from mutations/edits/AREA.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Edit:
    area: str
    area_tests: tuple[str, ...]
    name: str
    file: str
    old: str
    new: str
    wrong: str
    caught_by: str | None = None
    harmless: str | None = None

    def applied(self, root: Path) -> str:
        """The file's text after the edit. Raises ValueError if the edit does not fit the tree at `root`."""
        path = root / self.file
        if not path.is_file():
            raise ValueError(f"there is no file {self.file}")
        text = path.read_text(encoding="utf-8")
        if text.count(self.old) != 1:
            raise ValueError(f"{self.file} has the old text {text.count(self.old)} times")
        return text.replace(self.old, self.new)


def all_edits() -> list[Edit]:
    edits = []
    for path in sorted((ROOT / "mutations" / "edits").glob("*.toml")):
        area = tomllib.loads(path.read_text(encoding="utf-8"))
        edits += [Edit(path.stem, tuple(area["tests"]), **entry) for entry in area["edit"]]
    return edits
