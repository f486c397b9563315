"""Reference cases, random instances, and truths that share no code with the library."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import scmip_lib as sc

CASES = Path(__file__).parent / "cases"
OUTSIDE = Path(__file__).parents[2] / "shared" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
SMALL = ["merge", "fork", "join", "fork_costs", "fork_buffer", "fork_overflow"]


def case(name):
    for folder in (CASES, OUTSIDE):
        if (folder / f"{name}.json").exists():
            return sc.load(folder / f"{name}.json")
    pytest.skip(f"{name} may not be redistributed, and is not in {OUTSIDE}")


def random_instance(seed, *, costs=False, buffers=False, steps=12, arcs=6, unit=None):
    """Cycles, self-loops, parallel arcs, off-grid pulses, and flows from 0.01 to 10,000.

    Even seeds use round numbers, which makes ties.
    """
    rng = np.random.default_rng(seed)
    drawn_unit = [0.01, 1, 128, 10_000][seed // 2 % 4]
    unit = drawn_unit if unit is None else unit

    def draw(*choices):
        return float(rng.choice(choices) if seed % 2 == 0 else rng.uniform(choices[0], choices[-1]))

    ends = [(0, 1), (1, 2), (1, 3)]
    ends += [(rng.integers(0, 3), rng.integers(0, 5)) for _ in range(arcs - 3)]
    processors = [
        sc.Processor(
            f"p{e}",
            f"u{source}",
            f"u{target}",
            capacity=unit * draw(1, 2, 3, 4),
            velocity=draw(0.5, 1, 2),
            holding_cost=draw(0, 1, 2, 5) if costs else 1,
            buffer=unit * draw(0.25, 0.5, 1, 3) if buffers and e and rng.random() < 0.75 else None,
        )
        for e, (source, target) in enumerate(ends)
    ]
    inflow = {
        "u0": [(draw(0, 0.25), draw(2, 3, 6), unit * draw(2, 3, 4))],
        "u1": [(0.3, 1.1, unit * draw(0, 1)), (draw(0.5, 1), 2, unit * draw(0, 1))],
    }
    return sc.Instance(sc.Network(processors), inflow, steps / 2, eps=draw(0.5, 1), dt=0.5)


def random_routing(instance, seed):
    """Mostly all-or-nothing shares, held for a while, since those reach the bounds."""
    rng = np.random.default_rng(seed)
    weights = rng.random(instance.shape) ** rng.choice([1, 30])
    weights = weights[np.arange(len(weights)) // rng.choice([1, 4, 1000])] + 1e-200
    for vertex in instance.network.vertices:
        arcs = instance.network.outgoing(vertex)
        weights[:, arcs] /= weights[:, arcs].sum(axis=1, keepdims=True)
    return weights


def textbook_optimum(instance, *, relaxed=False):
    """Write model (8) out row by row, and solve it with SciPy. None means infeasible."""
    processors, steps, dt, eps = (
        instance.network.processors,
        instance.steps,
        instance.dt,
        instance.eps,
    )
    unit = max(p.capacity for p in processors)
    big_m = instance.total_inflow / eps / unit
    x, y, z, q, eta = np.arange(5 * (steps + 1) * len(processors)).reshape(5, steps + 1, -1)
    cost, upper, integer = np.zeros((3, eta.max() + 1))
    rows, sides = [], []

    def row(terms, low, high):
        rows.append(np.zeros(len(cost)))
        for column, value in terms:
            rows[-1][column] += value
        sides.append((low, high))

    for n in range(1, steps + 1):
        for e, p in enumerate(processors):
            mu, c = p.capacity / unit, dt * p.velocity / p.length
            upper[[x[n, e], y[n, e], z[n, e], eta[n, e]]] = mu, mu, np.inf, 1
            upper[q[n, e]] = np.inf if p.buffer is None else p.buffer / unit
            cost[q[n, e]], integer[eta[n, e]] = p.holding_cost, not relaxed
            row([(y[n, e], 1), (y[n - 1, e], c - 1), (x[n - 1, e], -c)], 0, 0)
            row([(q[n, e], 1), (q[n - 1, e], -1), (z[n, e], -dt), (x[n, e], dt)], 0, 0)
            row([(x[n, e], 1), (q[n - 1, e], -1 / eps)], -np.inf, 0)
            if not relaxed:
                row([(x[n, e], 1), (eta[n, e], -mu)], 0, np.inf)
                row([(x[n, e], 1), (q[n - 1, e], -1 / eps), (eta[n, e], big_m)], 0, np.inf)
        for u in {p.source for p in processors}:
            f = instance.inflow_rates(u)[n] / unit
            leaving = [(z[n, e], 1) for e, p in enumerate(processors) if p.source == u]
            row(
                leaving + [(y[n - 1, e], -1) for e, p in enumerate(processors) if p.target == u],
                f,
                f,
            )
    result = milp(
        cost,
        constraints=LinearConstraint(np.array(rows), *np.transpose(sides)),
        bounds=(0, upper),
        integrality=integer,
        options={"mip_rel_gap": 1e-7, "presolve": False},  # With it, SciPy has missed optima.
    )
    assert result.status in (0, 2)
    return result.fun * unit if result.status == 0 else None
