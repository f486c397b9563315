"""Checks for the chapter on your own network."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from scmip_lib import Instance, Network, Processor, examples, simulate
from scmip_lib.teaching.checking import Wrong, checker


@checker("shares_by_capacity")
def shares_by_capacity(answer: Callable[[Network], Any]) -> str:
    """The answer maps a network to a dict from each processor's name to its share."""
    cases = {
        "one processor": Network([Processor("saw", "s", "a", 10)]),
        "the workshop": examples.fork().network,
        "the join": examples.join().network,
        "the pallet loop": examples.loop().network,
    }
    for title, network in cases.items():
        shares = answer(network)
        if not isinstance(shares, Mapping):
            raise Wrong(f"On {title} you return a {type(shares).__name__}. Return a dict by name.")
        for p in network.processors:
            rivals = [other for other in network.processors if other.source == p.source]
            total = sum(other.capacity for other in rivals)
            if p.name not in shares:
                raise Wrong(f"On {title}, {p.name} has no share. Give one to every processor.")
            if not math.isclose(shares[p.name], p.capacity / total, rel_tol=1e-7):
                raise Wrong(
                    f"On {title}, {p.name} has capacity {p.capacity:g}, of {total:g} in all that "
                    f"leave {p.source}. We expect {p.capacity / total:.4g}, and got "
                    f"{shares[p.name]:.4g}. Do you add up over the arcs with the same source?"
                )
    return f"Right on all {len(cases)} networks."


@checker("delivery_time")
def delivery_time(answer: Callable[..., Any]) -> str:
    """The answer maps a trajectory and a fraction to the time by which that much has left."""
    saw = Network([Processor("saw", "s", "a", 2)])
    exit_first = Network(reversed(examples.join().network.processors))
    cases = {
        "one saw with Δt = 1": Instance(saw, {"s": [(0, 1, 5)]}, horizon=8, eps=1),
        "the workshop, where Δt = 0.25": examples.fork(),
        "the join, which has two sinks": examples.join().replace(network=exit_first),
    }
    for title, instance in cases.items():
        run = simulate(instance)
        # What has entered and is no longer in stock has left.
        left = instance.dt * instance.grid.f.sum(axis=1).cumsum() - run.stock.sum(axis=1)
        for fraction in (0.3, 0.7, 0.99):
            goal = fraction * instance.total_inflow
            steps = np.flatnonzero(left >= goal)
            got, where = answer(run, fraction), f"On {title}, with fraction {fraction}"
            if not steps.size:
                if got is not None:
                    raise Wrong(
                        f"{where}, only {left[-1]:.4g} of the {goal:.4g} goods have left by the "
                        f"horizon. We expect None, and got {got}."
                    )
                continue
            expected = instance.times[steps[0]]
            if got is None or not math.isclose(got, expected):
                early = got is not None and math.isclose(got, expected - instance.dt)
                hint = (
                    "You are one step early: y[n] leaves during step n + 1."
                    if early
                    else "Add Δt · y over every processor that ends at a sink, and return a time."
                )
                raise Wrong(f"{where}, we expect {expected:g}, and got {got}. {hint}")
    return f"Right on all {len(cases)} networks, for three fractions each."
