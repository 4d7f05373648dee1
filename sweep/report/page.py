"""Writes a stored result's charts and its report."""

from dataclasses import asdict, replace
from pathlib import Path

import xarray as xr

from sweep.charts import gallery
from sweep.charts.panel import panels
from sweep.common import caller
from sweep.common.errors import ConfigError, Invalid
from sweep.common.folders import write_text
from sweep.config import schema
from sweep.config.chart_kinds import ChartRequest, usual_kind
from sweep.report import content
from sweep.report.design import best_design
from sweep.report.files import ADDED, CHARTS, DRAWN, REPORT, relist
from sweep.results.dataset import with_small_variables_read
from sweep.results.views.view import View


def publish(ds: xr.Dataset, folder: Path, file_format: str | None = None) -> list[Path]:
    """Writes the charts and the report, and returns the charts' files.

    They replace the last set of charts, unless `file_format` is given.
    """
    ds = with_small_variables_read(ds)
    view = View(ds)
    pictures = gallery.save(gallery.stored_charts(view), folder / CHARTS, file_format)
    files = [picture.file for picture in pictures]
    relist(folder / CHARTS / DRAWN, files, remove_others=file_format is None)
    write_text(folder / REPORT, content.render(view, pictures, best_design(ds, folder)))
    return files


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
    (picture,) = gallery.save([parts], folder / CHARTS, file_format, keep_existing=True)
    relist(folder / CHARTS / ADDED, [picture.file], remove_others=False)
    return picture.file
