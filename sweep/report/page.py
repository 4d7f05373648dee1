"""Writes a stored result's charts and its report."""

from dataclasses import asdict, replace
from pathlib import Path

import xarray as xr

from sweep.charts import gallery
from sweep.charts.panel import panels
from sweep.common import caller, own_files
from sweep.common.errors import ConfigError, Invalid
from sweep.config import schema
from sweep.config.schema import ChartRequest, usual_kind
from sweep.report import content
from sweep.report.design import best_design
from sweep.report.files import CHARTS, REPORT
from sweep.results.dataset import with_small_variables_read
from sweep.results.view import View


def publish(ds: xr.Dataset, folder: Path, file_format: str | None = None) -> list[Path]:
    """Writes the charts and the report, and returns the charts' files.

    They replace the last set of charts, unless `file_format` is given.
    """
    ds = with_small_variables_read(ds)
    view = View(ds)
    added = own_files.find(folder / CHARTS, own_files.ADDED)
    pictures = gallery.draw(gallery.stored_charts(view), file_format, taken=added)
    report = content.render(view, pictures, best_design(ds, folder))
    charts = {picture.name: picture.content for picture in pictures}
    own_files.write(folder / CHARTS, charts, own_files.DRAWN, adds=file_format is not None)
    own_files.write(folder, {REPORT: report.encode()}, own_files.OF_REPORT)
    return [folder / CHARTS / name for name in charts]


def add_chart(ds: xr.Dataset, request: ChartRequest, folder: Path, file_format: str | None) -> Path:
    """Draws one more chart. Without a `kind`, the number of quantities in `of` chooses one."""
    view = View(with_small_variables_read(ds))
    if request.kind is None:
        request = replace(request, kind=usual_kind(len(request.of or ())).name)
    try:
        chart = schema.validate(schema.Chart, asdict(request))
        parts = panels(view, chart)
    except Invalid as invalid:
        key = str(invalid.path[0]) if invalid.path else "axes"
        raise ConfigError(f"{caller.argument(key)}: {invalid}") from None
    charts = folder / CHARTS
    (picture,) = gallery.draw([parts], file_format, taken=(file.name for file in charts.glob("*")))
    own_files.write(charts, {picture.name: picture.content}, own_files.ADDED, adds=True)
    return charts / picture.name
