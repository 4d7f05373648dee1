"""A design's plots mark its band and its limits, and show a linear patch by its fed mode."""

import re

import pytest
from chart_helpers import legend, line
from helpers import ROGERS

import sweep
from sweep.designing import request
from sweep.designing.plots import response


def plots(**parameters):
    antenna = request.design(ROGERS | parameters)
    figures = response(antenna, {"predicted": antenna.curves()})
    return [figure.axes[0] for figure in figures.values()]


@pytest.mark.parametrize(("band", "edges"), [("20 MHz", (2.39, 2.41)), ("400 MHz", (2.2, 2.6))])
def test_the_whole_band_is_marked(band, edges):
    ratio, s11, smith = plots(band=band, vswr=3)
    for ax in (ratio, s11):
        (shaded,) = ax.patches
        assert (shaded.get_x(), shaded.get_x() + shaded.get_width()) == pytest.approx(edges)
        assert ax.get_xlim()[0] < edges[0] < edges[1] < ax.get_xlim()[1]
    assert f"band: {edges[0]} to {edges[1]} GHz" in legend(smith)
    assert line(s11, "VSWR 3: -6.0 dB").get_ydata()[0] == pytest.approx(-6.02, abs=0.01)


def test_without_a_band_none_is_marked():
    assert not any("band" in entry for ax in plots() for entry in legend(ax))


LINEAR = {"frequency": "2.45 GHz", "thickness": "1.6 mm", "laminate": "FR-4", "ground": "70 mm"}
ALONG_A = {"a_mm": 28.4, "b_mm": 37, "feed_x_mm": 7.5, "feed_y_mm": 18.5}
ALONG_B = {"a_mm": 37, "b_mm": 28.4, "feed_x_mm": 17, "feed_y_mm": 7.5}


@pytest.mark.parametrize(
    ("copper", "title"),
    [
        (ALONG_A, "Linear along a, with an infinite"),
        (ALONG_B, "Linear along b, with an axial ratio"),
    ],
)
def test_a_linear_patch_has_its_resonance_in_place_of_the_axial_ratio(copper, title):
    ax, *_ = plots(**LINEAR, **copper)
    assert ax.texts[0].get_text().startswith(title)
    frequency, resistance = line(ax, "resistance,\npredicted").get_data()
    assert frequency[resistance.argmax()] == pytest.approx(2.41, abs=0.01)
    assert 40 < resistance.max() < 70


def test_a_linear_patchs_gain_in_a_narrow_cone_is_that_at_broadside():
    text = sweep.explain(**LINEAR, **ALONG_A, coverage="1 deg")
    broadside, in_cone = map(float, re.findall(r"(\S+) dBi\b", text))
    assert in_cone == pytest.approx(broadside, abs=0.11)
    assert "dBic" not in text
