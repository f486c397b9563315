import csv
from types import SimpleNamespace

import numpy as np
import pytest

import scmip_lib as sc

NAMES = ["=A1", "<b>", "$x_1$", "+1", "-2", "@home", "a;=A1", "Säge", r"\(y\)", " =B2"]


@pytest.fixture
def awkward():
    network = sc.Network(sc.Processor(name, "=s", "t", 1) for name in NAMES)
    return sc.simulate(sc.Instance(network, {"=s": [(0, 1, 5)]}, horizon=2, eps=1))


def test_the_frame_holds_every_value_in_its_place():
    run = sc.simulate(sc.examples.fork(), {"p1": 0.7})
    frame = sc.to_frame(run)
    for column, array in {"share": run.routing, "eta": run.eta, **vars(run)}.items():
        if column in frame:
            wide = frame.pivot(index="step", columns="processor", values=column)
            assert np.array_equal(wide, array)
    assert frame.iloc[9, :5].tolist() == [2, 0.5, "p1", "a", "b"]
    assert list(frame)[5:] == ["share", "z", "q", "x", "y", "eta"]


def test_a_summary_worked_by_hand():
    # With Δt = ε = τ = 1: q = 5, 3, 1, 0, 0; x = 0, 2, 2, 1, 0; y = 0, 0, 2, 2, 1.
    network = sc.Network([sc.Processor("saw", "s", "t", 2, holding_cost=3)])
    run = sc.simulate(sc.Instance(network, {"s": [(0, 1, 5)]}, horizon=5, eps=1))
    assert sc.summary(run).to_dict("records") == [
        {"processor": "saw", "throughput": 4, "utilisation": 0.5, "saturated": 0.4,
         "peak_queue": 5, "peak_time": 1, "cost": 27, "bottleneck": True}
    ]  # fmt: skip


def test_a_summary_conserves_goods_and_adds_up_to_the_objective():
    solution = sc.solve(sc.examples.fork_costs())
    table, run = sc.summary(solution), solution.trajectory
    assert table.cost.sum() == pytest.approx(solution.objective)
    assert table.throughput[3] + run.stock[-1].sum() == pytest.approx(32)


def test_a_network_that_never_saturates_has_no_bottleneck():
    quiet = sc.examples.fork().replace(inflow={"s": [(0, 4, 1)]})
    assert not sc.summary(sc.simulate(quiet)).bottleneck.any()


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_a_csv_file_keeps_every_digit(tmp_path, decimal, separator):
    run = sc.simulate(sc.examples.join())
    sc.write_csv(run, tmp_path / "t.csv", decimal=decimal)
    with open(tmp_path / "t.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter=separator))
    assert list(rows[0]) == list(sc.to_frame(run))
    assert [float(row["q"].replace(decimal, ".")) for row in rows] == list(run.q.ravel())
    assert rows[5]["time"] == f"0{decimal}25"


@pytest.mark.parametrize("separator", ",;")
def test_no_exported_cell_is_a_formula(awkward, tmp_path, separator):
    frame = sc.to_frame(awkward)
    wide = frame.pivot(index="time", columns="processor", values="q")
    for table in (awkward, sc.summary(awkward).set_index("processor"), wide):
        sc.write_csv(table, tmp_path / "t.csv", decimal="." if separator == "," else ",")
        with open(tmp_path / "t.csv", encoding="utf-8-sig") as file:
            cells = {cell for row in csv.reader(file, delimiter=separator) for cell in row}
        assert {"'=A1", "<b>", "Säge", "a;=A1"} <= cells
        assert not any(cell.strip().startswith(("=", "+", "-", "@")) for cell in cells)
    assert list(frame.processor[: len(NAMES)]) == NAMES


def test_names_stay_text_in_a_notebook(awkward):
    table = sc.summary(awkward)
    for shown in (table, table.round(2).set_index("processor").head(9), sc.to_frame(awkward)):
        markup = shown._repr_html_()
        assert "&lt;b&gt;" in markup
        assert "x_1" in markup
        assert not any(text in markup for text in ("<b>", "$x", r"\("))


def test_what_is_no_result():
    with pytest.raises(sc.InputError, match="no trajectory.*infeasible"):
        sc.summary(SimpleNamespace(status="infeasible", trajectory=None))
    with pytest.raises(sc.InputError, match="simulate or solve"):
        sc.to_frame(sc.examples.fork())
