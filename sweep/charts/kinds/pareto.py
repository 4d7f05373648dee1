"""Draws the trade-off between two quantities, over the acceptable points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.charts import marks, plane, style
from sweep.charts.panel import Panel
from sweep.config.chart_kinds import USUAL_GOALS
from sweep.engine.graph import Array
from sweep.model.ranking import SHORTEST_RANGE
from sweep.results import labels
from sweep.results.views.slabs import slabs
from sweep.results.views.view import IN_RANGE, View

MOST_DOTS = 3000
MOST_NAMED = 9
LEGEND_LINES = 18  # for the places of the numbered points
MISSES, OUTSIDE, AT_EDGE = "*", "†", "‡"
FOOTNOTES = {
    MISSES: "misses the specification",
    OUTSIDE: marks.OUTSIDE,
    AT_EDGE: "at the grid's edge",
}
LEAST_APART = 0.06  # between two numbered points, as a share of the chart
POINT_BYTES = 32  # two quantities, and their copies while they are sorted


class Trade(NamedTuple):
    """Holds the Pareto front and a sample of the other points. Each array has a row a point."""

    front: Array  # the two quantities
    places: Array  # of the front, along each of `dims`
    dims: list[str]
    cloud: Array  # the two quantities, for a random sample of all that pass


def undominated(gains: Array) -> Array:
    """Finds the rows of gains[point, 2] that no other beats in one and equals in the other."""
    order = np.lexsort((-gains[:, 1], -gains[:, 0]))
    second = gains[order, 1]
    best_before = np.append(-np.inf, np.maximum.accumulate(second)[:-1])
    return np.asarray(order[second > best_before])


def _trade(view: View, names: list[str], goals: Sequence[str]) -> Trade:
    dims = [dim for dim in view.sizes if any(dim in view.dims(n) for n in (*names, view.passing))]
    signs = np.array([1 if goal == "max" else -1 for goal in goals])
    front, places = np.empty((0, 2)), np.empty((0, len(dims)), int)
    cloud, lots = np.empty((0, 2)), np.empty(0)  # the points with the lowest lots stay in the cloud
    random = np.random.default_rng(0)
    for slab in slabs(view, names, dims, POINT_BYTES):
        part = view.select(slab)
        fields = part.fields([*names, view.passing], dims)
        first, second, passes = (part.spread(fields[n], dims) for n in (*names, view.passing))
        counts = passes & np.isfinite(first) & np.isfinite(second)
        pairs = np.column_stack([first[counts], second[counts]]).astype(float)
        corner = np.array([slab[dim].start for dim in dims], int)
        front = np.vstack([front, pairs])
        places = np.vstack([places, np.argwhere(counts) + corner])
        best = undominated(front * signs)
        front, places = front[best], places[best]
        cloud, lots = np.vstack([cloud, pairs]), np.append(lots, random.random(len(pairs)))
        if len(cloud) > MOST_DOTS:
            drawn = np.argpartition(lots, MOST_DOTS)[:MOST_DOTS]
            cloud, lots = cloud[drawn], lots[drawn]
    return Trade(front, places, dims, cloud)


def draw(ax: Axes, panel: Panel) -> list[Artist]:
    view, names, goals = panel.view, panel.chart.of, panel.chart.goals or USUAL_GOALS
    trade = _trade(view, names, goals)
    for axis, name, goal in zip((ax.xaxis, ax.yaxis), names, goals, strict=True):
        better = "higher" if goal == "max" else "lower"
        axis.set_label_text(style.literal(f"{labels.label(view, name)}; {better} is better"))
    if not len(trade.front):
        ax.text(0.5, 0.5, f"No point is {view.passing}", ha="center", transform=ax.transAxes)
        return []
    ax.grid(color=style.GRID, linewidth=0.6)
    ax.margins(0.07)
    front = style.line_style(0)
    if not all(plane.is_continuous(view, dim) for dim in trade.dims):
        front |= {"linestyle": "none", "marker": "D", "markersize": 5}
    handles: list[Artist] = [
        *ax.plot(*trade.cloud.T, ".", color="#a8a8a8", markersize=5, label=view.passing),
        *ax.plot(*trade.front.T, **front, label="Pareto front"),
    ]
    for name, spread in zip(names, _span(trade), strict=True):
        if spread == 0 and len(trade.cloud) > 1 and not panel.facet:
            panel.notes.append(f"every {view.passing} point has the same {name}")
    return handles + _number_points(ax, view, names, trade)


def _number_points(ax: Axes, view: View, names: list[str], trade: Trade) -> list[Artist]:
    """Numbers some points of the front. The legend says where each is, and what is doubtful."""
    handles: list[Artist] = []
    used = ""
    for number, row in enumerate(_apart(trade), 1):
        place = dict(zip(trade.dims, trade.places[row].tolist(), strict=True))
        label = "\n".join(labels.describe(view, dim, position) for dim, position in place.items())
        doubts = _doubts(view, names, place)
        used += doubts
        x, y = trade.front[row]
        ax.plot(x, y, "o", color=style.COLOURS[0], markersize=13)
        ax.text(x, y, str(number), color="white", fontsize=8, ha="center", va="center_baseline")
        ax.annotate(doubts, (x, y), (7, 4), textcoords="offset points", fontsize=9)
        label = style.literal(f"{label or 'the one point'} {doubts}".rstrip())
        handles.append(_entry(f"${number}$", label))
    return handles + [_entry("", f"{sign} {FOOTNOTES[sign]}") for sign in FOOTNOTES if sign in used]


def _entry(marker: str, label: str) -> Artist:
    return Line2D([], [], linestyle="none", marker=marker, color=style.INK, mew=0, label=label)


def _doubts(view: View, names: list[str], place: dict[str, int]) -> str:
    """Returns the signs of the footnotes that apply to one point."""
    checks = {MISSES: "meets_spec"} if view.judges_antennas else {}
    if view.knows(IN_RANGE):
        checks[OUTSIDE] = IN_RANGE
    holds = view.select(place).fields(list(checks.values()), [])
    signs = "".join(sign for sign, check in checks.items() if not holds[check])
    for dim in {dim for name in names for dim in view.dims(name)}:
        values = view.ds[dim].values
        is_range = view.is_numeric(dim) and len(values) >= SHORTEST_RANGE
        if is_range and values[place[dim]] in (values.min(), values.max()):
            return signs + AT_EDGE
    return signs


def _span(trade: Trade) -> Array:
    return np.asarray(np.ptp(np.vstack([trade.front, trade.cloud]), axis=0))


def _apart(trade: Trade) -> list[int]:
    """Chooses rows of the front that are far enough from each other to carry a number."""
    span = _span(trade)
    on_chart = trade.front / np.where(span > 0, span, 1)
    rows = [0]
    for row, point in enumerate(on_chart):
        if np.hypot(*(point - on_chart[rows[-1]])) > LEAST_APART:
            rows.append(row)
    most = min(MOST_NAMED, max(2, LEGEND_LINES // max(len(trade.dims), 1)))
    return [rows[round(n)] for n in np.linspace(0, len(rows) - 1, min(len(rows), most))]
