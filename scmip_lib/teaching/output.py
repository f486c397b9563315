"""Where output goes: into the book's static pages, a live notebook or a terminal."""

import os

from IPython import get_ipython
from IPython.display import display

STATIC_VARIABLE = "SCMIP_STATIC"
"""The environment variable that the book's build sets for its kernels."""


def building_book() -> bool:
    """Tell whether the output will be read with no kernel behind it."""
    return os.environ.get(STATIC_VARIABLE) == "1"


def emit(markup: str, plain: str) -> None:
    """Display `markup` in a notebook, or print `plain` elsewhere."""
    if get_ipython() is None:
        print(plain)
    else:
        display({"text/html": markup, "text/plain": plain}, raw=True)
