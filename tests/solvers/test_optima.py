"""Every method against the reference values, and against a model written out independently."""

import dataclasses

import numpy as np
import pytest

import scmip_lib as sc
from tests.support import EXPECTED, SMALL, case, random_instance, textbook_optimum


def assert_optimum(solution, instance, optimum, accuracy=1e-4):
    if optimum is None:
        assert solution.status == "infeasible", solution
        assert solution.objective is solution.routing is solution.trajectory is None
        return
    noise = 1e-6 * instance.total_inflow
    assert solution.status == "optimal", solution
    assert solution.objective == pytest.approx(optimum, rel=accuracy, abs=noise)
    assert solution.bound <= optimum * (1 + 1e-6) + noise
    again = sc.simulate(instance, solution.routing)
    assert again.feasible and again.objective == pytest.approx(solution.objective, rel=1e-10)


@pytest.mark.parametrize("level", range(5))
@pytest.mark.parametrize("name", [*SMALL, "block_025"])
def test_the_mip_at_every_level(name, level):
    solution = sc.solve(case(name), level, "mip", gap=1e-6)
    assert_optimum(solution, case(name), EXPECTED[name]["optimum"], 2e-6)


@pytest.mark.parametrize("method", ["mip", "auto"])
@pytest.mark.parametrize("name", SMALL)
def test_scip_agrees(name, method):
    pytest.importorskip("pyscipopt")
    solution = sc.solve(case(name), 3, method, "scip", solver_presolve=name != "fork_costs")
    assert_optimum(solution, case(name), EXPECTED[name]["optimum"])


@pytest.mark.parametrize("name", EXPECTED)
def test_the_default_solves_every_case(name):
    assert_optimum(sc.solve(case(name)), case(name), EXPECTED[name]["optimum"])


@pytest.mark.parametrize("solver", [None, "HIGHS", "PIQP"])
@pytest.mark.parametrize("name", ["fork", "join", "fork_costs", "fork_buffer", "block_costs"])
def test_the_plain_relaxation(name, solver):
    solution = sc.solve(case(name), 0, "lp", solver, gap=1e-7)
    assert solution.bound == pytest.approx(EXPECTED[name]["relaxation"], rel=1e-6)
    assert solution.statistics.solver in (solver or "interior", "HIGHS")
    if "costs" in name:
        assert solution.status == "feasible" and solution.objective > EXPECTED[name]["optimum"]


@pytest.mark.parametrize("seed", range(16))
def test_presolve_keeps_the_optimum(seed):
    instance = random_instance(seed, costs=seed % 3 > 0, buffers=seed % 3 > 1, steps=10, arcs=5)
    optimum = textbook_optimum(instance)
    for level in range(5):
        assert_optimum(sc.solve(instance, level, "mip"), instance, optimum)


@pytest.mark.parametrize("seed", range(24))
def test_lp_and_replay_equal_the_mip_under_equal_costs(seed):
    instance = random_instance(seed)
    solution = sc.solve(instance, level=seed % 5, method="lp")
    assert_optimum(solution, instance, textbook_optimum(instance), 1e-5)


def test_auto_equals_the_mip_with_costs_and_buffers():
    outcomes = set()
    for seed in range(48):
        instance = random_instance(seed, costs=seed % 4 > 0, buffers=seed % 3 > 0, steps=14)
        solution = sc.solve(instance)
        assert_optimum(solution, instance, textbook_optimum(instance))
        outcomes.add((solution.status, solution.proved_by))
    assert outcomes >= {("optimal", "lp"), ("optimal", "mip")}


def test_auto_equals_the_mip_when_buffers_are_barely_enough_or_not():
    outcomes = set()
    for seed in range(32):
        roomy = random_instance(seed, costs=seed % 2 > 0, steps=14)
        peaks = sc.simulate(roomy).q.max(axis=0)
        factors = np.random.default_rng(seed).uniform(0.7, 1.3, len(peaks))
        network = roomy.network
        for e in range(seed % 8 > 0, len(peaks)):
            network = network.replace(f"p{e}", buffer=peaks[e] * factors[e])
        instance = roomy.replace(network=network)
        solution = sc.solve(instance)
        assert_optimum(solution, instance, textbook_optimum(instance))
        outcomes.add((solution.status, solution.proved_by))
    assert outcomes >= {("optimal", "lp"), ("infeasible", "presolve"), ("infeasible", "lp")}


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize("factor", [1e-3, 1e4, 1e-9, 1e12])
@pytest.mark.parametrize("name", ["join", "fork_costs", "fork_buffer", "fork_overflow"])
def test_rescaling_the_goods_rescales_the_answer(name, factor, method):
    instance = case(name)
    network = sc.Network(
        dataclasses.replace(p, capacity=p.capacity * factor, buffer=p.buffer and p.buffer * factor)
        for p in instance.network.processors
    )
    inflow = {u: instance.inflow_rates(u) * factor for u in instance.inflow}
    scaled, optimum = instance.replace(network=network, inflow=inflow), EXPECTED[name]["optimum"]
    assert_optimum(sc.solve(scaled, method=method), scaled, optimum and optimum * factor)


@pytest.mark.parametrize("method", ["auto", "lp", "mip"])
@pytest.mark.parametrize("level", [0, 4])
def test_nothing_to_pay(method, level):
    fork = sc.examples.fork(dt=0.5)
    costs = dict(zip(fork.network.names, [0, 0, 1, 0], strict=True))
    network = sc.Network(
        dataclasses.replace(p, holding_cost=costs[p.name]) for p in fork.network.processors
    )
    empty, free = fork.replace(inflow={}), fork.replace(network=network)
    for instance in [empty] if method == "lp" else [empty, free]:  # A replay needs equal costs.
        assert_optimum(sc.solve(instance, level, method), instance, 0)


def test_brute_force_over_all_or_nothing_routings_finds_nothing_better():
    instance = sc.examples.fork_costs().replace(horizon=6)
    solution = sc.solve(instance)
    shares = (np.arange(2**9)[:, None] >> np.arange(9)) % 2
    best = min(sc.simulate(instance, {"p1": np.r_[0, 0, 0, 0, row]}).objective for row in shares)
    assert solution.bound <= best < 1.05 * solution.objective
