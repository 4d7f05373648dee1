"""Draws the feed locus (8) on the patch."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import style
from sweep.charts.panel import Panel
from sweep.engine import execute
from sweep.engine.graph import Array
from sweep.model.parameters import PARAMETERS
from sweep.model.plan import Plan
from sweep.model.study import Input, Settings, Study
from sweep.results.view import View

POINTS = 2001
LEAST_USUAL_X = 0.1
COPPER = "#fbeee0"


def draw(ax: Axes, panel: Panel) -> list[Artist]:
    values = [float(PARAMETERS["x"].read(value)) for value in panel.chart.x] or _usual(panel.view)
    # Closer together near the edges, where a locus turns sharply.
    feed_y = (1 - np.cos(np.linspace(0, np.pi, POINTS))) / 2
    loci = _feed_x(values, feed_y)
    hand, other = "RHCP", "LHCP"
    if panel.view.plan.study.settings.hand == "lhcp":
        loci, hand, other = 1 - loci, other, hand
    handles: list[Artist] = []
    for number, (x, feed_x) in enumerate(zip(values, loci, strict=True)):
        handles += ax.plot(feed_x, feed_y, **style.line_style(number), label=f"x = {x:g}")
    ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", facecolor=COPPER)
    ax.set(xlabel="feed position x0/a", ylabel="feed position y0/b")
    panel.notes.append(f"{hand} for b > a, seen from above; the mirror image is {other}")
    return handles


def _usual(view: View) -> list[float]:
    """Returns the values of x that are drawn by default: 1, and the limits of (12)."""
    low, high = (view.read(name, view.dims(name)) for name in ("x_limit_low", "x_limit_high"))
    return sorted({max(low.min(), LEAST_USUAL_X), 1.0, high.max()})


def _feed_x(values: list[float], feed_y: Array) -> Array:
    # (8) holds on any substrate, so one is given only to make the study whole.
    inputs = {"eps_r": Input(np.array(2.0)), "h_over_lambda0": Input(np.array(0.01))}
    inputs |= {"x": Input(np.array(values), "x"), "feed_y": Input(feed_y, "feed_y")}
    study = Study({"x": len(values), "feed_y": len(feed_y)}, inputs, Settings(), outputs=["feed_x"])
    return execute.in_memory(Plan(study).schedule, execute.Workers(1))["feed_x"]
