"""The site's notebooks, run as a reader would run them."""

import nbformat
import pytest

from publishing import book
from publishing.execution import execute

WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.mark.parametrize("page", [p for p in book.pages() if p.has_code], ids=lambda p: p.name)
def test_a_notebook_runs_in_an_empty_folder_with_its_exercises_undone(page, site):
    notebook = nbformat.read(site / "notebooks" / f"{page.name}.ipynb", as_version=4)
    execute(notebook, static=False)
    for cell in notebook.cells:
        shown = [output.get("data", {}) for output in cell.get("outputs", [])]
        if "starter" in cell.metadata.get("tags", []):
            verdicts = [data["text/plain"] for data in shown if "sc-verdict" in str(data)]
            assert all(verdict.startswith("✗ Not yet.") for verdict in verdicts), cell.source
        elif cell.cell_type == "code" and "@explorer(" in cell.source:
            assert any(WIDGET in data for data in shown), cell.source
