from importlib.resources import files

import numpy as np
import pytest

import scmip_lib as sc
from scmip_lib.teaching import check


def shares(network, weight=lambda p: p.capacity, group=lambda p: p.source):
    return {
        p.name: weight(p) / sum(weight(o) for o in network.processors if group(o) == group(p))
        for p in network.processors
    }


def delivery(run, fraction, lag=1, scaled=True, last_only=False, never=None):
    instance, network = run.instance, run.instance.network
    exits = [e for u in network.sinks for e in network.incoming(u)]
    flow = run.y[:, [-1] if last_only else exits].sum(axis=1)
    left = (instance.dt if scaled else 1) * np.cumsum(np.r_[[0] * lag, flow])[: len(flow)]
    enough = np.flatnonzero(left >= fraction * instance.total_inflow)
    return instance.times[enough[0]] if enough.size else never


def test_the_solutions_pass():
    assert check("shares_by_capacity", shares).passed
    assert check("delivery_time", delivery).passed


@pytest.mark.parametrize(
    ("name", "answer", "feedback"),
    [
        ("shares_by_capacity", lambda n: shares(n, weight=lambda p: 1), "expect 0.6"),
        ("shares_by_capacity", lambda n: shares(n, group=lambda p: 0), "workshop"),
        ("shares_by_capacity", lambda n: shares(n, group=lambda p: p.target), "join"),
        ("shares_by_capacity", lambda n: list(shares(n).values()), "dict"),
        ("shares_by_capacity", lambda n: {}, "no share"),
        ("delivery_time", lambda r, f: delivery(r, f, lag=0), "one step early"),
        ("delivery_time", lambda r, f: delivery(r, f, scaled=False), "Δt = 0.25"),
        ("delivery_time", lambda r, f: delivery(r, f, last_only=True), "two sinks"),
        ("delivery_time", lambda r, f: delivery(r, f, never=0), "expect None"),
    ],
)
def test_plausible_mistakes_fail(name, answer, feedback):
    verdict = check(name, answer)
    assert not verdict.passed
    assert feedback in verdict.message


def test_both_files_hold_the_same_factory():
    data = files("scmip_lib") / "teaching" / "data"
    assert sc.read_table(data / "factory.xlsx") == sc.read_table(data / "factory.csv")
