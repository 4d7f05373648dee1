"""The wiring's own steps: conditions, `acceptable`, the summary's counts, the edge, and trials."""

import numpy as np
import pytest
from helpers import EXAMPLE, ROGERS

import sweep
from sweep.config.load import load
from sweep.engine.execute import Workers, in_memory
from sweep.model.plan import COUNT, FEASIBLE_AND_MEETS, Plan
from sweep.model.study import Settings
from sweep.model.wiring import Trial

# The first ground is smaller than the patch, and the last band is wider than any patch's.
MIXED = ROGERS | {"ground": ["10 mm", "100 mm"], "band": ["1 MHz", "300 MHz"], "x": [1, 3]}


@pytest.mark.parametrize("hand", ["rhcp", "lhcp"])
def test_a_condition_reaches_its_formula(hand):
    assert sweep.run({"parameters": ROGERS, "hand": hand, "outputs": ["hand"]}).hand == hand


def test_a_feasible_point_without_an_antenna_is_not_acceptable():
    parameters = ROGERS | {"probe_diameter": "1 mm", "drill_diameter": ["0.5 mm", "1.2 mm"]}
    config = {"parameters": parameters, "q_model": "paper", "outputs": ["feasible", "acceptable"]}
    with pytest.warns(sweep.SweepWarning, match="q_model is paper"):
        ds = sweep.run(config)
    assert ds.feasible.all()
    assert ds.acceptable.values.tolist() == [False, True]


def test_the_summarys_counts_equal_those_of_the_masks():
    plan = Plan(load({"parameters": MIXED, "outputs": ["feasible", "meets_spec"]}))
    found = in_memory(plan.stored_schedule, Workers(1))
    ds = sweep.run({"parameters": MIXED, "outputs": ["feasible", "meets_spec"]})
    both = int((ds.feasible & ds.meets_spec).sum())
    assert 0 < both < found[COUNT + "feasible"]
    assert found[COUNT + FEASIBLE_AND_MEETS] == both


def test_both_ends_of_a_range_are_its_edge():
    parameters = EXAMPLE | {"vswr": [2, 2.5, 3]}
    ds = sweep.run({"parameters": parameters, "best": {"by": "bandwidth_percent", "count": 3}})
    assert ds.best_at_grid_edge.values.tolist() == [True, False, True]


def test_a_changed_parameter_replaces_its_alternative():
    point = Trial(EXAMPLE | {"frequency": 2.99792458}, Settings())  # λ0 is 100 mm
    found = point.changed("thickness", 2.0).values(["h_over_lambda0", "feed_x"])
    assert found.keys() == {"h_over_lambda0"}
    np.testing.assert_allclose(found["h_over_lambda0"], 0.02)
