"""The MIP stage: solve model (8), and check what comes back."""

import numpy as np

from ..bounds import Bounds, presolve
from ..model import big_m_values, formulate
from ..replay import replay
from ..routing import routing_from_flows
from ..simulation import simulate
from .scaling import scale
from .search import Search


def solve_integer(search: Search, bounds: Bounds, *, repair: bool) -> None:
    """Solve the MIP and simulate its routing. With `repair`, offer its replay as well."""
    instance, options = search.instance, search.options
    with search.stage("build"):
        scaled = scale(formulate(bounds, options.big_m), shrink=bounds.level > 0)
        search.statistics.size_after = scaled.mip.size
    with search.stage("mip"):
        start = scaled.point(search.best) if search.best else None
        answer = search.ask(scaled, options.solver, 0.9 * options.gap, start=start)
    with search.stage("check"):
        exact = _big_m_is_valid(search, bounds)
        if answer.status == "infeasible":
            search.refuted(options.solver, "mip", trusted=exact)
        if answer.bound is not None and exact:
            search.bounds.append((answer.bound * scaled.objective_unit, "mip"))
        if answer.w is None:
            return
        claimed = scaled.restore(answer.w)
        run = simulate(instance, routing_from_flows(instance, claimed["z"]))
        search.statistics.mismatch = mismatch = float(np.abs(run.q - claimed["q"]).max())
        search.offer(run)
        if repair:
            search.offer(replay(instance, claimed["z"]))
        if not search.proved and (mismatch > 1e-5 * run.q.max() or not run.feasible):
            search.notes.append(
                f"{options.solver} claimed J = {search.statistics.solver_objective:.7g}, but its "
                f"point breaks the min in (4): the simulation gives {run.objective:.7g}"
                f"{'' if run.feasible else ' and overflows a buffer'}. Is M too large?"
            )


def _big_m_is_valid(search: Search, bounds: Bounds) -> bool:
    """A small M cuts off routings, and the solver's bound then says nothing about those."""
    if search.options.big_m is None:
        return True
    given = big_m_values(bounds, search.options.big_m)
    needed = float(np.max(big_m_values(presolve(search.instance, 4))))
    if given < needed:
        search.notes.append(
            f"M = {given:.6g} may cut off routings; {needed:.6g} or more is safe. "
            "Leave big_m out to get a valid M."
        )
    return bool(given >= needed)
