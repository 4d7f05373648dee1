"""A run's charts are refused before it starts, or else drawn and saved."""

from pathlib import Path

import pytest
from chart_helpers import CONFIG, GRID
from helpers import span, write_config
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep

AXES = {
    "eps_r": [1, 2.2, 4.4, 10, 12, 100],
    "thickness": ["0.1 mm", "1 mm", "1.6 mm", "3 mm", "20 mm", "60 mm"],
    "vswr": [1, 1.5, 2, 2.5, 3, 100],
    "x": [0.001, 0.5, 0.9, 1, 1.2, 50],
    "laminate": ["FR4", "RO3003", "5880"],
}
QUANTITIES = ["q_total", "axial_ratio_db", "feed_x_mm", "feasible", "eps_r", "r"]


@st.composite
def odd_sweeps(draw):
    parameters = {"frequency": "2.4 GHz"}
    for name in draw(st.permutations(list(AXES))):
        values = st.sampled_from(AXES[name])
        parameters[name] = draw(
            values | st.lists(values, min_size=1, max_size=7) | st.just(AXES[name])
        )
    axes = [name for name, value in parameters.items() if isinstance(value, list)]
    kind, count = draw(
        st.sampled_from([("feasibility", 0), ("map", 1), ("curves", 1), ("pareto", 2)])
    )
    chart = {"kind": kind, "of": draw(st.permutations(QUANTITIES))[:count]}
    chart["fold"] = draw(st.sampled_from(["any", "all", "share"]))
    return {
        "parameters": parameters,
        "outputs": draw(st.sampled_from([None, QUANTITIES[:4]])),
        "require": draw(st.sampled_from([{}, {"gain_dbic": {"min": 6}, "matched": True}])),
        "reduce": {
            "r": {
                "of": "feasible",
                "op": draw(st.sampled_from(["mean", "any", "count"])),
                "over": axes[:1],
            }
        },
        "charts": draw(st.sampled_from([None, [chart], [chart | {"facet": (axes or [None])[-1]}]])),
    }


def lacks_axes(config):
    """Whether the chart that was asked for needs more axes than the sweep has left for it."""
    axes = {name for name, value in config["parameters"].items() if isinstance(value, list)}
    if config["charts"] is None:
        return False
    (chart,) = config["charts"]
    free = axes - {chart.get("facet")}
    return len(free) < {"feasibility": 1, "map": 2, "curves": 1, "pareto": 0}[chart["kind"]]


@pytest.mark.parametrize(
    ("chart", "message"),
    [
        ({"kind": "feasability"}, "Did you mean 'feasibility'"),
        ({"kind": "feasibility", "axes": ["vswr", "feed_y"]}, "not an axis"),
        ({"kind": "feasibility", "at": {"eps_r": 20}}, "off this axis"),
        ({"kind": "feasibility", "axes": ["x"], "facet": "x"}, "twice"),
        ({"kind": "feasibility", "facet": "eps_r"}, "limit of 24 facets"),
        ({"kind": "feasibility", "size": "85 x 65"}, "not a size"),
        ({"kind": "feasibility", "size": "85 x 65 in"}, "out of range"),
        ({"kind": "feasibility", "marks": {"a": {"vswr": 2, "x": 1, "eps": 3}}}, "marks.a.eps"),
        ({"kind": "map"}, "one quantity"),
        ({"kind": "map", "of": "q_model"}, "not a number"),
    ],
)
def test_a_bad_chart_is_refused_before_the_run(cli, chart, message):
    code, _, err = cli(
        "run", write_config("c.yaml", parameters=GRID | {"eps_r": span(1, 12, 25)}, charts=[chart])
    )
    assert code == 2
    assert message in err
    assert not Path("results").exists()


@pytest.mark.slow
def test_plot_draws_a_stored_result(cli):
    sweep.run(CONFIG, "out")
    for kind, signature in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        out = cli("plot", "out", "--of", "q_total", "--at", "vswr=2", "--format", kind).out
        assert Path(out.strip()).read_bytes().startswith(signature)
    assert len(cli("plot", "out").out.splitlines()) == 5
    assert "--axes: 'y' is not an axis" in cli("plot", "out", "--axes", "x,y").err


@pytest.mark.slow
@settings(max_examples=8)
@given(odd_sweeps())
def test_any_sweep_is_drawn_unless_it_lacks_the_axes(cli, config):
    code, out, err = cli("run", write_config("c.yaml", **config), "--overwrite")
    if lacks_axes(config):
        assert code == 2
        assert "axes" in err or "not an axis" in err
    else:
        assert (code, "report.html" in out) == (0, True), err
        assert len(list(Path("results/c/charts").glob("*.png"))) >= 1
