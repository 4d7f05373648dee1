import re

import pytest

import sweep
from sweep.advice.other_parts import advice
from sweep.config.load import load
from sweep.model.wiring import Trial

pytestmark = pytest.mark.slow

SHEET = {"band": "902-928 MHz", "laminate": "air", "thickness": "15 mm", "ground": "250 mm"}
FR4 = {"band": "1559-1606 MHz", "laminate": "FR4", "thickness": "1.6 mm", "ground": "140 mm"}


def advised(request):
    text = " ".join(sweep.explain(**request).split())
    return dict(re.findall(r"`(\w+): ([^`]+)`", text.partition("It meets the spec")[2])), text


def test_the_advice_is_worth_building_and_says_what_it_costs():
    changes, text = advised(SHEET | {"series_capacitor": "best"})
    assert float(changes["thickness"].removesuffix(" mm")) > 15
    assert int(re.search(r"with a yield of (\d+) %", text)[1]) >= 70
    assert re.search(r"the gain goes from [\d.]+ to [\d.]+ dBic, and the height from 15 to", text)


@pytest.mark.parametrize(
    ("request_", "changed"),
    [
        (FR4, {"thickness", "series_capacitor"}),
        (FR4 | {"laminate": "RO3010", "thickness": "1.27 mm", "x": 1.5}, {"laminate", "x"}),
    ],
)
def test_the_advice_works_as_it_is_written(request_, changed):
    changes, _ = advised(request_)
    assert changed <= changes.keys()
    assert not sweep.design(**request_)["meets_spec"]
    after = sweep.design(**request_ | changes)
    assert after["meets_spec"]
    assert after["in_model_range"]


def test_a_refusal_names_what_was_searched():
    changes, text = advised(FR4 | {"band": "1400-1700 MHz"})
    assert not changes
    assert "No stock board, board over air or sheet metal that was tried" in text


@pytest.mark.parametrize(
    ("require", "said", "unsaid"),
    [
        ({"thickness": {"max": "16 mm"}}, "It meets", "16.5 mm"),
        ({"thickness": {"max": "5 mm"}}, "a height of at most 5 mm", "It meets"),
        ({"a_mm": {"max": 100}}, "lies beyond your limit on a_mm", "not judged"),
        (
            {"price": {"max": 5}, "a_mm": {"max": 200}},
            "not judged by your limit on price",
            "beyond",
        ),
    ],
)
def test_a_sweeps_advice_heeds_its_limits(require, said, unsaid):
    parameters = SHEET | {"series_capacitor": "best", "x": "best"}
    study = load({"cases": [{"price": 3}], "parameters": parameters, "require": require})
    given = {name: entry.values.flat[0] for name, entry in study.inputs.items()}
    text = advice(Trial(given, study.settings))
    assert said in text
    assert unsaid not in text
