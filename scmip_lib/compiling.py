"""Compile a plain loop with numba, and keep the result on disk where that is possible."""

from collections.abc import Callable
from typing import Any

import numba

# These loops allocate nothing, so numba's reference counting (_nrt) is switched off: it would
# cost more than the arithmetic.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def compiled(function: Callable[..., Any]) -> Any:
    """Compile `function`. The original stays available as ``function.py_func``."""
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:  # No folder is writable, so compile anew in each process.
        return numba.njit(**OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Let compiled loops call `function`, which stays ordinary Python for everyone else."""
    return numba.extending.register_jitable(forceinline=True, **OPTIONS)(function)
