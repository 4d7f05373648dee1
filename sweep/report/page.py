"""Writes a stored result's charts and its report."""

import json
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import accumulate
from pathlib import Path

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
from sweep.report import tables
from sweep.report.explorer import Explorer, explorer
from sweep.report.files import CHARTS, REPORT, template
from sweep.report.tables import Names, TextTable
from sweep.results import dataset, labels
from sweep.results.dataset import with_small_variables_read
from sweep.results.summary import Answer, Summary, answer, summary_of
from sweep.results.view import View

RESPONSES = {"axial-ratio": "Axial ratio against frequency", "s11": "S11 against frequency"}
# Each of these pictures takes half the page's width.
DPI, RESPONSE_INCHES = 110, (7, 4)

Rows = list[tuple[str, str]]


@dataclass(frozen=True)
class Design:
    marks: list[str]  # what is doubtful about it
    build: Rows
    response: Rows
    drawing: bytes
    curves: dict[str, bytes]  # by title
    command: str


def best_design(ds: xr.Dataset, folder: Path) -> Design | None:
    """Returns the best design, or None if today's formulas would not give the one ranked."""
    if not (View(ds).is_current and labels.has_antennas(ds)):
        return None
    try:
        antenna = antenna_of(ds)
    except ConfigError:  # nothing was ranked, or nothing is acceptable
        return None
    if not antenna.is_buildable:
        return None
    figures = plots.response(antenna, {"predicted": antenna.curves()})
    for name in RESPONSES:
        figures[name].set_size_inches(RESPONSE_INCHES)
    titled = {title: figures[name] for name, title in RESPONSES.items()}
    titled["Radiation pattern"] = plots.chart(antenna, {"predicted": antenna.pattern()})
    return Design(
        marks=next(iter(labels.marks(ds)), []),
        build=[("Board", _board(antenna)), *explain.build_rows(antenna)],
        response=explain.response_rows(antenna),
        drawing=style.render(drawing.draw(antenna), "png", DPI),
        curves={title: style.render(figure, "png", DPI) for title, figure in titled.items()},
        command=labels.command(folder),
    )


def _board(antenna: Antenna) -> str:
    board, name = antenna.board, antenna.laminate.name
    figures = f"εr {board.eps_r:g}, tan δ {board.loss_tangent:g}"
    words = f"{labels.measure(board.thickness, 'mm', 4)} thick, {figures}"
    return f"{name}, {words}" if name else words


PICTURE_BYTES = 3_500_000  # with the rest, this keeps the page under 10 MB
CONFIG_CHARACTERS = 50_000
SIDE_BY_SIDE = 10  # best designs


@dataclass(frozen=True)
class Content:
    """Holds all that the template report.html can show. Each field is a name in the template."""

    title: str
    summary: Summary
    answer: Answer
    warnings: list[str]
    design: Design | None
    cautions: list[str]
    is_ranked: bool
    is_outdated: bool  # today's formulas would give other designs
    order: str
    ties: str
    ranked: TextTable
    first_ranked: TextTable | None  # with a column for each design
    pictures: list[Picture]
    pictures_left_out: int
    excluded: list[tuple[str, int]]  # each check, and the points that fail it
    values: TextTable
    cases: TextTable
    explorer: Explorer | None
    parameters: TextTable
    limits: list[str]
    q_model: str
    length_model: str
    criteria: str
    model_digest: str
    format_version: int
    versions: dict[str, str]
    config: str
    is_config_cut: bool


def render(view: View, pictures: list[Picture], design: Design | None) -> str:
    """Returns the report's HTML."""
    return template("report.html").render(vars(_content(view, pictures, design)))


def _content(view: View, pictures: list[Picture], design: Design | None) -> Content:
    ds, summary, config = view.ds, summary_of(view.ds), view.ds.attrs["config"]
    sizes = accumulate(len(picture.png) for picture in pictures)
    embedded = [p for p, size in zip(pictures, sizes, strict=True) if size <= PICTURE_BYTES]
    cautions = summary.caution + summary.assumptions
    if "laminate" in ds.coords:
        cautions.append(CAUTION)
    limits = {name: labels.limit(view, name) for name in view.require}
    chart_cautions = [caution for picture in pictures for caution in picture.cautions]
    ranked = tables.best(ds, Names.LONG)
    return Content(
        title=ds.attrs["title"],
        summary=summary,
        answer=answer(view, summary, partial(labels.symbol, view)),
        warnings=json.loads(ds.attrs["warnings"]) + chart_cautions,
        design=design,
        cautions=cautions,
        is_ranked="rank" in ds.dims,
        is_outdated=labels.has_antennas(ds) and not view.is_current,
        order=_order(view),
        ties=labels.ties(ds),
        ranked=ranked,
        first_ranked=ranked.turned(SIDE_BY_SIDE) if ranked.rows else None,
        pictures=embedded,
        pictures_left_out=len(pictures) - len(embedded),
        excluded=summary.excluded_by.labelled(limits),
        values=tables.single_values(ds, Names.LONG),
        cases=tables.cases(ds),
        explorer=explorer(view),
        parameters=tables.parameters(ds),
        limits=list(limits.values()),
        q_model=ds.attrs["q_model"],
        length_model=ds.attrs["length_model"],
        criteria=view.plan.study.settings.criteria,
        model_digest=ds.attrs["model"],
        format_version=ds.attrs["format_version"],
        versions=json.loads(ds.attrs["versions"]),
        config=config[:CONFIG_CHARACTERS],
        is_config_cut=len(config) > CONFIG_CHARACTERS,
    )


def _order(view: View) -> str:
    """Words the ranking, as in "highest realized gain first"."""
    best = dataset.best_of(view.ds)
    return labels.order(best, labels.long_name(view, best.by)) if best else ""


def publish(ds: xr.Dataset, folder: Path, file_format: str | None = None) -> list[Path]:
    """Writes the charts and the report, and returns the charts' files.

    They replace the last set of charts, unless `file_format` is given.
    """
    ds = with_small_variables_read(ds)
    view = View(ds)
    added = own_files.find(folder / CHARTS, own_files.ADDED)
    pictures = gallery.draw(gallery.stored_charts(view), file_format, taken=added)
    report = render(view, pictures, best_design(ds, folder))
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
