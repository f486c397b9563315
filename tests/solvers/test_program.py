import numpy as np
import pytest

import scmip_lib as sc
from scmip_lib.model import formulate
from scmip_lib.solvers import backend, solve_program
from scmip_lib.solvers.cholesky import orderings
from scmip_lib.solvers.relaxation import relax
from tests.support import random_instance


@pytest.mark.parametrize("solver", ["HIGHS", "SCIP"])
def test_small_programs_by_hand(solver):
    if solver not in sc.installed_solvers():
        pytest.skip(f"{solver} is not installed")
    knapsack = sc.MIP(
        [5, 4], [[6, 4], [1, 2]], row_upper=[24, 6], integer=True, constant=100, maximise=True
    )
    answer = solve_program(knapsack, solver, gap=0)
    assert (answer.status, answer.objective, answer.bound) == ("optimal", 120, pytest.approx(120))
    assert answer.w == pytest.approx([4, 0])
    assert solve_program(knapsack.replace(integer=False), solver).objective == pytest.approx(121)
    assert solve_program(knapsack.replace(lower=5), solver).status == "infeasible"
    assert solve_program(knapsack.replace(row_upper=np.inf), solver).status == "unbounded"
    empty_row = sc.MIP([1], [[0]], row_lower=1, integer=True)
    assert solve_program(empty_row, solver).status == "infeasible"


@pytest.mark.parametrize("seed", range(6))
def test_both_eliminations_solve_the_normal_equations(seed):
    model = relax(sc.presolve(random_instance(seed, costs=True, arcs=8), 4))
    A, rng = model.mip.matrix, np.random.default_rng(seed)
    theta, r = rng.uniform(0.5, 2, A.shape[1]), rng.normal(size=A.shape[0])
    normal = (A * theta) @ A.T
    for equations in orderings(A, model.row_steps, model.row_places, model.row_kinds == "CPL"):
        equations.factorise(theta, 1e-3)
        d = equations.solve(r)
        assert normal @ d + 1e-3 * (normal.diagonal() + 1) * d == pytest.approx(r, abs=1e-7)


def test_scip_is_given_only_the_time_that_is_left_when_it_starts():
    scip = pytest.importorskip("pyscipopt.scip")
    with backend._punctual_scip(backend.Request("SCIP", 0.0, 0.0, True, 0, None)):
        model = scip.Model()
    model.hideOutput()
    model.optimize()
    assert model.getParam("limits/time") == 0.01


def test_highs_begins_from_the_start_that_it_is_given():
    instance = sc.examples.loop(0.5)
    model, run = formulate(sc.presolve(instance, 0)), sc.simulate(instance)
    start = model.pack({name: getattr(run, name) for name in model.bounds.lower})
    answer = solve_program(model.mip, gap=0.5, start=start)
    assert answer.objective == pytest.approx(run.objective)
