"""Draws what height and ground buy, for each construction that meets a request."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from sweep.antenna.finding.answer import Answer
from sweep.charts import style
from sweep.search.constructions import CONSTRUCTIONS
from sweep.search.goals import MARGIN
from sweep.search.limits import HEIGHT, SIZE

INCHES = (5.2, 4.2)  # small enough to be read on a phone


class TradeOff(NamedTuple):
    title: str
    cost: str
    cost_label: str
    benefit: str
    benefit_label: str


TRADE_OFFS = (
    TradeOff(
        "What height buys", HEIGHT, "height allowed (mm)", MARGIN, "margin in frequency (± %)"
    ),
    TradeOff(
        "What ground buys",
        SIZE,
        "longer side of the ground allowed (mm)",
        "realized_gain_dbic",
        "realized gain (dBic)",
    ),
)


@style.own_settings()
def draw(answer: Answer, trade_off: TradeOff) -> Figure:
    """Draws the most that was found within each cost, and marks the short list."""
    figure = Figure(figsize=INCHES, layout="constrained")
    ax = figure.add_subplot()
    passing = {climb.space.construction.name: climb.passing for climb in answer.climbs}
    most = max(passing[option.construction][trade_off.cost].max() for option in answer.options)
    for rank, option in enumerate(answer.options, 1):
        number = CONSTRUCTIONS.index(option.chosen.space.construction)
        antennas, look = passing[option.construction], style.line_style(number)
        order = np.argsort(antennas[trade_off.cost])
        costs = np.append(antennas[trade_off.cost][order], most)
        benefits = np.maximum.accumulate(antennas[trade_off.benefit][order])
        ax.step(costs, np.append(benefits, benefits[-1]), where="post", **look)
        ax.plot(
            option.chosen.values[trade_off.cost],
            option.chosen.values[trade_off.benefit],
            **look,
            marker=style.MARKERS[number],
            markersize=6 + 3 * rank,  # so that none hides another
            markerfacecolor="none",
            markeredgewidth=1.6,
            label=f"{rank}  {option.construction}",
        )
    ax.set(xlabel=trade_off.cost_label, ylabel=trade_off.benefit_label)
    ax.ticklabel_format(useOffset=False)
    ax.margins(0.07)
    ax.grid(color=style.GRID, linewidth=0.6)
    style.heading(ax, trade_off.title, "Lines: the most that was found. Marks: the short list.")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, handlelength=4)
    return figure
