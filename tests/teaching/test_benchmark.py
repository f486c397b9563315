import pandas as pd
import pytest

import scmip_lib as sc
from benchmarks import measure, plan
from scmip_lib.teaching import benchmark, cases
from tests.support import EXPECTED


def rows(*runs):
    frame = pd.DataFrame(runs, columns=["status", "seconds", "gap", "hit_limit"])
    return frame.assign(time_limit=15, solver_status="stopped")


def test_a_run_that_hit_its_limit_never_counts_as_a_time():
    quick, slow = ("optimal", 2, 0, False), ("optimal", 12, 0, False)
    stopped, lost = ("feasible", 15, 0.031, True), ("no_solution", 17, None, True)
    assert benchmark.outcome(rows(quick, slow, lost)) == "12"
    assert benchmark.outcome(rows(quick, stopped, stopped)) == "> 15 (3.1%)"
    assert benchmark.outcome(rows(lost)) == "> 15 (none)"
    assert benchmark.outcome(rows(("feasible", 1, 0.1, False))) == "unproved"


@pytest.mark.parametrize("suite", plan.SUITES)
def test_the_stored_results_cover_the_plan(suite):
    stored = benchmark.runs(suite)
    planned = {(job["case"], job["label"]) for job in plan.SUITES[suite]()}
    assert planned <= set(zip(stored["case"], stored["label"], strict=True))
    assert "highspy" in benchmark.machine(suite)


def test_stored_optima_agree_with_the_reference_and_with_each_other():
    stored = pd.concat([benchmark.runs("methods"), benchmark.runs("paper")])
    for case, part in stored.groupby("case"):
        best = part["objective"].min()
        assert (part["bound"].dropna() <= best * (1 + 1e-6)).all(), case
        if case in EXPECTED:
            assert best == pytest.approx(EXPECTED[case]["optimum"], rel=1e-4)


def test_a_job_is_measured():
    job = {"seeds": [0], "options": {"method": "lp"}}
    (row,) = measure.solve(sc.examples.fork(), job)
    assert row["objective"] == pytest.approx(EXPECTED["fork"]["optimum"]) and not row["hit_limit"]


def test_the_generated_cases_are_what_the_book_says():
    assert all(abs(len(cases.roads(seed).network) - 250) < 5 for seed in (1, 2))
    assert all(sc.simulate(make()).feasible for make in plan.HARDER.values())
