"""A design's plots show its limits, its spread, and its axial ratio against angle."""

import numpy as np
import pytest
from chart_helpers import line
from helpers import ROGERS

from sweep.designing import plots
from sweep.designing.request import design


@pytest.mark.parametrize("tolerances", [{"eps_r": 0.071}, {"eps_r": 0, "model": "1 %"}])
def test_the_spread_and_the_circle_of_the_vswr(tolerances):
    antenna = design(ROGERS | {"vswr": 3, "tolerances": tolerances})
    figures = plots.response(antenna, {"predicted": antenna.curves()})
    circle = line(figures["smith"].axes[0], "VSWR 3")
    np.testing.assert_allclose(np.hypot(*circle.get_data()), 0.5)
    boards = [line.get_data() for line in figures["axial-ratio"].axes[0].lines[2:18]]
    centres = [frequency[ratio.argmin()] for frequency, ratio in boards]
    # εr is 3.55 ± 2 %, and the frequency goes nearly as its inverse root.
    assert [min(centres), max(centres)] == pytest.approx([2.4 * 0.99, 2.4 * 1.01], rel=2e-3)


def test_the_axial_ratio_against_angle_passes_through_that_at_broadside():
    antenna = design(ROGERS)
    figure = plots.chart(antenna, {"predicted": antenna.pattern()})
    (ax,) = (ax for ax in figure.axes if ax.get_ylabel() == "axial ratio (dB)")
    angle, ratio = line(ax, "yz plane").get_data()
    assert ratio[angle == 0] == pytest.approx(antenna.response.axial_ratio_db, abs=0.01)
