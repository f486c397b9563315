"""A book on disk: its settings, and its pages in reading order."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Page:
    """An entry of the table of contents. Only chapters have a `number`."""

    docname: str
    path: Path
    part: str
    number: int | None

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8")


def settings(root: Path = ROOT) -> dict[str, Any]:
    """Read `_config.yml`."""
    return yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))


def pages(root: Path = ROOT) -> list[Page]:
    """Read `_toc.yml`."""
    toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    found = [Page(toc["root"], root / f"{toc['root']}.md", "", None)]
    chapters = 0
    for part in toc["parts"]:
        for entry in part["chapters"]:
            chapters += bool(part.get("numbered"))
            number = chapters if part.get("numbered") else None
            found.append(Page(entry["file"], root / f"{entry['file']}.md", part["caption"], number))
    return found
