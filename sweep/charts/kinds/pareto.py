"""Draws the trade-off between two quantities, over the acceptable points."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sweep.charts import plane, style
from sweep.charts.panel import Panel
from sweep.config.schema import USUAL_GOALS
from sweep.engine.graph import Array
from sweep.model.plan import SHORTEST_RANGE
from sweep.results import labels, pixels
from sweep.results.view import IN_RANGE, View, slabs

MOST_DOTS = 3000
MOST_NAMED, MOST_RANKED = 9, 5
LEGEND_LINES = 18  # for the places of the marked points
MISSES, OUTSIDE, AT_EDGE = "*", "†", "‡"
FOOTNOTES = {
    MISSES: labels.MISSES,
    OUTSIDE: labels.OUTSIDE,
    AT_EDGE: labels.AT_THE_EDGE,
}
LEAST_APART = 0.06  # between two marked points, as a share of the chart
POINT_BYTES = 32  # two quantities, and their copies while they are sorted


class Trade(NamedTuple):
    """Holds the Pareto front and a sample of the other points. Each array has a row a point."""

    front: Array  # the two quantities
    places: Array  # of the front, along each of `dims`
    dims: list[str]
    cloud: Array  # the two quantities, for a random sample of all that pass
    span: Array  # of each quantity, over both


class Mark(NamedTuple):
    """Describes a point that the legend names."""

    symbol: str
    point: Array  # the two quantities
    place: list[str]  # in words, for each axis
    doubts: str  # signs of footnotes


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
    span = np.ptp(np.vstack([front, cloud]), axis=0) if len(front) else np.zeros(2)
    return Trade(front, places, dims, cloud, span)


def pareto(ax: Axes, panel: Panel) -> list[Artist]:
    view, names, goals = panel.view, panel.chart.of, panel.chart.goals or USUAL_GOALS
    trade = _trade(view, names, goals)
    for axis, name, goal in zip((ax.xaxis, ax.yaxis), names, goals, strict=True):
        better = "higher" if goal == "max" else "lower"
        axis.set_label_text(style.literal(f"{labels.label(view, name)}; {better} is better"))
    if not len(trade.front):
        ax.text(0.5, 0.5, f"No point is {view.passing}", ha="center", transform=ax.transAxes)
        return []
    ax.margins(0.07)
    front = style.line_style(0)
    if not all(pixels.is_continuous(view, dim) for dim in trade.dims):
        front |= {"linestyle": "none", "marker": "s", "markersize": 5}
    handles: list[Artist] = [
        *ax.plot(*trade.cloud.T, ".", color="#a8a8a8", markersize=5, label=view.passing),
        *ax.plot(*trade.front.T, **front, label="Pareto front"),
    ]
    for name, spread in zip(names, trade.span, strict=True):
        if spread == 0 and len(trade.cloud) > 1 and not panel.facet:
            panel.notes.append(
                f"every {view.passing} point has the same {labels.symbol(view, name)}"
            )
    plane.marks(ax, panel)
    return handles + _mark_points(ax, panel, trade)


def _mark_points(ax: Axes, panel: Panel, trade: Trade) -> list[Artist]:
    """Numbers the best designs by rank, and letters some other points of the front.

    A mark on the front is square. The legend says where each is, and what is doubtful about it.
    """
    lines = LEGEND_LINES // 3 if panel.inches else LEGEND_LINES
    most = min(MOST_NAMED, max(2, lines // max(len(trade.dims), 1)))
    ranked = _ranked(panel, trade, min(MOST_RANKED, most // 2 + 1))
    lettered = _lettered(panel, trade, ranked, most - len(ranked))
    handles: list[Artist] = []
    size = 1.45 * style.small()
    for mark in ranked:
        shape = "s" if (trade.front == mark.point).all(axis=1).any() else "o"
        ax.plot(*mark.point, shape, color=plane.RANKED, markeredgecolor=style.INK, markersize=size)
        handles.append(_labelled(ax, mark, style.INK, f"rank {mark.symbol}: "))
    for mark in lettered:
        ax.plot(*mark.point, "s", color=style.line_style(0)["color"], markersize=size)
        handles.append(_labelled(ax, mark, "white"))
    used = "".join(mark.doubts for mark in ranked + lettered)
    return handles + [_entry("", f"{sign} {FOOTNOTES[sign]}") for sign in FOOTNOTES if sign in used]


def _ranked(panel: Panel, trade: Trade, most: int) -> list[Mark]:
    """Marks the first ranks that the chart holds, but none that would hide a better one."""
    view, found = panel.view, list[Mark]()
    doubts_by_rank = labels.marks(view.ds)[:most] if panel.marks_best else []
    for rank, doubts in enumerate(doubts_by_rank, 1):
        if not view.best_position(rank):
            continue
        point = np.array([view.at_rank(name, rank) for name in panel.chart.of])
        if np.isfinite(point).all() and _is_apart(trade, point, [mark.point for mark in found]):
            signs = "".join(sign for sign, words in FOOTNOTES.items() if words in doubts)
            place = labels.ranked_place(view, rank).items()
            words = [f"{labels.symbol(view, dim)} = {value}" for dim, value in place]
            found.append(Mark(str(rank), point, words, signs))
    return found


def _lettered(panel: Panel, trade: Trade, ranked: list[Mark], most: int) -> list[Mark]:
    """Marks points from all along the front, where there is space beside the other marks."""
    view, taken, rows = panel.view, [mark.point for mark in ranked], list[int]()
    for row, point in enumerate(trade.front):
        if _is_apart(trade, point, [*taken, *trade.front[rows[-1:]]]):
            rows.append(row)
    spread = np.linspace(0, len(rows) - 1, min(len(rows), most))
    found = []
    for letter, row in zip(ascii_uppercase, (rows[round(n)] for n in spread), strict=False):
        place = dict(zip(trade.dims, trade.places[row].tolist(), strict=True))
        words = [labels.describe(view, dim, position) for dim, position in place.items()]
        found.append(Mark(letter, trade.front[row], words, _doubts(view, panel.chart.of, place)))
    return found


def _labelled(ax: Axes, mark: Mark, colour: str, start: str = "") -> Artist:
    """Writes a mark's symbol and its footnotes on the chart, and returns its legend entry."""
    x, y = mark.point
    ax.text(x, y, mark.symbol, color=colour, size=style.small(), ha="center", va="center_baseline")
    ax.annotate(mark.doubts, (x, y), (8, 4), textcoords="offset points", size=style.small())
    place = "\n".join(mark.place) or "the one point"
    return _entry(
        rf"$\mathrm{{{mark.symbol}}}$", style.literal(f"{start}{place} {mark.doubts}".rstrip())
    )


def _entry(marker: str, label: str) -> Artist:
    return Line2D(
        [], [], linestyle="none", marker=marker, color=rcParams["text.color"], mew=0, label=label
    )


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


def _is_apart(trade: Trade, point: Array, others: list[Array]) -> bool:
    """Says whether a mark at this point would be clear of marks at the others."""
    span = np.where(trade.span > 0, trade.span, 1)
    return all(np.hypot(*((point - other) / span)) > LEAST_APART for other in others)
