"""Writes a stored result's charts and its report."""

import json
from dataclasses import asdict, replace
from functools import partial
from importlib.util import find_spec
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from sweep.antenna.design import Antenna
from sweep.charts import gallery, style
from sweep.charts.gallery import Picture
from sweep.charts.panel import panels
from sweep.common import caller, own_files
from sweep.common.errors import ConfigError, Invalid
from sweep.config import schema
from sweep.config.catalogue import CAUTION
from sweep.config.schema import ChartRequest, usual_kind
from sweep.designing import drawing, explain, plots
from sweep.designing.request import antenna_of
from sweep.designing.wording import Rows
from sweep.model.study import MODEL
from sweep.report import tables
from sweep.report.files import CHARTS, REPORT, template
from sweep.report.tables import Names
from sweep.results import dataset, labels, pixels
from sweep.results.dataset import with_small_variables_read
from sweep.results.influence import indices
from sweep.results.summary import answer, summary_of
from sweep.results.view import Derived, View, has_lost_functions

RESPONSES = {"axial-ratio": "Axial ratio against frequency", "s11": "S11 against frequency"}
DPI, RESPONSE_INCHES = 110, (7, 4)  # each of a design's pictures takes half the page's width
PICTURE_BYTES = 2_800_000  # with the rest, this keeps the page under 10 MB
CONFIG_CHARACTERS = 50_000
SIDE_BY_SIDE = 10  # best designs
FINDING_NANOSECONDS = 2e8  # the most that one pass over the grid may take, just for a sentence


class Design(NamedTuple):
    """Holds what both reports show of an antenna."""

    build: Rows
    response: Rows
    drawing: bytes
    plots: dict[str, bytes]  # by title

    @classmethod
    def of(cls, antenna: Antenna, build: Rows) -> "Design":
        figures = plots.response(antenna, {"predicted": antenna.curves()})
        titled = {title: figures[name] for name, title in RESPONSES.items()}
        for figure in titled.values():
            figure.set_size_inches(RESPONSE_INCHES)
        titled["Radiation pattern"] = plots.chart(antenna, {"predicted": antenna.pattern()})
        pictures = {title: style.render(figure, "png", DPI) for title, figure in titled.items()}
        picture = style.render(drawing.draw(antenna), "png", DPI)
        return cls(build, explain.response_rows(antenna), picture, pictures)


def best_design(view: View) -> Design | None:
    """Returns the best design, or None if today's formulas would not give the one ranked."""
    if not (view.is_current and labels.has_antennas(view.ds)):
        return None
    try:
        antenna = antenna_of(view.ds)
    except ConfigError:  # nothing was ranked, or nothing is acceptable
        return None
    if not antenna.is_buildable:
        return None
    board, name = antenna.board, antenna.laminate.name
    thickness = labels.measure(board.thickness, "mm", 4)
    words = f"{thickness} thick, εr {board.eps_r:g}, tan δ {board.loss_tangent:g}"
    first = ("Board", f"{name}, {words}" if name else words)
    return Design.of(antenna, [first, *explain.build_rows(antenna)])


def _finding(view: View) -> dict[str, Any] | None:
    """Finds the VSWR limits from which some and all substrates are feasible, and what matters."""
    if labels.has_antennas(view.ds) or not (view.is_by_paper and view.is_current):
        return None
    view, least, feasible = view.bare(), MODEL + "feasible_vswr_min", MODEL + "feasible"
    if pixels.cost_of(view, [least, feasible], list(view.sizes))(view.sizes) > FINDING_NANOSECONDS:
        return None
    limits = [float(view.reduce(view.node(least), op)) for op in ("min", "max")]
    total = indices(view, feasible).total.dropna().sort_values(ascending=False)
    return {"vswr": limits, "totals": {labels.symbol(view, dim): v for dim, v in total.items()}}


def _explorer(view: View) -> dict[str, Any] | None:
    if len(view.sizes) < 2 or not find_spec("bokeh") or has_lost_functions(view.ds):
        return None
    from sweep.report import explorer

    return explorer.embedded(view)


def render(view: View, pictures: list[Picture], folder: Path) -> str:
    """Returns the report's HTML."""
    ds, summary = view.ds, summary_of(view.ds)
    sizes = accumulate(len(picture.png) for picture in pictures)
    embedded = [p for p, size in zip(pictures, sizes, strict=True) if size <= PICTURE_BYTES]
    limits = {name: labels.limit(view, name) for name in view.require}
    best, ranked = dataset.best_of(ds), tables.best(ds, Names.LONG)
    return template("report.html").render(
        title=ds.attrs["title"],
        answer=answer(view, summary, partial(labels.symbol, view)),
        warnings=json.loads(ds.attrs["warnings"]) + [c for p in pictures for c in p.cautions],
        finding=_finding(view),
        summary=summary,
        is_by_paper=view.is_by_paper,
        has_antennas=labels.has_antennas(ds),
        has_yield=labels.YIELD in ds or "yield_percent" in ds,
        design=best_design(view),
        doubts=next(iter(labels.marks(ds)), []),
        command=labels.command(folder),
        is_ranked="rank" in ds.dims,
        is_current=view.is_current,
        order=labels.order(best, labels.long_name(view, best.by)) if best else "",
        ties=labels.ties(ds),
        ranked=ranked,
        first_ranked=ranked.turned(SIDE_BY_SIDE) if ranked.rows else None,
        assumed=[*summary.caution, *summary.method, *summary.assumptions]
        + [CAUTION] * ("laminate" in ds.coords),
        excluded=summary.excluded_by.labelled(limits),
        pictures=embedded,
        pictures_left_out=len(pictures) - len(embedded),
        explorer=_explorer(view),
        lacks_bokeh=len(view.sizes) > 1 and not find_spec("bokeh"),
        values=tables.single_values(ds, Names.LONG),
        cases=tables.cases(ds),
        parameters=tables.parameters(ds),
        limits=list(limits.values()),
        attributes=ds.attrs,
        criteria=view.plan.study.settings.criteria,
        versions=json.loads(ds.attrs["versions"]),
        config=ds.attrs["config"][:CONFIG_CHARACTERS],
    )


def publish(ds: xr.Dataset, folder: Path, file_format: str | None = None) -> list[Path]:
    """Writes the charts and the report, and returns the charts' files.

    They replace the last set of charts, unless `file_format` is given.
    """
    ds = with_small_variables_read(ds)
    view = View(ds)
    added = own_files.find(folder / CHARTS, own_files.ADDED)
    pictures = gallery.draw(gallery.stored_charts(view), file_format, taken=added)
    report = render(view, pictures, folder)
    charts = {picture.name: picture.content for picture in pictures}
    own_files.write(folder / CHARTS, charts, own_files.DRAWN, adds=file_format is not None)
    own_files.write(folder, {REPORT: report.encode()}, own_files.OF_REPORT)
    return [folder / CHARTS / name for name in charts]


def add_chart(ds: xr.Dataset, request: ChartRequest, folder: Path, file_format: str | None) -> Path:
    """Draws one more chart. Without a `kind`, the number of quantities in `of` chooses one."""
    view = (Derived if has_lost_functions(ds) else View)(with_small_variables_read(ds))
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
