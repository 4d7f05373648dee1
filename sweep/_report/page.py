"""Writes a stored result's charts and its report."""

import json
from base64 import b64encode
from itertools import accumulate
from pathlib import Path

import jinja2
import xarray as xr

from sweep._charts import gallery
from sweep._config.laminates import CAUTION
from sweep._report import tables
from sweep._report.explorer import explorer
from sweep._store.folder import write_text
from sweep._summary import Summary
from sweep._view import View

CHARTS, REPORT = "charts", "report.html"
DRAWN = ".drawn"  # lists the files that a new set of charts may remove
PICTURE_BYTES = 3_800_000  # with the explorer and the tables, this keeps the page under 10 MB
CONFIG_CHARACTERS = 50_000


def summary_of(ds: xr.Dataset) -> Summary:
    return Summary(**json.loads(ds.attrs["summary"]))


def publish(ds: xr.Dataset, folder: Path, file_format: str | None = None) -> list[Path]:
    """Returns the charts' files."""
    view = View(ds)
    pictures = gallery.save(view, gallery.stored_charts(view), folder / CHARTS, file_format)
    _remove_outdated(
        folder / CHARTS, {picture.file.name for picture in pictures}, file_format is None
    )
    write_text(folder / REPORT, _render(view, pictures))
    return [picture.file for picture in pictures]


def _remove_outdated(folder: Path, drawn: set[str], replace: bool) -> None:
    """Charts in another format add to the set; otherwise the new set replaces the old one."""
    listing = folder / DRAWN
    before = set(listing.read_text(encoding="utf-8").split()) if listing.exists() else set()
    for file in folder.iterdir():
        if replace and file.name in before - drawn:
            file.unlink()
    write_text(listing, "\n".join(sorted(drawn if replace else drawn | before)))


def _render(view: View, pictures: list[gallery.Picture]) -> str:
    ds, summary = view.ds, summary_of(view.ds)
    sizes = accumulate(len(picture.png) for picture in pictures)
    embedded = [p for p, size in zip(pictures, sizes, strict=True) if size <= PICTURE_BYTES]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("sweep", "_report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    warnings = (
        json.loads(ds.attrs["warnings"]) + summary.caution + [CAUTION] * ("laminate" in ds.coords)
    )
    return templates.get_template("report.html").render(
        attrs=ds.attrs,
        config=ds.attrs["config"][:CONFIG_CHARACTERS],
        versions=json.loads(ds.attrs["versions"]),
        summary=summary,
        warnings=warnings,
        limits=[limit.describe(name) for name, limit in view.require.items()],
        parameters=tables.parameters(ds),
        values=tables.single_values(ds),
        best=tables.best(ds),
        cases=tables.cases(ds),
        pictures=[(picture.title, b64encode(picture.png).decode()) for picture in embedded],
        pictures_left_out=len(pictures) - len(embedded),
        explorer=explorer(view),
    )
