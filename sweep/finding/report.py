"""Fills the report of `sweep find`, with a chart of what height and ground buy."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from sweep.charts import style
from sweep.config.catalogue import CAUTION
from sweep.fabrication.artwork import Artwork
from sweep.fabrication.feeds import layout_of
from sweep.finding import wording
from sweep.finding.answer import Answer
from sweep.finding.search.climb import Climb
from sweep.finding.search.request import GOALS, HEIGHT, MARGIN, MAX_SIZE, SIZE, Sides, band_text
from sweep.finding.search.space import CONSTRUCTIONS, row_count, spaces
from sweep.report.files import template
from sweep.report.page import Design
from sweep.results import summary

INCHES = (5.2, 4.2)  # small enough to be read on a phone
GAIN = GOALS["gain"].quantity
EASED = 1.2  # a size by this ratio, and another limit by as much of its scale


class TradeOff(NamedTuple):
    title: str
    cost: str
    cost_label: str
    benefit: str
    benefit_label: str


TRADE_OFFS = (
    TradeOff("What height buys", HEIGHT, "height allowed (mm)", MARGIN, "margin (± %)"),
    TradeOff("What ground buys", SIZE, "longer side allowed (mm)", GAIN, "realized gain (dBic)"),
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


def beyond(answer: Answer) -> dict[str, tuple[float, float]]:
    """Finds the widest margin and the highest gain, as asked and with each given limit eased."""
    asked, construction = answer.request, answer.options[0].chosen.space.construction
    asked = replace(asked, settings=replace(asked.settings, tolerances=False))
    requests = {"the limits as they are": asked}
    if asked.max_size != Sides():
        size = Sides(*(float(np.ceil(EASED * side)) for side in asked.max_size))
        requests[f"a ground of at most {size}"] = asked.changed(MAX_SIZE.name, size)
    for limit, bound in asked.limits:
        if limit.name in asked.bounds or limit.name in asked.held:
            step = (EASED - 1) * (bound if limit.quantity == HEIGHT else limit.scale)
            eased = limit.bound_for(bound + step if limit.is_upper else bound - step)
            requests[limit.words.format(eased, **asked.held)] = asked.changed(limit.name, eased)
    found = {}
    for words, request in requests.items() if len(requests) > 1 else ():
        for space in (space for space in spaces(request) if space.construction == construction):
            if row_count(passing := Climb(space, GOALS["margin"]).run().passing):
                found[words] = passing[MARGIN].max(), passing[GAIN].max()
    return found


def render(answer: Answer, config_name: str) -> str:
    """Returns the HTML for an answer that has a winner. `config_name` is its config's file."""
    antenna = answer.options[0].antenna
    return template("shortlist.html").render(
        title=f"An antenna for {band_text(answer.request.frequency, answer.request.band)}",
        answer=summary.Answer(wording.what_to_build(answer), [wording.reason(answer)], "good"),
        warnings=wording.cautions(answer),
        order=answer.goal.words,
        shortlist=list(zip(*wording.shortlist(answer), strict=True)),
        coverage=antenna.specification.coverage,
        searched=wording.searched(answer),
        design=Design.of(antenna, wording.build_rows(answer.options[0])),
        geometry=antenna.geometry,
        has_layout=layout_of(Artwork.of(antenna)).can_be_made(),
        beyond=beyond(answer),
        charts={each.title: style.render(draw(answer, each), "png") for each in TRADE_OFFS},
        tolerances=wording.tolerances(answer),
        laminate_caution=CAUTION,
        config_name=config_name,
    )
