"""Provides the grids that the tests of charts draw, and ways to look into a chart."""

from helpers import span
from matplotlib.figure import Figure

from sweep.charts import figure

GRID = {
    "eps_r": span(1, 12, 12),
    "h_over_lambda0": span(0.004, 0.05, 8),
    "vswr": [1.5, 2, 3],
    "x": span(0.5, 2, 16),
}
CONFIG = {"parameters": GRID, "require": {"bandwidth_percent": {"min": 1}}}
S_BAND = {"loss_tangent": 0.002, "frequency": "2245 MHz", "band": "10 MHz"}


def axes():
    return Figure(layout="constrained").add_subplot()


def legend(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return found


def drawn(panels):
    (ax,) = figure.new_axes(panels)
    figure.draw(panels, [ax])
    return ax
