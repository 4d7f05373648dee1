"""A Pareto chart finds the front, and marks what is doubtful about its points."""

from pathlib import Path

import numpy as np
import pytest
from chart_helpers import S_BAND, axes, drawn, legend
from helpers import span, write_config
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import sweep
from sweep.charts import gallery
from sweep.charts.kinds.pareto import undominated
from sweep.results import view as slabs
from sweep.results.view import View


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1))
def test_undominated(points):
    expected = {
        p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)
    }
    assert sorted(points[n] for n in undominated(np.array(points, float))) == sorted(expected)


def test_the_front_does_not_depend_on_slabs(ds, monkeypatch):
    def front():
        ax = sweep.plot.pareto(ds, ["bandwidth_percent", "eps_r"], ax=Figure().add_subplot())
        return ax.lines[1].get_xydata()

    whole = front()
    best = ds.bandwidth_percent.where(ds.acceptable).max(["h_over_lambda0", "vswr", "x"])
    np.testing.assert_array_equal(whole, np.column_stack([best, best.eps_r]))
    monkeypatch.setattr(slabs, "SLAB_BYTES", 16000)
    np.testing.assert_array_equal(front(), whole)


@pytest.mark.slow
def test_a_pareto_chart_warns_of_its_direction_and_marks_its_doubts(cli):
    grid = {"eps_r": span(2, 10, 5), "thickness": "1 mm"} | S_BAND | {"band": "100 MHz"}
    ds, of = sweep.run({"parameters": grid}), ["a_mm", "gain_dbic"]
    with pytest.warns(sweep.SweepWarning, match="highest a_mm as best.*min, max"):
        assert sweep.plot.pareto(ds, of, ax=axes()).get_xlabel().endswith("higher is better")
    sweep.plot.pareto(ds, of, ["max", "max"], ax=axes())  # a warning would be an error
    entries = legend(sweep.plot.pareto(ds, of, ["min", "max"], ax=axes()))
    assert {"* misses the specification", "‡ at the grid's edge", "εᵣ = 6 *"} <= set(entries)
    config = write_config("c.yaml", parameters=grid, charts=[{"kind": "pareto", "of": of}])
    assert "less is better" in cli("run", config, "-o", "out").err
    assert "less is better" in Path("out/report.html").read_text(encoding="utf-8")
    assert "less is better" in cli("plot", "out", "--of", "a_mm,gain_dbic").err


@pytest.mark.slow
def test_a_number_on_the_chart_is_that_designs_rank(tmp_path):
    # The widest band is at the lowest εr, which is the far end of the front from the highest.
    grid = {"eps_r": span(2, 10, 5), "h_over_lambda0": 0.02}
    chart = {"kind": "pareto", "of": ["eps_r", "bandwidth_percent"], "goals": ["max", "max"]}
    config = {"parameters": grid, "best": {"by": "bandwidth_percent", "count": 2}, "charts": chart}
    (panels,) = gallery.stored_charts(View(sweep.run(config, tmp_path / "out")))
    gallery.draw([panels])
    marked = {text.get_text(): text.get_position()[0] for text in drawn(panels).texts}
    assert [marked[symbol] for symbol in "12ABC"] == [2, 4, 10, 8, 6]
    assert "3" not in marked
