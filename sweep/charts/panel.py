"""Settles what a chart shows: its axes, and what happens to the other ones."""

import json
from collections import ChainMap
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from math import isfinite, log10
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from sweep.common import limits, units
from sweep.common.caller import listed
from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.config import schema, shorthands
from sweep.config.checks import is_cost
from sweep.config.schema import KINDS, Chart, FoldRule, Kind, UsualAxes
from sweep.model.parameters import NAMES, PARAMETERS
from sweep.model.plan import Plan
from sweep.results import dataset, labels, pixels
from sweep.results.view import IN_RANGE, Derived, View

MOST_SUGGESTED = 30
LEAST_SIDE, MOST_SIDE = 30, 500  # of a figure, in mm
_FOLD_WORDS = {FoldRule.ANY: "for some", FoldRule.ALL: "for every", FoldRule.SHARE: "as a share of"}
_USUAL_VALUES = {"vswr": 2, "x": 1, "split_factor": 1.5}
_PAPERS_PLANE = ["vswr", "x"]
# The parameters that a chart's heading names even where they have just one value.
_INFORMATIVE = ("laminate", "eps_r", "h_over_lambda0", "thickness", "frequency", "vswr", "x")

Coordinate = TypeVar("Coordinate")


@dataclass
class Panel:
    """Describes one set of matplotlib axes. Its view holds only what is drawn or folded."""

    chart: Chart
    view: View
    axes: list[str]
    fixed: list[str]
    facet: str = ""
    # For each label, its place along each of `sides`. On an axis of names, that is from 0 to 1.
    marks: dict[str, list[float]] = field(default_factory=dict)
    inches: tuple[float, float] | None = None  # of the figure, if the chart has a `size`
    notes: list[str] = field(default_factory=list)  # for the heading; drawing may add some
    # The rest is known only of a stored run, and not of a Dataset that may have been cut or lazy.
    marks_best: bool = False
    passing_in_run: int = 0
    is_sideways: bool = False  # its one axis runs up the side

    @property
    def directions(self) -> tuple[Literal["x", "y"], Literal["x", "y"]]:
        """Gives the direction of the first axis, and then the other."""
        return ("y", "x") if self.is_sideways else ("x", "y")

    def as_xy(self, along: Coordinate, across: Coordinate) -> tuple[Coordinate, Coordinate]:
        """Orders something along the first axis, and something across it, as x and y."""
        return (across, along) if self.is_sideways else (along, across)

    @property
    def kind(self) -> Kind:
        return KINDS[self.chart.kind]

    @property
    def sides(self) -> list[str]:
        """Names what lies along the chart's first axis, and then along its second."""
        if self.chart.kind == "feed_locus":
            return ["feed_x", "feed_y"]
        return [*self.axes[: self.kind.laid_axes], *self.chart.of][:2]

    @property
    def fold(self) -> FoldRule:
        """Returns the chart's fold rule, or ANY in place of a share, which a hatch cannot show."""
        if self.chart.fold is FoldRule.SHARE and not self.kind.shows_verdict:
            return FoldRule.ANY
        return self.chart.fold

    @property
    def shading(self) -> list[str]:
        """Names the booleans that are drawn as hatches over a quantity."""
        return [self.view.passing, IN_RANGE] if self.view.knows(IN_RANGE) else [self.view.passing]

    @property
    def context(self) -> str:
        """Words the line under the title, which says what is fixed and what is folded."""
        parts = [", ".join(self.fixed)] if self.fixed else []
        folded = [dim for dim in self.view.dims(self.view.passing) if dim not in self.axes]
        if folded and self.axes:
            names = ", ".join(labels.symbol(self.view, dim) for dim in folded)
            parts.append(f"{self.view.passing} {_FOLD_WORDS[self.fold]} {names}")
        return "; ".join(parts + self.notes)

    @property
    def crowded_names(self) -> list[str]:
        """Lists the drawn axes that have more names than pixels."""
        named = [dim for dim in self.axes[: self.kind.laid_axes] if not self.view.is_numeric(dim)]
        return [dim for dim in named if self.view.sizes[dim] > pixels.PIXELS]

    def sample_names(self, through: Mapping[str, int]) -> None:
        """Keeps one name for each pixel, so that none is drawn with its neighbours' verdict."""
        sizes = dict(self.view.sizes)
        for dim in self.crowded_names:
            name = labels.symbol(self.view, dim)
            self.notes.append(f"{pixels.PIXELS} of the {sizes[dim]:,} values of {name}")
            sizes[dim] = pixels.PIXELS
        self.view = pixels.sampled(self.view, sizes, through)


