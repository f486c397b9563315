"""Summing up a timing experiment."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from scmip_lib.teaching.checking import Wrong, checker

#: The old times, the new times, the mean speed-up, and the likeliest mistake.
TIMINGS = [
    ([6], [2], 3, "A speed-up is the old time over the new."),
    (
        [2, 100],
        [1, 200],
        1,
        "Twice as fast and twice as slow should cancel, however long each took.",
    ),
    ([1, 2, 32], [1, 1, 1], 4, "With m instances, take the m-th root of the product."),
    ([100] * 400, [1] * 400, 100, "The product has overflowed: add logarithms instead."),
]


@checker("mean_speedup")
def mean_speedup(answer: Callable[..., Any]) -> str:
    """Try ``mean_speedup(old, new)``, the geometric mean of the ratios."""
    for old, new, expected, hint in TIMINGS:
        with np.errstate(over="ignore"):
            found = float(answer(np.array(old, float), np.array(new, float)))
        if not math.isclose(found, expected):
            case = f"old = {old} and new = {new}" if len(old) < 9 else f"{len(old)} equal speed-ups"
            raise Wrong(f"For {case} we expect {expected}, and got {found:g}. {hint}")
    return f"Right in all {len(TIMINGS)} cases."
