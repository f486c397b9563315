"""The paper's forward simulation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .compiling import compiled, inlined
from .display import html_table
from .instance import Grid, Instance, expect_instance
from .routing import as_routing

#: A queue may pass its buffer by at most this fraction of all the goods: solvers are inexact.
BUFFER_TOLERANCE = 1e-7


@inlined
def arrivals(grid: Grid, y: np.ndarray, n: int, u: int) -> float:
    """Return the right-hand side of (CPL): the flow that reaches vertex u in step n."""
    total = grid.f[n, u]
    for k in range(grid.first[u], grid.first[u + 1]):
        total += y[n - 1, grid.incoming[k]]
    return total


@compiled
def forward(
    grid: Grid, A: np.ndarray, x: np.ndarray, y: np.ndarray, z: np.ndarray, q: np.ndarray
) -> None:
    """Fill x, y, z and q under the shares A, by (1), (2a), (4) and (2b)."""
    for n in range(1, grid.steps + 1):
        for e in range(len(grid.mu)):
            courant = grid.courant[e]
            y[n, e] = (1 - courant) * y[n - 1, e] + courant * x[n - 1, e]  # (PDE)
            z[n, e] = A[n, e] * arrivals(grid, y, n, grid.source[e])  # (CPL)
            x[n, e] = min(q[n - 1, e] / grid.eps, grid.mu[e])  # (FLUX)
            q[n, e] = q[n - 1, e] + grid.dt * (z[n, e] - x[n, e])  # (QUE)


@dataclass(frozen=True, repr=False, eq=False)
class Trajectory:
    """What a network does under a routing. Each array has shape (N + 1, E).

    Attributes
    ----------
    z, q, x, y
        The arrivals at each queue, the queue, and the flows into and out of the processor.
    """

    instance: Instance
    routing: np.ndarray
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    q: np.ndarray

    @property
    def objective(self) -> float:
        """J of (8a), with each queue weighted by its holding cost."""
        return float(self.q.sum(axis=0) @ self.instance.network.array("holding_cost"))

    @property
    def eta(self) -> np.ndarray:
        """The binaries of (7), 1 where the processor is saturated, ties included."""
        saturated = self.x >= self.instance.grid.mu
        return saturated.astype(float)

    @property
    def stock(self) -> np.ndarray:
        """The goods in each processor and its queue, q + Δt x + (L/v) y."""
        return self.q + self.instance.dt * (self.x + self.y / self.instance.grid.courant)

    @property
    def overflow(self) -> np.ndarray:
        """How far each queue is above its buffer, and 0 where it fits."""
        return excess_over_buffer(self.instance, self.q)

    @property
    def feasible(self) -> bool:
        """Whether every queue stays within its buffer."""
        return not self.overflow.any()

    def __repr__(self) -> str:
        overflows = "" if self.feasible else ", and a buffer overflows"
        return f"<Trajectory of {self.instance.steps} steps: J = {self.objective:.7g}{overflows}>"

    def _repr_html_(self) -> str:
        goods_out = self.instance.dt * self.y[:-1].sum(axis=0)
        digits = 4 - int(np.log10(self.instance.total_inflow or 1))
        columns = [part.round(digits) + 0 for part in (goods_out, self.q.max(axis=0), self.q[-1])]
        rows = zip(self.instance.network.names, *columns, strict=True)
        header = ("processor", "goods out", "peak queue", "final queue")
        return html_table(repr(self)[1:-1], rows, header)


def excess_over_buffer(instance: Instance, q: np.ndarray) -> np.ndarray:
    """Return q − B where that is more than a solver's inexactness, and 0 elsewhere."""
    buffer, goods = instance.network.array("buffer"), instance.total_inflow
    # A small buffer gets less slack, but even one of 0 must forgive a rounding error.
    slack = BUFFER_TOLERANCE * np.clip(10 * buffer + q.max(axis=0), goods / 1000, goods)
    return np.where(q > buffer + slack, q - buffer, 0.0)


def simulate(instance: Instance, routing: Any = None) -> Trajectory:
    """Run the network forward from empty. Buffers are reported, not enforced.

    Parameters
    ----------
    instance
        What to simulate.
    routing
        Shares that sum to 1 over each vertex's outgoing arcs: an array of shape (N + 1, E),
        one row for all times, or a dict from processor names to a share or N + 1 shares.
        Processors that a dict leaves out divide the rest equally. The default is equal shares.
        A Series or a DataFrame that is labelled with names counts as a dict.

    Examples
    --------
    >>> from scmip_lib import examples
    >>> round(simulate(examples.fork()).objective, 2)
    334.95
    """
    expect_instance(instance, stable=False)
    shares = as_routing(instance, routing)
    x, y, z, q = np.zeros((4, *instance.shape))
    forward(instance.grid, shares, x, y, z, q)
    return Trajectory(instance, shares, x, y, z, q)
