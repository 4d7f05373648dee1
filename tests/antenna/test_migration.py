"""Designs that a release saved."""

import json
import shutil

import pytest
from helpers import DATA

import sweep
from sweep.antenna.saving import files


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_a_released_design_opens_with_the_holes_of_its_own_files(release):
    old = files.load(DATA / release / "design")
    geometry = old.geometry
    assert (geometry.feed.drill, geometry.feed.pad) == pytest.approx((1.27, 1.87))
    assert geometry.feed.ground_hole == pytest.approx(4.2545)
    stored = json.loads((DATA / release / "design" / "design.json").read_text())["values"]
    assert old.values["cp_frequency_ghz"] == stored["cp_frequency_ghz"]
    assert old.changed().response.cp_frequency_ghz < 0.999 * stored["cp_frequency_ghz"]


def test_a_released_design_is_described_as_it_would_be_built(tmp_path):
    old = shutil.copytree(DATA / "format-1" / "design", tmp_path / "old")
    best = float(sweep.response(old).axial_ratio_db.idxmin())
    assert best < 0.999 * files.load(old).specification.frequency
    assert f"least at {best:.3g}"[:-1] in sweep.explain(old)
    assert "0.00 dB; least" not in sweep.explain(old)
