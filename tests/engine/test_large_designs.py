"""What the engine does for many designs, chains and ranking by a bound, changes no result."""

import numpy as np
import pytest
import xarray as xr
from helpers import span

import sweep
from benchmarks.explain import Explanation
from sweep.config.load import load
from sweep.engine import ranking as best_first
from sweep.engine import tactics
from sweep.engine.execute import Workers, in_memory
from sweep.engine.graph import Column
from sweep.engine.ranking import BestFirstScan
from sweep.engine.schedule import Schedule
from sweep.jit.copies import is_vectorizable
from sweep.jit.marks import formula
from sweep.model.plan import Plan
from sweep.physics import response
from sweep.physics.probe import circuit
from tests.oracles.random_boards import design_config

LIMITS = {"b_mm": {"max": 35}, "axial_ratio_bandwidth_percent": {"min": 0.5}}


def ranking(by="gain_dbic", boards=(30, 20), **best):
    parameters = {
        "x": span(0.82, 1.22, 9),
        "eps_r": span(2, 11, boards[0]),
        "thickness": span("0.8 mm", "3.2 mm", boards[1]),
        "loss_tangent": [0.001, 0.02],
        "frequency": "2.4 GHz",
    }
    return {"parameters": parameters, "require": LIMITS, "outputs": [], "best": {"by": by} | best}


def goes_best_first(schedule):
    return any(isinstance(scan, BestFirstScan) for scan in schedule.scans)


@pytest.mark.slow
def test_a_chain_gives_the_bits_of_the_separate_kernels(monkeypatch):
    config = design_config(1003)
    config["cases"]["thickness (mm)"][:2] = 0.05, 60  # at the edge, and no patch at all
    separate = sweep.run(config)
    monkeypatch.setattr(tactics, "CHAINED_WORK", 0)
    monkeypatch.setattr(tactics, "CHAINED_POINTS", 0)
    (scan,) = Plan(load(config)).schedule.scans
    (chain,) = {chain for chain, _ in scan.tactics.chained.values()}
    assert [call.kernel.function for call in chain.calls].count(circuit.mode) == 7
    xr.testing.assert_equal(sweep.run(config), separate)


@formula
def with_the_library(x: float) -> float:
    return np.exp(x)


@formula
def by_way_of_the_library(x: float) -> float:
    return 2 * with_the_library(x)


def test_loops_and_the_c_library_stay_out_of_chains():
    assert is_vectorizable(circuit.mode)
    assert not is_vectorizable(response.impedance_bandwidth_percent)
    assert not is_vectorizable(by_way_of_the_library)


@pytest.mark.slow
@pytest.mark.parametrize("by", ["gain_dbic", "realized_gain_dbic", "efficiency_percent"])
def test_ranking_by_a_bound_is_that_of_the_full_outputs(monkeypatch, by):
    monkeypatch.setattr(best_first, "LEAST_SAVING", 0)
    monkeypatch.setattr(best_first, "LEAST_BATCH", 64)
    config, computed = ranking(by), []
    top_among = BestFirstScan._top_among

    def counted(scan, candidates, last_key):
        computed.extend(candidates)
        return top_among(scan, candidates, last_key)

    monkeypatch.setattr(BestFirstScan, "_top_among", counted)
    found = sweep.run(config)
    assert 0 < len(computed) < 0.5 * 30 * 20 * 2

    full = sweep.run(config | {"outputs": [by, "acceptable"], "best": None})
    scores = full[by].where(full.acceptable).transpose(*full.acceptable.dims).to_series().dropna()
    expected = scores.sort_values(ascending=False, kind="stable")[:10].reset_index()
    for name in expected:
        np.testing.assert_array_equal(found[f"best_{name}"], expected[name], name)


def test_a_bound_serves_only_where_it_can_save_the_designs():
    large = ranking(boards=(300, 200))
    plan = Plan(load(large))
    assert goes_best_first(plan.schedule)
    lines = "\n".join(Explanation(plan.schedule, plan.wiring.names()).paths())
    assert "120,000 candidates (eps_r, thickness, loss_tangent), best bound first" in lines
    assert "chain of " in lines

    assert not goes_best_first(plan.stored_schedule)  # its summary counts every design
    unsuited = [
        ranking(),
        large | {"outputs": ["gain_dbic"]},
        ranking(boards=(300, 200), goal="min"),
        ranking(boards=(300, 200), per="loss_tangent"),
        ranking("input_vswr", boards=(300, 200)),
    ]
    for config in unsuited:
        assert not goes_best_first(Plan(load(config)).schedule)


@pytest.mark.slow
def test_the_floor_under_b_never_holds_a_design_back():
    random, count = np.random.default_rng(0), 20_000
    cases = {
        "eps_r": np.where(random.random(count) < 0.2, 1, random.uniform(1, 12, count)),
        "thickness_mm": random.uniform(0.3, 5, count),
        "ground_mm": random.uniform(30, 150, count),
        "x": random.uniform(0.5, 1.5, count),
    }
    wiring = Plan(load({"cases": cases, "parameters": {"frequency": "2.4 GHz"}})).wiring
    columns = {name: Column(wiring.step(name)) for name in ("_least_b", "b_mm")}
    least, b = in_memory(Schedule({"case": count}, columns, []), Workers(1)).values()
    assert not (b <= least).any()
    assert np.nanmedian(least / b) > 0.95
