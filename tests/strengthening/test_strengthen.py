import itertools
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import scmip_lib as sc

INF = np.inf
MIPLIB = Path(__file__).parents[3] / "shared" / "mps"


def test_both_rules_by_hand():
    mip = sc.MIP(0, [[2, 3], [-2, 1]], row_upper=[12, -1], lower=[0, 1], upper=8)
    result = sc.strengthen(mip, trace=True)
    assert result.lower.tolist() == [1, 1]
    assert result.upper == pytest.approx([4.5, 10 / 3])
    assert (result.updates, result.rounds, result.converged) == ((3, 1, 0), 3, True)
    assert str(result.trace[2]) == "Round 1: r2 moves the lower bound of w1 from 0 to 1"
    assert mip.upper.tolist() == [8, 8] and result.mip.upper[0] == 4.5


def test_the_lower_bound_rule_uses_the_least_activity():
    result = sc.strengthen(sc.MIP(0, [[1, -1]], row_upper=0, lower=[0, -9], upper=[5, 9]))
    assert result.lower.tolist() == [0, 0]  # (A7) as printed gives 5.


def test_an_equation_gives_both_bounds():
    result = sc.strengthen(sc.MIP(0, [[1, 1]], 5, 5, lower=[1, -INF], upper=[2, INF]))
    assert (result.lower[1], result.upper[1]) == (3, 4)


@pytest.mark.parametrize(
    ("lower", "upper"),
    [([0, 1], [3, 4]), ([-INF, 1], [3, INF]), ([-INF, -INF], [INF, INF]), ([-1e19, 1], [3, 1e19])],
)
def test_infinite_and_huge_terms_do_not_spoil_the_others(lower, upper):
    assert sc.strengthen(sc.MIP(0, [[1, 1]], row_upper=4, lower=lower)).upper.tolist() == upper


def test_integers_round_with_a_tolerance():
    mip = sc.MIP(0, [[0.1]], row_upper=0.3, integer=True)
    assert sc.strengthen(mip).upper[0] == 3
    assert sc.strengthen(mip, tolerance=0).upper[0] == 2
    result = sc.strengthen(sc.MIP(0, [[0]], lower=0.5, upper=2.5, integer=True))
    assert (result.lower[0], result.upper[0]) == (1, 2)


def test_the_threshold_and_the_limit_stop_slow_convergence():
    mip = sc.MIP(0, [[1, -0.5], [-1, 1]], row_upper=0, upper=1)
    limited = sc.strengthen(mip, max_rounds=4)
    assert limited.upper.tolist() == [1 / 16] * 2
    assert not limited.converged and "limit" in repr(limited)
    stopped = sc.strengthen(mip, threshold=0.1)
    assert stopped.upper.tolist() == [1 / 8] * 2 and stopped.converged


def test_the_order_decides_the_rounds_and_not_the_box():
    mip = sc.MIP(0, np.eye(6) - np.eye(6, k=-1), row_upper=1)
    results = [sc.strengthen(mip, order=order) for order in ("forward", "reversed", "random")]
    assert all(result.upper.tolist() == [1, 2, 3, 4, 5, 6] for result in results)
    assert [result.rounds for result in results[:2]] == [2, 7]
    assert sc.strengthen(mip, order=[0, 1, 1]).upper.tolist() == [1, 2, INF, INF, INF, INF]


def test_infeasibility_names_the_row():
    mip = sc.MIP(0, [[1, 0], [0, 1], [1, 1]], [-INF, -INF, 6], [2, 3, INF], row_names=list("abc"))
    result = sc.strengthen(mip)
    assert result.infeasible and result.conflict_row == 2 and not result.converged
    assert "row c is at most 5, and must be at least 6" in result.conflict
    assert sc.strengthen(sc.MIP(0, [[2]], 1, 1, integer=True)).conflict_row == 0
    assert sc.strengthen(sc.MIP(0, [[0]], 1, 1)).conflict_row == 0
    no_integer = sc.strengthen(sc.MIP(0, [[1]], lower=0.2, upper=0.8, integer=True))
    assert no_integer.conflict_row is None and "no whole number" in no_integer.conflict


