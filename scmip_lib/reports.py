"""Results as tidy tables."""

from typing import Any

from .errors import InputError, expect
from .simulation import Trajectory


def trajectory_of(result: Any) -> Trajectory:
    """Return a trajectory as it is, or that of a solution."""
    run = getattr(result, "trajectory", result)
    if run is None and hasattr(result, "status"):
        raise InputError(
            f"This solution has no trajectory, since its status is {result.status!r}. "
            "Relax a buffer if it is infeasible, and otherwise allow more time."
        )
    expect(run, Trajectory, "Give what simulate or solve returns.")
    return run
