"""Write the exercise notebooks and the slides: `python -m publishing.handouts`."""

import shutil
import sys
from pathlib import Path

from publishing import article, book, slides
from publishing.notebooks import convert_book


def write_handouts(root: Path, folder: Path) -> None:
    """Fill `folder` with `exercises/` and `slides/`, from the book built in `root`."""
    site, title = book.site(root), book.settings(root)["title"]
    decks = {p.name: slides.deck(p, site, title) for p in book.pages(root) if p.number}
    for name in ("exercises", "slides"):
        shutil.rmtree(folder / name, ignore_errors=True)
        (folder / name).mkdir(parents=True)
    article.copy_assets(site, folder / "slides")
    for name, deck in decks.items():
        (folder / "slides" / f"{name}.html").write_text(deck, encoding="utf-8")
    for converted in convert_book(root, solutions=False):
        if converted.page.number:
            (folder / "exercises" / converted.filename).write_bytes(converted.content)


def main() -> None:
    folder = book.ROOT / "_build" / "handouts"
    try:
        write_handouts(book.ROOT, folder)
    except article.NotBuilt as error:
        sys.exit(str(error))
    print(f"The exercise notebooks and the slides are in {folder}")


if __name__ == "__main__":
    main()
