"""Draws how much each axis matters to a quantity."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sweep.charts import style
from sweep.charts.panel import Panel
from sweep.common.errors import Invalid
from sweep.results import labels
from sweep.results.influence import indices

BAR = 0.38  # of the distance between two axes' rows
INDICES = {"first_order": "alone (first order)", "total": "with the others (total)"}


def influence(ax: Axes, panel: Panel) -> list[Artist]:
    view, (of,) = panel.view, panel.chart.of
    try:
        table = 100 * indices(view, of).sort_values("total", ascending=False, kind="stable")
        why_not = "It does not vary." if table.empty or table.isna().any(axis=None) else ""
    except Invalid:  # which is found only by computing, when a run's charts are past refusing
        why_not = "It is not a number at every point."
    if why_not:
        ax.text(0.5, 0.5, f"There are no indices. {why_not}", ha="center", transform=ax.transAxes)
        ax.set_axis_off()
        return []
    rows = np.arange(len(table))
    names = [style.literal(labels.long_name(view, dim)) for dim in table.index]
    ax.set(xlim=(0, 115), xticks=range(0, 101, 20), ylim=(len(table) - 0.4, -0.6))
    ax.set_xlabel(style.literal(f"share of the variance of {labels.symbol(view, of)} (%)"))
    ax.set_yticks(rows, names)
    ax.grid(False, axis="y")
    handles: list[Artist] = []
    for number, (column, words) in enumerate(INDICES.items()):
        colour, hatch = style.line_style(number)["color"], "////" * number
        look = style.Look("white" if hatch else colour, hatch, ink=colour)
        bars = ax.barh(
            rows + (number - 0.5) * BAR,
            table[column],
            BAR,
            color=look.fill,
            edgecolor=colour,
            hatch=hatch,
        )
        ax.bar_label(bars, fmt=_percent, padding=3, fontsize=style.small())
        handles.append(style.swatch(words, look))
    return handles


def _percent(share: float) -> str:
    return "< 0.1" if 0 < share < 0.1 else f"{share:.1f}"
