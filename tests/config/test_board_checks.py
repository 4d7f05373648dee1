"""How a config gives the air gap's tolerance, the holes and the laminate's figures."""

import pytest
import yaml
from helpers import ROGERS, ROGERS_FLAGS, write_config

import sweep
from sweep.config.load import load

RAISED = ROGERS | {"air_gap": "2 mm"}


def values_of(name, **config):
    return load(config).inputs[name].values.tolist()


def summary(cli, **config):
    status, out, err = cli("run", write_config("c.yaml", charts=[], **config), "--overwrite")
    assert status == 0, err
    return " ".join(out.split())


@pytest.mark.parametrize(
    ("gap", "tolerance", "expected"),
    [
        ("2 mm", "±0.1 mm", 0.1),
        ("2 mm", "4 mil", 0.1016),
        ("2 mm", "5 %", 0.1),
        ("2 mm", ["5 %", "10 %"], [0.1, 0.2]),
        (["0 mm", "1 mm", "3 mm"], "±10 %", [0, 0.1, 0.3]),
    ],
)
def test_the_tolerance_on_the_gap_is_a_length_or_a_share(gap, tolerance, expected):
    config = {"parameters": ROGERS | {"air_gap": gap}, "tolerances": {"air_gap": tolerance}}
    assert values_of("air_gap_tolerance", **config) == expected
    assert load(config).notes == []


def test_the_tolerance_on_the_gap_can_be_a_column():
    cases = {"air_gap": ["2 mm", "4 mm"], "Air gap tolerance": ["0.3 mm", "5 %"]}
    study = load({"cases": cases, "parameters": ROGERS | {"metal_thickness": "35 um"}})
    assert study.inputs["air_gap_tolerance"].values.tolist() == [0.3, 0.2]


@pytest.mark.parametrize("tolerance", ["0.1 mm", "5 %"])
@pytest.mark.parametrize("gap", [{}, {"air_gap": "0 mm"}])
def test_a_tolerance_on_no_gap_is_warned_of(gap, tolerance):
    (note,) = load({"parameters": ROGERS | gap, "tolerances": {"air_gap": tolerance}}).notes
    assert "no effect, since there is no gap" in note


@pytest.mark.parametrize(
    ("name", "size"), [("eps_r", 5), ("thickness", "5 mm"), ("air_gap", "5 mm")]
)
def test_a_tolerance_larger_than_its_parameter_is_warned_of(name, size):
    (note,) = load({"parameters": RAISED, "tolerances": {name: size}}).notes
    assert f"larger than {name} itself" in note
    assert load({"parameters": RAISED, "tolerances": {name: "5 %"}}).notes == []


def test_the_flag_for_the_tolerance_on_the_gap_takes_a_share(cli):
    status, _, err = cli("design", *ROGERS_FLAGS, "--air-gap-tolerance", "5%")
    assert status == 0
    assert "no effect" in err


@pytest.mark.slow
def test_the_summary_says_that_a_gap_is_taken_as_exact(cli):
    asked = {"outputs": ["yield_percent"]}
    assert "and the air gap as 0" in summary(cli, parameters=RAISED, **asked)
    assert "air gap as 0" not in summary(cli, parameters=ROGERS, **asked)
    asked["tolerances"] = {"air_gap": "0.1 mm"}
    assert "air gap as 0" not in summary(cli, parameters=RAISED, **asked)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"drill_diameter": "1.2 mm"}, "drill_diameter: the pin of 1.27 mm does not fit"),
        ({"ground_hole": "1.47 mm"}, r"ground_hole: .* drill of 1.47 mm \(the pin and 0.2 mm\)"),
        ({"ground_hole": "0.9 mm", "probe_diameter": "0.7 mm"}, "drill of 0.9 mm"),
        ({"ground_hole": ["1 mm", "2 mm"], "drill_diameter": ["2 mm", "3 mm"]}, "drill of 2 mm,"),
    ],
)
def test_a_hole_that_is_too_small_everywhere_is_refused(sizes, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"parameters": ROGERS | sizes})


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        ("drill_diameter", "1.27 mm", 1.27),
        ("drill_diameter", ["1 mm", "1.5 mm"], [1, 1.5]),
        ("ground_hole", "none", 0),
        ("ground_hole", ["None", "1 mm"], [0, 1]),
        ("ground_hole", ["1 mm", "3 mm"], [1, 3]),
    ],
)
def test_a_hole_that_fits_somewhere_is_taken(name, written, expected):
    assert values_of(name, parameters=ROGERS | {name: written}) == expected


def test_the_holes_of_a_table_are_compared_row_by_row():
    cases = {"probe_diameter": ["1 mm", "2 mm"], "drill_diameter": ["0.9 mm", "1.9 mm"]}
    with pytest.raises(sweep.ConfigError, match="cases: the pin of 1 mm does not fit"):
        load({"cases": cases, "parameters": ROGERS | {"ground_hole": "5 mm"}})


def test_a_flag_with_too_small_a_hole_is_bad_input(cli):
    status, _, err = cli("design", *ROGERS_FLAGS, "--ground-hole", "1mm")
    assert status == 2
    assert "--ground-hole: this is not wider than the drill" in err


def test_a_ranked_design_keeps_its_solid_ground():
    best = {"by": "ground_hole", "goal": "min"}
    parameters = ROGERS | {"ground_hole": ["3 mm", "none"]}
    ds = sweep.run({"parameters": parameters, "best": best, "outputs": []})
    assert [sweep.design(from_result=ds, rank=n)["ground_hole"] for n in (1, 2)] == [0, 3]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("hole", "ground_hole"),
        ("clearance", "ground_hole"),
        ("antipad", "ground_hole"),
        ("drill", "drill_diameter"),
        ("copper_thickness", "metal_thickness"),
    ],
)
def test_a_board_houses_word_earns_a_suggestion(written, meant):
    with pytest.raises(sweep.ConfigError, match=f"Did you mean '{meant}'"):
        load({"parameters": ROGERS | {written: "2 mm"}})


def test_the_advice_for_a_missing_tolerance_changes_only_that_laminate():
    boards = {"laminate": ["F4BM265", "RO3006", "FR-4"], "thickness": "stock"}
    config = {"parameters": ROGERS | boards, "tolerances": {"etching": "0.02 mm"}}
    before = load(config)
    (advice,) = before.notes
    entry = yaml.safe_load(advice[advice.index("{") :].replace("VALUE", "0.07"))
    after = load(config | {"laminates": [entry]})
    assert after.notes == []
    assert after.inputs["eps_r_tolerance"].values.tolist() == [0.07] + [0.15] * 4 + [0.2] * 7
    for name in ("board", "eps_r", "loss_tangent", "thickness"):
        assert after.inputs[name].values.tolist() == before.inputs[name].values.tolist()


@pytest.mark.slow
def test_users_of_fr4_are_told_that_its_thickness_includes_the_copper(cli):
    told = "FR-4 is sold by its finished thickness"
    assert told in cli("list", "laminates").out
    assert told in summary(cli, parameters=ROGERS | {"laminate": "FR-4"}, outputs=["a_mm"])
    assert told not in summary(cli, parameters=ROGERS, outputs=["a_mm"])
