"""Saves the charts of a run as files: those that its config names, or else the default ones."""

import json
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path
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
    file: Path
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


def _file(folder: Path, panel: Panel, file_format: str | None, taken: set[Path]) -> Path:
    chart = panel.chart
    words = [chart.kind, *chart.of, *panel.axes]
    if chart.fold is not FoldRule.ANY:
        words.append(chart.fold)
    stem, suffix = slug("-".join(words)), file_format or chart.format
    names = chain([f"{stem}.{suffix}"], (f"{stem}-{n}.{suffix}" for n in count(2)))
    return next(folder / name for name in names if folder / name not in taken)


def save(
    charts: Sequence[list[Panel]],
    folder: Path,
    file_format: str | None,
    keep_existing: bool = False,
) -> list[Picture]:
    folder.mkdir(exist_ok=True)
    taken = set(folder.iterdir() if keep_existing else ())
    pictures = []
    for parts in charts:
        for caution in cautions(parts[0].chart):
            warn(caution)
        file = _file(folder, parts[0], file_format, taken)
        taken.add(file)
        for panel in parts:
            panel.marks_best, panel.passing_in_run = True, _passing_in_run(panel.view)
            figure.turn_long_names_up(panel)
        with style.own_settings():
            axes = figure.new_axes(parts)
            figure.draw(parts, axes)
        drawn = axes[0].get_figure(root=True)
        assert drawn
        content = style.save(drawn, file)
        png = content if file.suffix == ".png" else style.render(drawn, "png")
        pictures.append(Picture(figure.title(parts[0]), file, png, cautions(parts[0].chart)))
    return pictures
