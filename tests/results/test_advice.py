"""A summary leads with the answer to the config's question, and its advice works when followed."""

import re

import pytest
from helpers import EXAMPLE, ROGERS, span, write_config

import sweep
from sweep.advice import what_if
from sweep.advice.summary import find_command
from sweep.config.load import load
from sweep.model.plan import Plan
from sweep.results.summary import answer, summary_of
from sweep.results.view import View

STOCK = {"laminate": ["RT/duroid 5880", "RO4003C", "FR-4"], "thickness": "stock"}
READER = {
    "parameters": {
        "laminate": "air",
        "thickness": span("5 mm", "35 mm", 7),
        "ground": span("180 mm", "300 mm", 4),
        "frequency": "915 MHz",
        "band": "26 MHz",
        "probe_diameter": "3 mm",
        "vswr": 1.5,
        "x": "best",
        "series_capacitor": "best",
    },
    "require": {"meets_spec": True, "realized_gain_dbic": {"min": 8}},
    "best": {"by": "ground", "goal": "min", "count": 28},
}
TOO_WIDE = {
    "parameters": STOCK
    | {"frequency": "2245 MHz", "band": "90 MHz", "ground": "82 mm", "x": "best"},
    "require": {"meets_spec": True, "thickness": {"max": "5 mm"}},
    "best": {"by": "gain_dbic"},
}
WIFI = {
    "parameters": STOCK | {"frequency": "2.44 GHz", "band": "20 MHz", "ground": "60 mm"},
    "require": {"gain_dbic": {"min": 5}},
    "best": {"by": "gain_dbic"},
}


@pytest.fixture
def run(tmp_path):
    def call(config):
        ds = sweep.run(config, tmp_path / "out", overwrite=True).compute()
        summary = summary_of(ds)
        return ds, answer(View(ds), summary), summary.advice

    return call


def following(line):
    """Turns a line of advice into arguments of --set."""
    changes = re.findall(r"`([\w.]+)(?:: |` at )(.+?)(?:`|,| and)", line)
    return [f"{name}={value}" for name, value in changes]


def passing(config, overrides):
    study = load(config, overrides)
    ds = sweep.run(study.document.tree | {"outputs": None})
    passes = ds.acceptable & ds.meets_spec if "meets_spec" in ds else ds.acceptable
    return int(passes.sum()) * Plan(study).points // passes.size


@pytest.mark.slow
def test_antennas_that_only_the_paper_rejects_are_pointed_to_the_other_criteria(run):
    ds, found, advice = run(READER)
    working = int((ds.meets_spec & (ds.realized_gain_dbic >= 8)).sum())
    assert found.headline.startswith("Nothing is ranked, because the paper's criteria reject")
    (line,) = advice
    assert f"`criteria: specification` to rank the {working} working designs" in line
    assert sweep.run(READER | {"criteria": "specification"}).best_ground.count() == working > 0


@pytest.mark.slow
def test_a_band_that_no_board_covers_has_one_nearest_point(run):
    ds, found, advice = run(TOO_WIDE)
    text = " ".join(advice)
    assert (found.tone, text.count("nearest")) == ("bad", 1)
    assert f"(board = {ds.band_axial_ratio_db.idxmin().item()})" in text
    assert "meets_spec" not in text
    assert "`sweep find --band 2200-2290MHz --max-size 82mm --max-height 5mm`" in advice[-1]


@pytest.mark.slow
def test_points_that_the_paper_lets_through_are_not_counted_as_answers(run):
    ds, found, advice = run(WIFI)
    assert found.headline.endswith("dBic, at board = RT/duroid 5880 3.175 mm.")
    assert int((ds.meets_spec & (ds.gain_dbic >= 5)).sum()) == 1 < ds.acceptable.sum()
    assert re.match(r"Of \d+ points, 1 \(.*\) meets the specification and your", found.details[0])
    assert "`criteria: specification` to rank the 1 working design" in advice[0]


