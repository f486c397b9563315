"""Optimisation on a transport system. What a solver returns is simulated again, and checked."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import expect
from ..reduction import reduce
from ..routing import routing_from_flows
from ..solvers import solve_program
from ..solvers.scaling import in_units
from .model import Envelope, presolve, unpack
from .simulation import State, forward, simulate
from .sources import Search, Suspect
from .system import System

#: A simulated value may pass its limit by this fraction of the largest inflow or reading.
TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Plan:
    """The best routing. Without one, the status is "infeasible" or "no_solution"."""

    status: str
    objective: float | None = None
    routing: np.ndarray | None = None
    state: State | None = None

    def __repr__(self) -> str:
        cost = "" if self.objective is None else f", objective {self.objective:.7g}"
        return f"<Plan: {self.status}{cost}>"


@dataclass(frozen=True, eq=False)
class Finding:
    """The guilty suspects with their rates, and the state and the misfit that they cause."""

    status: str
    sources: dict[Suspect, float] | None = None
    misfit: float | None = None
    state: State | None = None

    def __repr__(self) -> str:
        if self.sources is None:
            return f"<Finding: {self.status}>"
        guilty = [
            f"{u} from {a:g} to {b:g} at rate {r:.4g}" for (u, a, b), r in self.sources.items()
        ]
        return (
            f"<Finding: {self.status}, misfit {self.misfit:.4g}: {'; '.join(guilty) or 'nobody'}>"
        )


def solve(
    system: System, *, solver: str = "HIGHS", time_limit: float | None = None, gap: float = 1e-4
) -> Plan:
    """Find the routing within the capacities that has the least `State.objective`."""
    envelope, unit = presolve(system), system.grid.f.max() or 1.0
    status, w = _minimise(envelope, unit, solver, time_limit, gap)
    if w is None:
        return Plan(status)
    routing = routing_from_flows(system.instance, unpack(system, w).x) if system.routed else None
    state = simulate(system, routing)
    if system.routed and (state.x > system.grid.mu + TOLERANCE * unit).any():
        return Plan("no_solution")
    return Plan(
        _confirm(status, envelope, w, state.objective, unit), state.objective, routing, state
    )


def locate(
    search: Search,
    sweeps: int = 3,
    *,
    solver: str = "HIGHS",
    time_limit: float | None = None,
    gap: float = 1e-4,
) -> Finding:
    """Presolve a search with so many sweeps, and find the sources that fit the readings best."""
    expect(search, Search, "Write transport.Search(system, suspects, readings, accuracy, rates).")
    system, envelope = search.system, search.presolve(sweeps)
    unit = max(np.nanmax(search.readings), search.accuracy) or 1.0
    status, w = _minimise(envelope, unit, solver, time_limit, gap)
    if w is None:
        return Finding(status)
    rates = np.clip(w[search.rate_columns], *search.rates)
    guilty = np.flatnonzero((w[search.binary_columns] > 0.5) & (rates > 0))
    sources = {search.suspects[k]: float(rates[k]) for k in guilty}
    f = system.grid.f + sum(rate * search.release(suspect) for suspect, rate in sources.items())
    state = forward(system, np.ones(system.instance.shape), f)
    errors = np.abs(state.y - search.readings)
    if np.nanmax(errors) > search.accuracy + TOLERANCE * unit:
        return Finding("no_solution")
    misfit = float(np.nansum(errors))
    return Finding(_confirm(status, envelope, w, misfit, unit), sources, misfit, state)


def _minimise(envelope: Envelope, unit: float, *options: Any) -> tuple[str, np.ndarray | None]:
    """Solve what presolve has left, with the continuous variables in multiples of `unit`."""
    if envelope.conflict:
        return "infeasible", None
    reduction = reduce(envelope.mip)
    mip = reduction.mip
    columns = np.where(mip.integer, 1.0, unit)
    rows = np.where(abs(mip.matrix) @ ~mip.integer > 0, unit, 1.0)
    scaled = in_units(mip, columns, rows, unit)
    # HiGHS's own presolve calls some feasible searches infeasible, with or without ours.
    answer = solve_program(scaled, *options, solver_presolve=False)
    if answer.w is None:
        return "infeasible" if answer.status == "infeasible" else "no_solution", None
    return answer.status, reduction.postsolve(answer.w * columns)


def _confirm(status: str, envelope: Envelope, w: np.ndarray, simulated: float, unit: float) -> str:
    """Return "optimal" only if the simulation costs what the solver's optimum does."""
    claimed = envelope.mip.objective(w)
    agree = simulated <= claimed + TOLERANCE * (abs(claimed) + unit)
    return "optimal" if status == "optimal" and agree else "feasible"
