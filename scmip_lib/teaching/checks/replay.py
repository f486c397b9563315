"""The two halves of the proof that the LP is enough: the replay, and the cost in counts."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

import scmip_lib as sc
from scmip_lib.teaching.checking import Wrong, checker, compare

#: What was planned and what arrives, simplest first, with the likeliest mistake. In each step a
#: plan feeds one arc, so whole goods can be dealt out one at a time.
VERTICES = [
    ([[2, 0], [0, 2]], [2, 2], "Here the goods are on time, so the plan is its own replay."),
    ([[2, 0], [0, 2]], [4, 0], "Go by the count of goods, and not by the step's shares."),
    ([[0, 0], [3, 0], [0, 3]], [2, 3, 1], "A step with no goods adds no new point."),
    ([[1, 0], [0, 1]], [3, 3], "Divide the goods beyond the plan equally."),
    ([[0, 0, 2], [3, 0, 0], [0, 1, 0]], [4, 5, 0], "A vertex may have more than two arcs."),
]


@checker("replay_vertex")
def replay_vertex(answer: Callable[..., Any]) -> str:
    """Try ``replay_vertex(planned, arriving)`` against dealing out the goods one by one."""
    for planned, arriving, hint in VERTICES:
        arcs = len(planned[0])
        tickets = [np.eye(arcs)[k] for row in planned for k in range(arcs) for _ in range(row[k])]
        tickets += [np.full(arcs, 1 / arcs)] * sum(arriving)
        dealt = iter(tickets)
        expected = np.array(
            [sum((next(dealt) for _ in range(n)), np.zeros(arcs)) for n in arriving]
        )
        found = answer(np.array(planned, float), np.array(arriving, float))
        compare(found, expected, f"the plan {planned} and the arrivals {arriving}", hint)
    return f"Every unit of goods took its planned arc, in all {len(VERTICES)} cases."


@checker("count_weights")
def count_weights(answer: Callable[..., Any]) -> str:
    """Try ``count_weights(courant, steps)`` in the identity J = C − Σ ω X, on two machines."""
    cases = list(product((3, 4, 9), (0.5, 0.25, 1), (1, 5)))
    for steps, courant, capacity in cases:
        weights = np.asarray(answer(courant, steps), float)
        if weights.shape != (steps,):
            raise Wrong(f"With {steps} steps we need {steps} weights, for k = 1 to N.")
        first = sc.Processor("inner", "s", "a", capacity, velocity=courant)
        network = sc.Network([first, sc.Processor("last", "a", "o", 2)])
        instance = sc.Instance(network, {"s": [(0, 2, 4)]}, steps, eps=1, dt=1)
        run = sc.simulate(instance)
        inner, last = run.x[1:].cumsum(axis=0).T
        cost = instance.inflow_rates("s").cumsum().sum() - weights @ inner - last.sum()
        if not np.isclose(cost, run.objective):
            raise Wrong(
                f"With λ = {courant} and N = {steps}, your weights {weights.round(3).tolist()} "
                f"give J = {cost:g}, but the queues add up to {run.objective:g}. Check the "
                "exponent, and the last two steps."
            )
    return f"The identity holds on all {len(cases)} simulations."
