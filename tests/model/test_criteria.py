"""`criteria: specification` changes the verdict, and nothing about the antennas."""

import json

import pandas as pd
import pytest
import xarray as xr
from chart_helpers import axes, legend
from helpers import EXAMPLE, ROGERS, span, write_config

import sweep
from sweep.charts import gallery
from sweep.results.view import View

# At a VSWR limit of 1.5, (11) holds nowhere. At 3 it holds on boards too thin for the band.
GRID = ROGERS | {"thickness": span("0.5 mm", "3 mm", 6), "vswr": [1.5, 3], "band": "12 MHz"}
CONFIG = {"parameters": GRID | {"x": "best"}, "require": {"thickness": {"max": "2.5 mm"}}}
BY_SPECIFICATION = CONFIG | {"criteria": "specification"}


def test_only_acceptable_differs():
    paper, ds = sweep.run(CONFIG), sweep.run(BY_SPECIFICATION)
    works = (ds.band_vswr <= ds.vswr) & (ds.band_axial_ratio_db <= 3) & (ds.thickness <= 2.5)
    assert (ds.acceptable == works).all()
    assert (works & ~paper.acceptable).any()
    assert (paper.acceptable & ~works).any()
    xr.testing.assert_equal(ds.drop_vars("acceptable"), paper.drop_vars("acceptable"))


def test_an_existing_patch_is_judged_too():
    made = sweep.design(**ROGERS)
    copper = {name: made[name] for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")}
    parameters = ROGERS | copper | {"frequency": ["2.4 GHz", "2.5 GHz"]}
    ds = sweep.run({"parameters": parameters, "criteria": "specification"})
    assert ds.acceptable.values.tolist() == [True, False]


def test_a_design_follows_it():
    strict = ROGERS | {"vswr": 1.5}
    assert not sweep.design(**strict)["acceptable"]
    assert sweep.design(**strict, criteria="specification")["acceptable"]
    assert "not feasible" in sweep.explain(**strict)
    assert "not feasible" not in sweep.explain(**strict, criteria="specification")


@pytest.mark.parametrize(
    ("criteria", "message"),
    [("specification", "Add `frequency`"), ("specfication", "Did you mean 'specification'")],
)
def test_bad_input(cli, criteria, message):
    status, _, err = cli("run", write_config("c.yaml", parameters=EXAMPLE, criteria=criteria))
    assert status == 2
    assert "criteria" in err
    assert message in err


def test_the_charts_leave_the_papers_criteria_out():
    ds = sweep.run(BY_SPECIFICATION)
    entries = legend(sweep.plot.feasibility(ds, ax=axes()))
    assert {"misses the specification", "fails h ≤ 2.5 mm"} <= set(entries)
    assert not any("(11)" in entry for entry in entries)
    assert "fails (11): mode split" in legend(sweep.plot.feasibility(sweep.run(CONFIG), ax=axes()))
    drawn = [panel.chart.of for (panel,) in gallery.charts(View(ds))]
    assert drawn == [[], ["band_axial_ratio_db"], ["band_vswr"]]


@pytest.mark.slow
def test_the_store_the_export_and_the_ranked_design_follow_it(cli):
    best = {"by": "vswr", "goal": "min"}
    config = write_config("c.yaml", **BY_SPECIFICATION, best=best, charts=[])
    out = cli("run", config, "-o", "out").out
    assert "excluded by the specification" in out
    assert "(11)" not in out
    table = pd.read_csv(sweep.export("out", "t.csv", where="acceptable")[0])
    assert table["meets_spec"].all()
    assert not table["feasible"].all()
    made = json.loads(cli("design", "--from", "out", "--json").out)
    assert (made["acceptable"], made["feasible"]) == (True, False)
    status, _, err = cli("run", config, "-o", "out", "--set", "criteria=paper")
    assert status == 2
    assert "criteria setting: was specification; is now paper" in err
