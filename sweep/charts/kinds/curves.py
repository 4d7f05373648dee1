"""Draws the charts of lines: a quantity along one axis, and the feed locus (8)."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import plane, style
from sweep.charts.panel import Panel, limit_lines
from sweep.engine import execute
from sweep.engine.graph import Array
from sweep.model.parameters import PARAMETERS
from sweep.model.plan import Plan
from sweep.model.study import Input, Settings, Study
from sweep.results import labels, pixels
from sweep.results.view import IN_RANGE, View

MOST_CURVES = 6  # for numbers, of which the rest lie between
MOST_NAMED_CURVES = 20
MOST_MARKED = 30  # points on a curve that shows each of them
NONE_PASS = style.Look("#f4f4f4", "/")
FAINT: dict[str, Any] = {"alpha": 0.4, "linewidth": 1.1}
OUTSIDE: dict[str, Any] = {"marker": "x", "markersize": 7, "color": "#444444", "linestyle": "none"}


def curves(ax: Axes, panel: Panel) -> list[Artist]:
    panel.sample_names(plane.best_position(panel))
    (name,), along = panel.chart.of, panel.axes[0]
    x = plane.lay_axis(ax, panel.directions[0], panel.view, along)
    members = _members(panel)
    view = panel.view.select({dim: list(members) for dim in panel.axes[1:]})

    def by_member(image: Array) -> Array:
        """Reshapes an image to have a row for each curve."""
        return image.reshape(len(x.centres), len(members)).T

    images = pixels.images(view, [name, *panel.shading], panel.axes, panel.fold)
    values = np.ma.masked_invalid(by_member(images[name]))
    if not values.count():
        _say_why_empty(ax, name, images[name])
    fails = by_member((images[view.passing] == 0) & ~pixels.masked(view, panel.axes))
    is_joined = pixels.is_continuous(view, along)
    handles: list[Artist] = []
    for number, label in enumerate(members.values()):
        look = _look(number, len(x.centres), is_joined)
        ax.plot(*panel.as_xy(x.centres, values[number]), **look | FAINT)
        passing = np.ma.masked_where(fails[number], values[number])
        (line,) = ax.plot(*panel.as_xy(x.centres, passing), **look, label=style.literal(label))
        if label:
            handles.append(line)
    level_line = ax.axvline if panel.is_sideways else ax.axhline
    for limit in limit_lines(view, name):
        look = {"color": style.LIMIT, "linewidth": 1.2, "linestyle": limit.dashes}
        handles.append(level_line(limit.level, label=limit.label, **look))
    if IN_RANGE in images:
        outside = np.ma.masked_where(by_member(images[IN_RANGE]), values)
        handles += _outside_range(ax, panel, x, outside)
    handles += _best_design(ax, panel, x)
    across = panel.directions[1]
    ax.set(**{f"{across}label": style.literal(labels.label(view, name))})
    ax.ticklabel_format(axis=across, useOffset=False)
    plane.marks(ax, panel, x)
    fine = view if x.is_named else pixels.refined(view, [view.passing], [along])
    if fine is not view:
        x = plane.Ruler.of(fine.ds[along].values)
        fails = by_member(pixels.image(fine, view.passing, panel.axes, panel.fold) == 0)
    return handles + _shade_failing(ax, panel, x, fails, f"not {view.passing}")


def _say_why_empty(ax: Axes, name: str, values: Array) -> None:
    words = "There is no finite value to draw."
    if name.endswith("axial_ratio_db") and np.isinf(values).all():
        words = "The polarization is linear, so the axial ratio is infinite."
    ax.text(0.5, 0.7, words, ha="center", transform=ax.transAxes)


def _members(panel: Panel) -> dict[int, str]:
    """Maps each curve's position on the second axis to its label. The best design has a curve."""
    if len(panel.axes) == 1:
        return {0: ""}
    view, family = panel.view, panel.axes[1]
    most = MOST_CURVES if view.is_numeric(family) else MOST_NAMED_CURVES
    positions = pixels.sample(view, family, most)
    if through := plane.best_position(panel):
        values = view.ds[family].values if view.is_numeric(family) else pixels.order(view, family)
        positions[pixels.nearest(values[positions], values[through[family]])] = through[family]
    if len(positions) < view.sizes[family]:
        name = labels.symbol(view, family)
        panel.notes.append(f"{len(positions)} of the {view.sizes[family]:,} values of {name}")
    return {position: labels.describe(view, family, position) for position in positions.tolist()}


def _look(number: int, points: int, is_joined: bool) -> dict[str, Any]:
    look = style.line_style(number)
    if points <= MOST_MARKED or not is_joined or number >= len(style.COLOURS):
        marker = style.MARKERS[number % len(style.MARKERS)]
        look |= {"marker": marker, "markersize": 4 if is_joined else 5}
    if is_joined:
        return look | {"markevery": ceil(points / MOST_MARKED)}
    return look | {"linestyle": "none"}


def _outside_range(ax: Axes, panel: Panel, x: plane.Ruler, values: Array) -> list[Artist]:
    """Crosses out the curves where `values` is not masked."""
    curves, points = np.nonzero(~np.ma.getmaskarray(values))
    if not len(points):
        return []
    step = 1 if x.is_named else ceil(len(x.centres) / MOST_MARKED)
    curves, points = curves[::step], points[::step]
    places = panel.as_xy(x.centres[points], values[curves, points])
    (crosses,) = ax.plot(*places, **OUTSIDE, label=plane.OUTSIDE)
    crosses.set(markeredgewidth=0.8)
    return [crosses]


def _best_design(ax: Axes, panel: Panel, x: plane.Ruler) -> list[Artist]:
    if not plane.best_position(panel):
        return []
    place = plane.place_of_best(x, panel.view, panel.axes[0])
    return [plane.star(ax, *panel.as_xy(place, panel.view.at_rank(panel.chart.of[0])))]


def _shade_failing(
    ax: Axes, panel: Panel, x: plane.Ruler, fails: Array, label: str
) -> list[Artist]:
    all_fail = np.asarray(fails.all(axis=0))
    span = np.array(ax.get_xlim() if panel.is_sideways else ax.get_ylim())
    across, up = panel.as_xy(x, plane.Ruler(span.mean(keepdims=True), span))
    cells = all_fail.reshape(len(across.centres), len(up.centres))
    plane.shade(ax, across, up, cells, NONE_PASS, zorder=0.4)
    ax.set(xlim=across.edges[[0, -1]], ylim=up.edges[[0, -1]])
    handles: list[Artist] = []
    if all_fail.any():
        handles.append(style.swatch(label, NONE_PASS))
    if (fails.any(axis=0) & ~all_fail).any():
        handles.append(style.line(f"faint: {label}", "#bbbbbb", FAINT["linewidth"]))
    return handles


POINTS = 2001
LEAST_USUAL_X = 0.1
COPPER = "#fbeee0"


def feed_locus(ax: Axes, panel: Panel) -> list[Artist]:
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
    ax.set(
        xlim=(0, 1), ylim=(0, 1), aspect="equal", facecolor=style.chosen("axes.facecolor", COPPER)
    )
    ax.set(xlabel="feed position x₀/a", ylabel="feed position y₀/b")
    plane.marks(ax, panel)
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