def panels(view: View, chart: Chart, also_at: Mapping[str, int] | None = None) -> list[Panel]:
    """Returns one panel, or one for each facet. It computes nothing, and may raise `Invalid`.

    `also_at` fixes more axes than the chart's own `at`, by position.
    """
    if empty := [dim for dim, size in view.sizes.items() if not size]:
        raise Invalid(f"no value of {listed(empty)} is left to draw. Select at least one.")
    _check_subject(view, chart)
    needed = {dim for name in chart.of for dim in view.dims(name)}
    at = _positions(view, chart) | dict(also_at or {})
    taken = [*at, chart.facet] if chart.facet else [*at]
    axes = _axes(view, chart, needed, taken)
    if chart.facet:
        _check_facet(view, chart.facet)
    named = [*axes, *taken]
    if len(set(named)) < len(named):
        raise Invalid("an axis is named twice among `axes`, `at` and `facet`. Keep it in one.")
    fixed = []
    if axes:
        at |= {d: _usual_position(view, d) for d in view.sizes if d in needed and d not in named}
        fixed = _scalars(view)
    fixed += [labels.describe(view, dim, position) for dim, position in at.items()]
    if dim := chart.facet:
        found = [
            Panel(chart, view.select(at | {dim: n}), axes, fixed, labels.describe(view, dim, n))
            for n in range(view.sizes[dim])
        ]
    else:
        found = [Panel(chart, view.select(at), axes, fixed)]
    for panel in found:
        panel.marks, panel.inches = _marks(view, panel), _inches(chart.size)
    return found


def _inches(size: object) -> tuple[float, float] | None:
    if size is None:
        return None
    advice = f"Give width by height, each {LEAST_SIDE} to {MOST_SIDE} mm, such as 85 x 65 mm."
    try:
        width, height = (units.read(side, units.LENGTH) for side in shorthands.split_sides(size))
    except Invalid:
        raise Invalid(f"{shown(size)} is not a size. {advice}", "size") from None
    if not all(LEAST_SIDE <= side <= MOST_SIDE for side in (width, height)):
        raise Invalid(f"{shown(size)} is out of range. {advice}", "size")
    return float(width) / 25.4, float(height) / 25.4


def cautions(chart: Chart) -> list[str]:
    if chart.goals or chart.kind != "pareto":
        return []
    if not (costs := list(filter(is_cost, chart.of))):
        return []
    meant = ["min" if name in costs else "max" for name in chart.of]
    return [
        f"The Pareto chart takes the highest {listed(costs)} as best, though less is better. "
        f"Set its goals to {', '.join(meant)}, or to max, max if that is what you want."
    ]


def focus(view: View) -> dict[str, int]:
    """Returns the point that a slice passes through: the best, or else the first chart's."""
    point = {dim: _usual_position(view, dim) for dim in view.sizes}
    for chart in (json.loads(view.ds.attrs["charts"]) or [])[:1]:
        for dim, written in ChainMap(chart["at"], *chart.get("marks", {}).values()).items():
            with suppress(Invalid):  # it is off what is left of the axis
                point |= {dim: _position(view, dim, written)} if dim in point else {}
    return view.best_position() or point


