import numpy as np
import pytest

import scmip_lib as sc
from scmip_lib import transport


def network(*arcs):
    return sc.Network(sc.Processor(u + v, u, v, *rest) for u, v, *rest in arcs)


def roads(demand=30, **options):
    """After one minute, a road of 4 minutes for 20 cars a minute, or one of 7 minutes for 25."""
    arcs = network(("s", "a", 99, 1, 1), ("a", "b", 20, 1, 4), ("a", "c", 25, 1, 7))
    options = {"cells": {"ab": 4, "ac": 7}, "coupling": "split"} | options
    return transport.System(arcs, {"s": [(0, 5, demand)]}, 20, **options)


def signal(t):
    return np.exp(-(((t - 2) / 0.6) ** 2))


def test_two_steps_by_hand():
    pipe = transport.System(
        network(("a", "b", 2)), {"a": [(0, 1, 16)]}, 1, 0.25, cells=2, decay=4
    )  # x = 8, λ = 1/2, and 1 + κΔt = 2
    assert transport.simulate(pipe).profile("ab")[:4].tolist() == [
        [0, 0],
        [0, 0],
        [2, 0],
        [2.5, 0.5],
    ]


def test_first_order_convergence_on_a_network():
    arcs = network(("s", "a", 3, 2, 1), ("t", "a", 1, 1, 1), ("a", "o", 4, 1, 1.5))
    errors = []
    for m in (40, 80, 160):
        dt = 0.4 / m
        inflow = signal((np.arange(round(6 / dt)) + 0.5) * dt)
        decay = {"sa": 0.2, "ao": 0.5}
        system = transport.System(arcs, {"s": 3 * inflow, "t": inflow}, 6, dt, cells=m, decay=decay)
        t = system.times
        exact = np.exp(-0.75) * (0.75 * np.exp(-0.1) * signal(t - 2) + 0.25 * signal(t - 2.5))
        errors.append(np.abs(transport.simulate(system).outlet("ao") - exact).max())
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(1, abs=0.15)


def test_at_courant_number_one_an_arc_is_a_pure_delay():
    run = transport.simulate(roads())
    assert run.outlet("ac")[7:].tolist() == run.inlet("ac")[:-7].tolist()


def test_one_cell_is_the_supply_chain_processor():
    chain = sc.simulate(sc.examples.fork())
    saw = network(("s", "a", 10, 2))
    system = transport.System(saw, {"s": chain.x[:, 0]}, 12, 0.25, coupling="split")
    assert transport.simulate(system).y[:, 0] == pytest.approx(chain.y[:, 0])


@pytest.mark.parametrize("coupling", ["mix", "split"])
def test_mass_balances_on_a_cycle(coupling):
    arcs = network(("s", "a", 2, 1), ("a", "b", 3, 2), ("b", "a", 1, 0.7), ("b", "o", 2, 1))
    system = transport.System(arcs, {"s": [(0.1, 2, 5)]}, 6, cells=3, decay=0.3, coupling=coupling)
    run = transport.simulate(system)
    stock, out = run.stock.sum(axis=1), run.outlet("bo") * (2 if coupling == "mix" else 1)
    gains = system.grid.f[:-1, 0] - out[:-1] - 0.3 * stock[1:]
    assert np.diff(stock) == pytest.approx(system.dt * gains)
    assert stock.max() > 3


def test_any_linear_coupling():
    run = transport.simulate(roads(coupling={("sa", "ab"): 0.2, ("sa", "ac"): 0.5}))
    assert run.x.max(axis=0) == pytest.approx([30, 6, 15])


def test_the_program_is_the_simulation():
    system = roads(cells={"ab": 2}, decay=0.1)
    run = transport.simulate(system, {"ab": 0.4})
    w, mip = np.hstack([run.rho, run.x])[1:].ravel(), transport.to_mip(system)
    assert mip.violation(w) < 1e-12
    assert mip.objective(w) == pytest.approx(run.objective)


def test_one_sweep_fixes_everything_when_there_is_no_choice():
    system = transport.examples.town({"A": [(1, 2, 300)]})
    box = transport.presolve(system)
    assert (box.lower.rho == box.upper.rho).all()
    assert box.lower.rho == pytest.approx(transport.simulate(system).rho)


def test_every_routing_stays_in_the_envelope():
    system, rng = roads(18, cells=1, decay=0.05), np.random.default_rng(0)
    box = transport.presolve(system)
    for _ in range(10):
        run = transport.simulate(system, {"ab": rng.random(system.steps + 1)})
        assert (box.lower.rho <= run.rho + 1e-12).all() and (run.rho <= box.upper.rho + 1e-12).all()
    assert box.upper.y[:, 1] == pytest.approx(transport.simulate(system, {"ab": 1}).y[:, 1])


@pytest.mark.parametrize(
    ("demand", "minutes"), [(10, 5 * 10 * 5), (30, 5 * (20 * 5 + 10 * 8)), (0, 0)]
)
def test_the_quick_road_is_filled_first(demand, minutes):
    plan = transport.solve(roads(demand))
    assert plan.status == "optimal" and plan.objective == pytest.approx(minutes)
    assert transport.simulate(roads(demand), plan.routing).objective == pytest.approx(minutes)


def test_too_many_cars():
    assert "CPL[a,2]" in transport.presolve(roads(46)).conflict
    plan = transport.solve(roads(46))
    assert (plan.status, plan.objective, plan.state) == ("infeasible", None, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"cells": 0}, "cells of 'sa'"),
        ({"cells": {"ba": 2}}, "no processor 'ba'"),
        ({"cells": 100_000}, "limit"),
        ({"cells": 1000}, "cells × steps"),
        ({"decay": -1}, "decay of 'sa'"),
        ({"dt": 0.5, "cells": 4}, "CFL.*0.25"),
        ({"coupling": "spilt"}, "split"),
        ({"coupling": {("ab", "ac"): 1}}, "arcs that meet"),
        ({"coupling": {"ab": 1}}, "next_arc"),
    ],
)
def test_bad_systems(options, cause):
    with pytest.raises(sc.InputError, match=cause):
        roads(**options)


def test_water_cannot_be_routed():
    with pytest.raises(sc.InputError, match="no choice"):
        transport.simulate(transport.examples.town(), {"AB": 1})
