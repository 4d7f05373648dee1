"""The connector and its hole, in a design's text and files."""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from helpers import ROGERS_FLAGS

import sweep

X_BAND = {"frequency": "10 GHz", "thickness": "0.508 mm", "laminate": "RO4003C"}


def flags(board):
    return [f"--{name.replace('_', '-')}={value}" for name, value in board.items()]


def said(outcome):
    return " ".join((outcome.out + outcome.err).split())


@pytest.mark.slow
def test_the_hole_in_a_design_is_the_one_in_its_files(cli):
    d = json.loads(cli("design", *ROGERS_FLAGS, "--json", "-o", "d").out)
    with ZipFile("d/gerber.zip") as order:
        assert f"C,{d['ground_hole']:g}" in order.read("patch-B_Cu.gbl").decode()
        assert f"C{d['drill_diameter']:.3f}" in order.read("patch-PTH.drl").decode()
    assert d["drill_diameter"] == pytest.approx(1.47)
    assert "nothing can be ordered" in said(cli("design", *ROGERS_FLAGS, "--ground-hole=none"))
    assert Path("d/gerber.zip").exists()


@pytest.mark.slow
@pytest.mark.parametrize("board", [X_BAND, X_BAND | {"frequency": "18 GHz", "thickness": "0.8 mm"}])
def test_a_connector_that_is_too_large_is_named_with_one_that_fits(cli, board):
    words = said(cli("design", *flags(board)))
    assert "The 1.27 mm pin with its 3.05 mm hole is too large for this patch. Use an SMA" in words
    pin = words.split("--probe-diameter as ")[1].split()[0]
    assert sweep.design(**board, probe_diameter=f"{pin} mm")["in_model_range"]
    assert "too large" not in said(cli("design", *flags(board), f"--probe-diameter={pin}mm"))


@pytest.mark.slow
def test_a_hole_that_is_too_large_or_wider_than_the_patch(cli):
    words = said(cli("design", *ROGERS_FLAGS, "--ground-hole=14mm"))
    assert "Use a standard SMA: leave out --ground-hole." in words
    status, _, err = cli("design", *flags(X_BAND | {"frequency": "24 GHz"}), "-o", "d")
    assert status == 2
    assert "too large for this patch" in " ".join(err.split())
    assert "--probe-diameter as 0.3 mm" in " ".join(err.split())