def _usual_position(view: View, dim: str) -> int:
    if dim in _USUAL_VALUES:
        return pixels.nearest(view.ds[dim].values, _USUAL_VALUES[dim])
    return int(pixels.order(view, dim)[view.sizes[dim] // 2])


def usual_axes(
    view: View, rule: UsualAxes, needed: Collection[str] = (), taken: Collection[str] = ()
) -> list[str]:
    """Lists the axes to draw, best first. `needed` are those that the quantity depends on."""
    if rule is UsualAxes.OF_THE_VERDICT:
        needed = view.dims(view.passing)
    free = [dim for dim in view.sizes if dim not in taken]
    axes = [dim for dim in free if dim in needed] or free
    if rule is UsualAxes.OF_THE_VERDICT and set(_PAPERS_PLANE) <= set(axes):
        return list(_PAPERS_PLANE)
    if rule is UsualAxes.LONGEST_FIRST:
        return sorted(axes, key=lambda dim: -view.sizes[dim])
    return axes


def _check_subject(view: View, chart: Chart) -> None:
    kind = KINDS[chart.kind]
    if len(chart.of) < kind.quantities or (len(chart.of) > kind.quantities and not kind.takes_more):
        count = ("no quantity", "one quantity", "two quantities", "three or more")[kind.quantities]
        raise Invalid(f"a {kind.name} chart takes {count} in `of`. Correct it.", "of")
    try:
        for name in chart.of:
            view.dims(name)
    except Invalid as invalid:
        raise Invalid(str(invalid), "of") from None
    if kind.needs_design and not view.is_design:
        raise Invalid(
            f"a {kind.name} chart belongs to a design, not an existing patch. Remove it.", "kind"
        )
    if chart.marks and kind.name in ("influence", "parallel"):
        raise Invalid("this kind of chart has no place to mark. Remove them.", "marks")
    if kind.shows_verdict and isinstance(view, Derived) and not view.verdicts:
        raise Invalid("this derived Dataset has no true/false `feasible` or `acceptable`. Add one.")
    for value in chart.x:
        PARAMETERS["x"].read(value)


def _check_axis(view: View, dim: str, key: str) -> None:
    if dim not in view.sizes:
        remedy = "Make it a list or a range." if dim in NAMES else suggestion(dim, view.sizes)
        raise Invalid(f"{shown(dim)} is not an axis of this sweep. {remedy}", key)


def _check_facet(view: View, dim: str) -> None:
    _check_axis(view, dim, "facet")
    if view.sizes[dim] > limits.FACETS:
        raise Invalid(
            f"{dim} has more values than the limit of {limits.FACETS} facets. Use `at`.", "facet"
        )


def _axes(view: View, chart: Chart, needed: set[str], taken: list[str]) -> list[str]:
    kind = KINDS[chart.kind]
    for dim in chart.axes:
        _check_axis(view, dim, "axes")
    axes = chart.axes or usual_axes(view, kind.usual_axes, needed, taken)[: max(kind.axes)]
    if not chart.axes and len(axes) < min(kind.axes):  # the quantity varies along too few
        axes += [dim for dim in view.sizes if dim not in (*axes, *taken)][:1]
    if len(axes) not in kind.axes:
        count = " or ".join(map(str, kind.axes))
        raise Invalid(
            f"a {kind.name} chart takes {count} axes, and has {len(axes)}. Correct `axes`.", "axes"
        )
    return axes


def _positions(view: View, chart: Chart) -> dict[str, int]:
    """Returns the position at which the chart's `at` fixes each axis."""
    positions = {}
    for dim, written in chart.at.items():
        if dim in NAMES and dim not in view.sizes:
            continue  # a scalar parameter is fixed already
        _check_axis(view, dim, "at")
        try:
            positions[dim] = _position(view, dim, written)
        except Invalid as invalid:
            raise Invalid(str(invalid), "at", dim) from None
    return positions


def _position(view: View, dim: str, written: object) -> int:
    """Finds the nearest point of a numeric axis, or the named point of any other."""
    values = view.ds[dim].values
    if view.has_both_sides(dim):
        return _position_of_ground(view, written)
    if not view.is_numeric(dim):
        names = list(map(str, values))
        for position, name in enumerate(names):
            if plain_name(name) == plain_name(written):
                return position
        remedy = suggestion(str(written), names[:MOST_SUGGESTED])
        raise Invalid(f"{shown(written)} is not on this axis. {remedy}")
    wanted = _number(view, dim, written)
    if not values.min() <= wanted <= values.max():
        raise Invalid(
            f"{wanted:g} is off this axis. Choose from {values.min():g} to {values.max():g}."
        )
    return pixels.nearest(values, wanted)


def _number(view: View, name: str, written: object) -> float:
    if name in PARAMETERS:
        return float(PARAMETERS[name].read(written))
    unit = "" if name == "feed_x" else labels.unit(view, name)
    return float(units.read(str(written).removesuffix(unit), units.PLAIN))


def _marks(whole: View, panel: Panel) -> dict[str, list[float]]:
    """Places the marks that belong on a panel: not those of another slice, or beyond its axes."""
    places = {}
    for label, point in panel.chart.marks.items():
        if missing := [name for name in panel.sides if name not in point]:
            raise Invalid(f"this mark needs a value of {listed(missing)}. Add it.", "marks", label)
        found = {}
        for name, written in point.items():
            try:
                found[name] = _coordinate(whole, name, written)
            except Invalid as invalid:
                raise Invalid(str(invalid), "marks", label, name) from None
        if all(_holds(whole, panel.view, name, value) for name, value in found.items()):
            places[label] = [found[name] for name in panel.sides]
    return places


def _coordinate(view: View, name: str, written: object) -> float:
    """Reads one of a mark's values: a number, or a name's share of the way along its axis."""
    if name in view.sizes and not view.is_numeric(name):
        return _position(view, name, written) / max(view.sizes[name] - 1, 1)
    return _number(view, name, written)


def _holds(whole: View, part: View, name: str, value: float) -> bool:
    """Says whether a part of the sweep reaches a mark's value. It does for any quantity's."""
    if name not in part.ds.coords:
        return True
    if name in whole.sizes and not whole.is_numeric(name):
        return name in part.sizes or value == _coordinate(whole, name, part.ds[name].item())
    values = part.ds[name].values
    return bool(values.min() <= value <= values.max() or np.isclose(values, value).any())


def _position_of_ground(view: View, written: object) -> int:
    """Finds a ground in a list of rectangles. One side finds the squarest that has it along x."""
    x, y = (float(PARAMETERS["ground"].read(side)) for side in shorthands.split_sides(written))
    along_x, along_y = (view.plan.study.inputs[side].values for side in ("ground", "ground_y"))
    is_match = (along_x == x) & ((along_y == y) | (not shorthands.has_both_sides(written)))
    if not len(matches := np.flatnonzero(is_match)):
        names = labels.ticks(view, "ground", slice(MOST_SUGGESTED))
        raise Invalid(f"{shown(written)} is not on this axis. Choose from {listed(names)}.")
    return int(matches[pixels.nearest(along_y[matches], y)])


def _scalars(view: View) -> list[str]:
    given = {name: view.ds[name] for name in _INFORMATIVE if name in view.ds.coords}
    return [
        f"{labels.symbol(view, name)} = {labels.measure(scalar.item(), labels.units(scalar.attrs))}"
        for name, scalar in given.items()
        if not scalar.ndim
    ]


def check(plan: Plan) -> None:
    """Refuses a chart that cannot be drawn, before the sweep runs.

    A chart that only a `--set` has made impossible is left out instead.
    """
    study, schedule = plan.study, plan.schedule
    if not study.charts:
        return
    empty = {
        n: np.broadcast_to(np.zeros((), v.dtype), schedule.shape(n))
        for n, v in schedule.variables.items()
    }
    view, kept = View(dataset.label(plan, empty)), []
    for number, written in enumerate(study.charts):
        chart = schema.validate(Chart, written)
        try:
            panels(view, chart)
            kept.append(written)
        except Invalid as invalid:
            named = [*chart.axes, *chart.at, chart.facet or ""]
            if not any(study.document.is_overridden("parameters", name) for name in named):
                raise study.document.error(str(invalid), "charts", number, *invalid.path) from None
            study.notes.append(f"Chart {number + 1} is left out after --set: {invalid}")
    study.charts = kept or None


# For each quantity that the specification bounds from above, the parameter that does it.
BOUNDED_BY = {
    "axial_ratio_db": "axial_ratio_limit_db",
    "band_axial_ratio_db": "axial_ratio_limit_db",
    "input_vswr": "vswr",
    "band_vswr": "vswr",
    "s11_db": "vswr",
}


class LimitLine(NamedTuple):
    level: float
    label: str
    dashes: str


def limit_lines(view: View, name: str) -> list[LimitLine]:
    unit = labels.unit(view, name)
    lines = []
    if name in view.require:
        for sign, bound in zip("≥≤", view.require[name], strict=True):
            if isfinite(bound):
                label = f"your limit: {sign} {labels.measure(bound, unit)}"
                lines.append(LimitLine(bound, label, "-"))
    level = _specified(view, name)
    if level is not None and level not in [line.level for line in lines]:
        lines.append(LimitLine(level, f"specification: ≤ {labels.measure(level, unit, 3)}", "--"))
    return lines


def _specified(view: View, name: str) -> float | None:
    """Returns the specification's limit, or None if there is none or it varies over the chart."""
    if name not in BOUNDED_BY or isinstance(view, Derived) or view.dims(BOUNDED_BY[name]):
        return None
    limit = float(view.read(BOUNDED_BY[name], []))
    if name != "s11_db":
        return limit
    return 20 * log10((limit - 1) / (limit + 1)) if limit > 1 else None
