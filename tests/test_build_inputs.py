"""How a config gives the air gap's tolerance, the holes and the laminate's figures."""

import pytest
from helpers import ROGERS, ROGERS_FLAGS, write_config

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


def test_the_flag_for_the_tolerance_on_the_gap_takes_a_share(cli):
    status, _, err = cli("design", *ROGERS_FLAGS, "--air-gap-tolerance", "5%")
    assert status == 0
    assert "no effect" in err


def test_the_summary_says_that_a_gap_is_taken_as_exact(cli):
    asked = {"outputs": ["yield_percent"]}
    assert "and the air gap as 0" in summary(cli, parameters=RAISED, **asked)
    assert "air gap as 0" not in summary(cli, parameters=ROGERS, **asked)
    asked["tolerances"] = {"air_gap": "0.1 mm"}
    assert "air gap as 0" not in summary(cli, parameters=RAISED, **asked)
