"""Fills the report of `sweep find`, with a chart of what height and ground buy."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from sweep.antenna.design import Antenna
from sweep.charts import style
from sweep.config.catalogue import CAUTION
from sweep.designing import drawing, explain, plots
from sweep.finding import wording
from sweep.finding.answer import Answer
from sweep.finding.search.request import HEIGHT, MARGIN, SIZE, band_text
from sweep.finding.search.space import CONSTRUCTIONS
from sweep.report.files import template
from sweep.report.page import DPI, RESPONSE_INCHES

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


def render(answer: Answer, config_name: str) -> str:
    """Returns the HTML for an answer that has a winner. `config_name` is its config's file."""
    antenna = answer.options[0].antenna
    charts = {each.title: draw(answer, each) for each in TRADE_OFFS}
    axial_ratio = plots.response(antenna, {"predicted": antenna.curves()})["axial-ratio"]
    axial_ratio.set_size_inches(RESPONSE_INCHES)
    return template("shortlist.html").render(
        title=f"An antenna for {band_text(answer.request.frequency, answer.request.band)}",
        advice=wording.what_to_build(answer),
        reason=wording.reason(answer),
        cautions=wording.cautions(answer),
        order=answer.goal.words,
        shortlist=list(zip(*wording.shortlist(answer), strict=True)),
        coverage=antenna.specification.coverage,
        searched=wording.searched(answer),
        charts={title: style.render(figure, "png") for title, figure in charts.items()},
        drawing=style.render(drawing.draw(antenna), "png", DPI),
        axial_ratio=style.render(axial_ratio, "png", DPI),
        pattern=_pattern(antenna) if answer.request.pattern_figures else None,
        build=wording.build_rows(answer.options[0]),
        response=explain.response_rows(antenna),
        tolerances=wording.tolerances(answer),
        laminate_caution=CAUTION,
        config_name=config_name,
    )


def _pattern(antenna: Antenna) -> bytes:
    return style.render(plots.chart(antenna, {"predicted": antenna.pattern()}), "png", DPI)
