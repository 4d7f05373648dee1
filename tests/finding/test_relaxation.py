import re

import pytest

import sweep
from sweep.finding import answer
from sweep.finding.search.shortlist import Shortlist

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Only .* of those built")]


def refusal(caplog, **request):
    assert sweep.find(**request) == []
    return caplog.text


def test_each_relaxed_limit_is_enough_for_an_antenna_worth_building(caplog):
    request = {"band": "2220-2270 MHz", "laminate": "air", "max_size": "90 mm"}
    request |= {"max_height": "5 mm", "metal_thickness": "0.5 mm", "shape": "truncated"}
    text = refusal(caplog, **request)
    changes = dict(re.findall(r"(?:Raise|Lower|Narrow) `(\w+)` to ([\d.-]+ ?\w*?)(?:,|\. )", text))
    assert changes.keys() == {"max_height", "axial_ratio_limit_db", "band"}
    for name, value in changes.items():
        assert sweep.find(**request | {name: value})
    likeliest = sweep.find(**request | {"max_height": changes["max_height"]}, by="yield")[0]
    assert likeliest["yield_percent"] >= 80


def test_a_held_part_is_named(caplog):
    request = {"band": "2240-2250 MHz", "laminate": "RO4003C", "max_size": "70 mm"}
    assert "Leave out `air_gap`" in refusal(caplog, **request, air_gap="0 mm", min_gain=7.4)


@pytest.mark.parametrize(
    "request_", [{"band": "200-201 GHz"}, {"band": "1-1.3 GHz", "max_size": "5 mm"}]
)
def test_a_request_that_no_part_fits(caplog, request_):
    assert "No single change that was tried is enough" in refusal(caplog, **request_)


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("max_size", {"max_size": "75 x 60 mm"}),
        ("min_coverage_gain", {"max_size": "95 mm", "coverage": 60, "min_coverage_gain": 4}),
    ],
)
def test_a_rectangle_and_a_cone_are_relaxed(caplog, name, limits):
    request = {"band": "2243-2247 MHz", "laminate": "RO4003C", "thickness": "1.524 mm"}
    request |= {"feed": "line", **limits}
    (value,) = re.findall(rf"`{name}` to (.+?)\. ", refusal(caplog, **request))
    assert sweep.find(**request | {name: value})
    if limits["max_size"] == "75 x 60 mm":  # only the side that the line needs
        assert value.startswith("75 x ")


def test_a_board_that_takes_no_connector_is_the_cause(caplog):
    held = {"laminate": "RT/duroid 5880", "thickness": "3.175 mm", "feed": "line"}
    assert "edge-mounted SMA" in refusal(caplog, band="2240-2250 MHz", max_size="60 mm", **held)


def test_no_search_is_repeated_for_a_change_that_changes_nothing(caplog, monkeypatch):
    # No laminate is named, and the model's range ends at 2 mm, which is far below the limit.
    searched = []
    monkeypatch.setattr(answer, "search", lambda r, _: searched.append(r) or Shortlist([], []))
    monkeypatch.setattr(answer, "can_be_met", searched.append)
    refusal(caplog, band="8-10 GHz", max_height="10 mm")
    _, *changed = searched  # the first is the request itself
    changes = [(r.held.get("vswr"), r.held.get("axial_ratio_limit_db"), r.band) for r in changed]
    assert changes == [(3, None, 2), (None, 6, 2), (None, None, 0)]