@pytest.mark.slow
def test_a_best_yield_that_is_poor_is_not_good_news(run):
    gps = {"frequency": "1575.42 MHz", "band": "2.046 MHz", "ground": "70 mm", "x": "best"}
    config = {"parameters": STOCK | gps, "tolerances": {"samples": 200}}
    ds, found, advice = run(config | {"criteria": "specification", "best": {"by": "yield_percent"}})
    share = float(ds.yield_percent.where(ds.meets_spec).max())
    assert found.headline.startswith(f"The highest yield is {share:.4g} %, at board = ")
    assert found.details[0] == f"Within its tolerances, {100 - share:.0f} % of boards would fail."
    assert found.tone == "doubt"
    assert "sweep find --band 1574.397-1576.443MHz" in advice[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "expected"),
    [
        (TOO_WIDE, ["band", "axial_ratio_limit_db"]),
        ({"parameters": STOCK | {"band": "2200-2290 MHz", "x": "best"}}, ["band"]),
        (WIFI | {"require": {"gain_dbic": {"min": 9}}}, ["require.gain_dbic.min"]),
        (READER | {"require": {"thickness": {"max": "8 mm"}}}, ["require.thickness.max"]),
        ({"parameters": ROGERS | {"thickness": "5 mm", "vswr": 1.2}}, ["series_capacitor"]),
        ({"parameters": EXAMPLE | {"vswr": 1.8}}, ["vswr", "split_factor"]),
        ({"parameters": EXAMPLE, "require": {"q_total": {"max": 50}}}, ["require.q_total.max"]),
    ],
)
def test_each_remedy_gives_the_points_that_it_promises(run, config, expected):
    remedies = [line for line in run(config)[2] if line.endswith("would pass.")]
    assert [following(line)[0].split("=")[0] for line in remedies][: len(expected)] == expected
    for line in remedies:
        assert passing(config, following(line)) == int(re.search(r", (\d+) point", line)[1])


@pytest.mark.slow
def test_a_remedy_that_would_not_help_is_not_given(run):
    # A split factor of 2 reaches a VSWR of 1.64 only, and no VSWR makes up for an x outside (12).
    assert not any(
        "`split_factor" in line for line in run({"parameters": EXAMPLE | {"vswr": 1.5}})[2]
    )
    assert not any("would pass" in line for line in run({"parameters": EXAMPLE | {"x": 2}})[2])


def test_a_slow_grid_is_tried_at_its_nearest_point(run, monkeypatch):
    monkeypatch.setattr(what_if, "QUICK_NANOSECONDS", 0)
    grid = EXAMPLE | {"eps_r": [2.7, 10]}  # Q is 75.21 on the first, and higher on the second
    advice = run({"parameters": grid, "require": {"q_total": {"max": 50}}})[2]
    assert advice[-1] == "With `require.q_total.max` at 75.3, the nearest point would pass."


@pytest.mark.slow
def test_the_answer_is_printed_first(cli):
    out = cli("run", write_config("c.yaml", **WIFI, charts=[])).out
    assert out.startswith("The highest gain is ")


def test_the_find_command_carries_the_request():
    config = READER | {
        "hand": "lhcp",
        "require": READER["require"] | {"thickness": {"max": "25 mm"}},
    }
    assert find_command(load(config)) == (
        "sweep find --band 902-928MHz --min-gain 8 --max-size 300mm --max-height 25mm --vswr 1.5 "
        "--hand lhcp"
    )
    assert find_command(load({"parameters": ROGERS})) == ""
    face = {"band": "2240-2250 MHz", "eps_r": 2.2, "thickness": "3 mm", "ground": "82 x 98 mm"}
    require = {"coverage_gain_dbic": {"min": 0}, "beamwidth_deg": {"min": 80}}
    assert find_command(load({"parameters": face | {"coverage": 60}, "require": require})) == (
        "sweep find --band 2240-2250MHz --max-size 82x98mm --coverage 60deg "
        "--min-coverage-gain 0 --min-beamwidth 80"
    )


def test_the_suggested_search_keeps_what_it_would_not_choose():
    board = {"band": "2400-2420 MHz", "thickness": "1.6 mm", "laminate": "FR-4"}
    given = board | {"solder_mask": "25 um", "conductivity": "aluminium", "impedance": 75}
    command = find_command(load({"parameters": given}))
    assert command.endswith("--conductivity 3.5e+07 --solder-mask 0.025mm --impedance 75")
