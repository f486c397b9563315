"""Where output goes: into the book's static pages, a live notebook or a terminal."""

import html
import os

from IPython import get_ipython
from IPython.display import display

STATIC_VARIABLE = "SCMIP_STATIC"
"""The environment variable that the book's build sets for its kernels."""

NO_MATHS = "tex2jax_ignore mathjax_ignore"
"""The classes of an element that MathJax leaves alone."""


def building_book() -> bool:
    """Tell whether the output will be read with no kernel behind it."""
    return os.environ.get(STATIC_VARIABLE) == "1"


def as_text(text: str) -> str:
    """Escape the content of an element, so that it is read as neither HTML nor TeX."""
    return html.escape(str(text)).replace("$", "<span>$</span>")


def emit(markup: str, plain: str) -> None:
    """Display `markup` in a notebook, or print `plain` elsewhere."""
    if get_ipython() is None:
        print(plain)
    else:
        display({"text/html": markup, "text/plain": plain}, raw=True)
