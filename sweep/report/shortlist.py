"""Fills the report of `sweep find`."""

from sweep.antenna.design import Antenna
from sweep.antenna.figures import drawing, pictures, polar
from sweep.antenna.finding import wording
from sweep.antenna.finding.answer import Answer
from sweep.antenna.text import explain
from sweep.charts import style
from sweep.config.catalogue import CAUTION
from sweep.report import trade_off
from sweep.report.design import DPI, RESPONSE_INCHES
from sweep.report.templates import template
from sweep.search.wording import band_text


def render(answer: Answer, config_name: str) -> str:
    """Returns the HTML for an answer that has a winner. `config_name` is its config's file."""
    antenna = answer.options[0].antenna
    charts = {each.title: trade_off.draw(answer, each) for each in trade_off.TRADE_OFFS}
    axial_ratio = pictures.response(antenna, {"predicted": antenna.curves()})["axial-ratio"]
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
    return style.render(polar.chart(antenna, {"predicted": antenna.pattern()}), "png", DPI)