def test_growing_rounding_errors_prove_nothing():
    """3 w_1 = 1 and w_{k+1} = 4 w_k − 1 hold at 1/3, and quadruple the error of 1/3."""
    matrix = np.eye(40) - 4 * np.eye(40, k=-1)
    matrix[0, 0] = 3
    sides = [1] + [-1] * 39
    for lower, outward in ((0, False), (-INF, True)):
        result = sc.strengthen(sc.MIP(0, matrix, sides, sides, lower), outward=outward)
        assert not result.infeasible
        assert all(lo <= Fraction(1, 3) for lo in result.lower.tolist())
        assert all(hi >= Fraction(1, 3) for hi in result.upper.tolist())


def test_rounded_data_are_not_a_contradiction():
    mip = sc.MIP(0, [[0.1, 0.2]], 0.3, 0.3, lower=1, upper=1)
    assert not sc.strengthen(mip, tolerance=0).infeasible


def test_bounds_that_run_away_stay_finite():
    result = sc.strengthen(sc.MIP(0, [[1, -9], [-9, 1]], row_lower=1))
    assert np.isfinite(result.lower).all()


def test_brute_force_finds_no_feasible_point_outside():
    rng = np.random.default_rng(0)
    points = np.array(list(itertools.product(range(-3, 4), repeat=3)))
    proved = tightened = 0
    for seed in range(400):
        tenths, rows = rng.integers(-9, 10, (3, 3)), rng.integers(-15, 16, 3)
        row_lower, row_upper = rows - rng.choice([0, 8, INF], 3), rows + rng.choice([0, 8, INF], 3)
        activity = points @ tenths.T
        feasible = points[((activity >= row_lower) & (activity <= row_upper)).all(axis=1)]
        mip = sc.MIP(0, tenths / 10, row_lower / 10, row_upper / 10, -3, 3, rng.random(3) < 0.7)
        result = sc.strengthen(mip, order="random", seed=seed, trace=True)
        assert len(result.trace) == sum(result.updates)
        assert (result.lower <= result.upper).all()
        if result.infeasible:
            proved += 1
            assert len(feasible) == 0
        else:
            tightened += bool(result.trace)
            assert (feasible >= result.lower - 1e-9).all()
            assert (feasible <= result.upper + 1e-9).all()
    assert proved > 30 and tightened > 100


@pytest.mark.skipif(not MIPLIB.is_dir(), reason="The MIPLIB files are not beside the checkout.")
@pytest.mark.parametrize(
    ("name", "optimum"), [("flugpl", 1201500), ("egout", 568.1007), ("lseu", 1120), ("p0548", 8691)]
)
def test_published_optima_are_kept(name, optimum):
    mip = sc.strengthen(sc.read_mps(MIPLIB / f"{name}.mps")).mip
    rows = LinearConstraint(mip.matrix, mip.row_lower, mip.row_upper)
    answer = milp(
        mip.cost,
        constraints=rows,
        integrality=mip.integer,
        bounds=(mip.lower, mip.upper),
        options={"mip_rel_gap": 0},
    )
    assert answer.fun + mip.constant == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"order": "reverse"}, "reversed"),
        ({"order": [1]}, "row index"),
        ({"order": [0.5]}, "row index"),
        ({"order": 3}, "list of row indices"),
        ({"threshold": -1}, "threshold"),
        ({"tolerance": 0.5}, "tolerance"),
        ({"max_rounds": 0}, "max_rounds"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.strengthen(sc.MIP(0, [[1]]), **options)


def test_a_path_is_not_a_program():
    with pytest.raises(sc.InputError, match="read_mps"):
        sc.strengthen("lseu.mps")


def test_names_stay_text():
    page = sc.strengthen(sc.MIP(0, [[1]], column_names=["<b>"]))._repr_html_()
    assert "&lt;b&gt;" in page and "<b>" not in page
