"""Draws the charts of a run: those that its config names, or else the default ones."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import NamedTuple

from sweep.charts import defaults, figure, style
from sweep.charts.panel import Panel, cautions, panels
from sweep.common.errors import warn
from sweep.common.folders import slug
from sweep.config import schema
from sweep.config.chart_kinds import FoldRule
from sweep.config.schema import Chart
from sweep.results.summary.stored import summary_of
from sweep.results.views.view import View


class Picture(NamedTuple):
    title: str
    name: str  # of its file
    content: bytes  # of its file
    png: bytes
    cautions: list[str]


def stored_charts(view: View) -> list[list[Panel]]:
    """Returns the panels of each chart of a stored run."""
    written = json.loads(view.ds.attrs["charts"])
    if written is None:
        return defaults.charts(view)
    return [panels(view, schema.validate(Chart, chart)) for chart in written]


def _passing_in_run(view: View) -> int:
    summary = summary_of(view.ds)
    counted = summary.feasible if view.passing == "feasible" else summary.acceptable
    return counted or 0


def _name(panel: Panel, suffix: str, taken: set[str]) -> str:
    chart = panel.chart
    words = [chart.kind, *chart.of, *panel.axes]
    if chart.fold is not FoldRule.ANY:
        words.append(chart.fold)
    stem = slug("-".join(words))
    names = chain([f"{stem}.{suffix}"], (f"{stem}-{n}.{suffix}" for n in count(2)))
    return next(name for name in names if name not in taken)


def draw(
    charts: Sequence[list[Panel]], file_format: str | None = None, taken: Iterable[str] = ()
) -> list[Picture]:
    """Draws each chart, and gives it a file name that is not among those `taken`."""
    names = set(taken)
    pictures = []
    for parts in charts:
        for caution in cautions(parts[0].chart):
            warn(caution)
        suffix = file_format or parts[0].chart.format
        name = _name(parts[0], suffix, names)
        names.add(name)
        for panel in parts:
            panel.marks_best, panel.passing_in_run = True, _passing_in_run(panel.view)
            figure.turn_long_names_up(panel)
        with style.own_settings():
            axes = figure.new_axes(parts)
            figure.draw(parts, axes)
        drawn = axes[0].get_figure(root=True)
        assert drawn
        content = style.render(drawn, suffix)
        png = content if suffix == "png" else style.render(drawn, "png")
        pictures.append(
            Picture(figure.title(parts[0]), name, content, png, cautions(parts[0].chart))
        )
    return pictures
