"""The book's own Sphinx extension, which `_config.yml` loads."""

from typing import Any

from sphinx.application import Sphinx

from publishing.execution import execute_pages, forget_stale_outputs


def drop_thebe(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Remove Thebe, which Jupyter Book always loads, and which throws on every page."""
    for kind in ("script_files", "css_files"):
        context[kind] = [
            asset
            for asset in context.get(kind, [])
            if "thebe" not in f"{asset.filename}{asset.attributes.get('body', '')}".lower()
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("env-get-outdated", forget_stale_outputs)
    app.connect("env-before-read-docs", execute_pages)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.add_css_file("teaching.css", priority=900)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("book.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
