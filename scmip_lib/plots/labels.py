"""What the axes of several plots have in common."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import one_of
from .style import inches, plain

VARIABLE_LABELS = {
    "z": "arrivals $z$",
    "q": "queue $q$",
    "x": "flow in $x$",
    "y": "flow out $y$",
    "eta": r"binary $\eta$",
}
TIME_LABEL = "time $t$"


def variable_label(variable: str) -> str:
    """Return the axis label of one of the model's variables."""
    return VARIABLE_LABELS[one_of(variable, VARIABLE_LABELS, "variable")]


def map_height(rows: int) -> float:
    """Return the height of a figure with one stripe for each of `rows` processors."""
    return min(1.4 + 0.28 * rows, 6.0)


def stripes(ax: Axes, values: np.ndarray, names: list[str], dt: float, **options: Any) -> Any:
    """Draw `values[n, k]` for steps 1 to N, with time to the right and processors downward."""
    extent = (0, len(values) * dt, len(names) - 0.5, -0.5)
    image = ax.imshow(values.T, aspect="auto", interpolation="nearest", extent=extent, **options)
    stride = -(-len(names) // max(1, int(inches(ax)[1] / 0.22)))
    ax.set_yticks(range(0, len(names), stride), [plain(name) for name in names[::stride]])
    if len(names) <= 40:
        ax.hlines(np.arange(0.5, len(names) - 1), 0, extent[1], color="white", linewidth=1.5)
    ax.set(xlabel=TIME_LABEL, ylabel="processor")
    return image
