"""Designs that a release saved."""

import json
import re
import shutil

import pytest
from helpers import DATA

import sweep
from sweep.designing import saving


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_a_released_design_opens_with_the_holes_of_its_own_files(release):
    old = saving.load(DATA / release / "design")
    geometry = old.geometry
    assert (geometry.feed.drill, geometry.feed.pad) == pytest.approx((1.27, 1.87))
    assert geometry.feed.ground_hole == pytest.approx(4.2545)
    stored = json.loads((DATA / release / "design" / "design.json").read_text())["values"]
    assert old.values["cp_frequency_ghz"] == stored["cp_frequency_ghz"]
    assert old.changed().response.cp_frequency_ghz < 0.999 * stored["cp_frequency_ghz"]


def test_a_released_design_is_described_as_it_would_be_built(tmp_path):
    old = shutil.copytree(DATA / "format-1" / "design", tmp_path / "old")
    best = float(sweep.response(old).axial_ratio_db.idxmin())
    assert best < 0.999 * saving.load(old).specification.frequency
    ratio, least = re.search(r"(\S+) dB; least at (\S+) GHz", sweep.explain(old)).groups()
    assert float(least) == pytest.approx(best, rel=3e-4)
    assert float(ratio) > 1


@pytest.mark.parametrize(
    ("section", "changes"),
    [
        ("values", {"hand": ...}),
        ("values", {"gain_dbic": ...}),
        ("values", {"q_total": ...}),
        ("values", {"gain_dbic": "high"}),
        ("parameters", {"vswr": ...}),
        ("parameters", {"laminate": 3}),
    ],
)
def test_a_design_that_lacks_a_value_or_has_the_wrong_kind_is_damaged(tmp_path, section, changes):
    record = json.loads((DATA / "format-3" / "design" / "design.json").read_text())
    record[section] = {k: v for k, v in (record[section] | changes).items() if v is not ...}
    (tmp_path / "design.json").write_text(json.dumps(record))
    with pytest.raises(sweep.ConfigError, match=r"design\.json is damaged"):
        sweep.explain(tmp_path)
