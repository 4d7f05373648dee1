"""Fills the report's template."""

import json
from dataclasses import dataclass
from itertools import accumulate
from math import isfinite

from sweep.charts.gallery import Picture
from sweep.config.catalogue import CAUTION
from sweep.report import tables
from sweep.report.design import Design
from sweep.report.explorer import Explorer, explorer
from sweep.report.tables import Names, TextTable
from sweep.report.templates import template
from sweep.results import dataset, labels
from sweep.results.summary import Answer, Summary, answer, summary_of
from sweep.results.view import View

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
    limits = {name: _limit(view, name) for name in view.require}
    chart_cautions = [caution for picture in pictures for caution in picture.cautions]
    ranked = tables.best(ds, Names.LONG)
    return Content(
        title=ds.attrs["title"],
        summary=summary,
        answer=answer(view, summary),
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


def _limit(view: View, name: str) -> str:
    """Words one of the user's limits, as in "gain ≥ 2 dBic"."""
    long_name, limit = labels.long_name(view, name), view.require[name]
    if view.dtype(name).kind == "b":
        return f"{long_name}: {labels.text(bool(limit.low))}"
    low, high = (labels.measure(float(bound), labels.unit(view, name)) for bound in limit)
    if isfinite(limit.low) and isfinite(limit.high):
        return f"{long_name} from {low} to {high}"
    return f"{long_name} ≥ {low}" if isfinite(limit.low) else f"{long_name} ≤ {high}"
