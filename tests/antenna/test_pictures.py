"""A design's plots mark its band and its limits."""

import pytest
from chart_helpers import legend, line
from helpers import ROGERS

from sweep.antenna import request
from sweep.antenna.figures import pictures


def plots(**parameters):
    antenna = request.design(ROGERS | parameters)
    figures = pictures.response(antenna, {"predicted": antenna.curves()})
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
