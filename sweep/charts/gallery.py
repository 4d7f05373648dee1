"""Draws the charts of a run: those that its config names, or else the default ones.

Each has a budget. Within it a chart visits every point; beyond it, it shows a slice or a sample
through the best design, and says so.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from math import prod
from typing import NamedTuple

from matplotlib import rc_context

from sweep.charts import figure, style
from sweep.charts.panel import Panel, cautions, focus, panels, usual_axes
from sweep.common.errors import warn
from sweep.common.folders import slug
from sweep.config import schema
from sweep.config.schema import Chart, FoldRule, UsualAxes
from sweep.results import dataset, pixels
from sweep.results.summary import summary_of
from sweep.results.view import Derived, View, has_lost_functions

VERDICT_NANOSECONDS, QUANTITY_NANOSECONDS = 5e8, 2e8
FEW_QUANTITIES, MOST_QUANTITIES = 2, 6
PRINT_DPI = 400  # of a chart that has a `size`
MOST_AS_CURVES = 6  # values of the shorter axis; with more, a quantity is drawn as a map


def charts(view: View) -> list[list[Panel]]:
    chosen = []
    if len(sampled := dataset.sampled_inputs(view.ds)) > 1:
        shown = [*sampled, *(dim for dim in view.sizes if view.is_numeric(dim))]
        chosen.append(_panel(view, {}, kind="scatter", of=shown[:2]))
        chosen += [_panel(view, {}, kind="parallel", of=shown)] if shown[2:] else []
        return [[panel] for panel in chosen]
    if view.sizes and (view.is_design or view.require or view.judges_antennas):
        chosen.append(_verdict(view))
    lean, names = pixels.without_large_quantities(view), quantities_asked_for(view)
    # Reductions say what their user wants to see. Without any, the usual quantities fill up.
    wants_more = not _reductions(view) and (len(names) < FEW_QUANTITIES or not view.is_design)
    if _turns_on_the_specification(view):
        names = list(dict.fromkeys([*names[:1], *filter(view.dims, specified(view)), *names]))
    if wants_more:
        names += [name for name in usual_quantities(view) if name not in names and view.dims(name)]
    chosen += [_quantity(lean, name, _longest_axes(view, name)) for name in names[:MOST_QUANTITIES]]
    if wants_more and view.is_by_paper and "x" in view.sizes and "aspect_ratio" not in names:
        chosen.append(_quantity(lean, "aspect_ratio", ["x"]))
    if view.is_design and (not chosen or "feed_y" in view.ds.coords):
        chosen.append(_panel(view, {}, kind="feed_locus"))
    return [[panel] for panel in chosen]


def quantities_asked_for(view: View) -> list[str]:
    """Lists what was ranked, required or reduced, if it varies and is not a given parameter."""
    ranking = dataset.best_of(view.ds)
    judged = [ranking.by, *view.require] if ranking else list(view.require)
    given = {*view.sizes, *dataset.parameters_of(view.ds).values()}
    numbers = [name for name in judged if view.dtype(name).kind != "b" and name not in given]
    return [name for name in dict.fromkeys(numbers + _reductions(view)) if view.dims(name)]


def _reductions(view: View) -> list[str]:
    return [
        str(name)
        for name, variable in view.ds.data_vars.items()
        if variable.dtype.kind in "bif"
        and variable.ndim
        and set(variable.dims) <= set(view.sizes)
        and not view.is_quantity(str(name))
    ]


def usual_quantities(view: View) -> list[str]:
    if not view.is_design:
        return ["axial_ratio_db", "s11_db"]
    if view.is_by_specification or (view.judges_antennas and "band" in view.ds.coords):
        return specified(view)
    return ["bandwidth_percent", "q_total"]


def specified(view: View) -> list[str]:
    """Names the two quantities that the specification limits."""
    if "band" in dataset.parameters_of(view.ds):
        return ["band_axial_ratio_db", "band_vswr"]
    return ["axial_ratio_db", "input_vswr"]


def _turns_on_the_specification(view: View) -> bool:
    """Says whether the config asks for the specification, or a stored run met it nowhere."""
    if view.is_by_specification or "meets_spec" in view.require:
        return True
    return "summary" in view.ds.attrs and summary_of(view.ds).meets_spec == 0


def _longest_axes(view: View, name: str) -> list[str]:
    """Returns the quantity's two longest axes, the longer first."""
    return usual_axes(view, UsualAxes.LONGEST_FIRST, view.dims(name))[:2]


def as_plane(view: View, axes: list[str]) -> list[str]:
    """Orders two axes so that one of names comes last: names are easiest to read up the side."""
    return sorted(axes, key=lambda dim: not view.is_numeric(dim))


def _panel(
    view: View, at: dict[str, int], kind: str, axes: Sequence[str] = (), of: Sequence[str] = ()
) -> Panel:
    chart = schema.validate(schema.Chart, {"kind": kind, "axes": list(axes), "of": list(of)})
    (panel,) = panels(view, chart, at)
    return panel


def _verdict(view: View) -> Panel:
    axes = as_plane(view, usual_axes(view, UsualAxes.OF_THE_VERDICT)[:2])
    booleans, lean = pixels.booleans(view), pixels.without_large_quantities(view)
    for whole in (lean, view):
        if pixels.cost_of(whole, booleans, axes)(view.sizes) <= VERDICT_NANOSECONDS:
            return _panel(whole, {}, kind="feasibility", axes=axes)
    at = {dim: position for dim, position in focus(view).items() if dim not in axes}
    return _within(_panel(lean, at, kind="feasibility", axes=axes), booleans, VERDICT_NANOSECONDS)


def _quantity(view: View, name: str, axes: list[str]) -> Panel:
    kind = "curves"
    if len(axes) == 2 and view.sizes[axes[1]] > MOST_AS_CURVES:
        kind, axes = "map", as_plane(view, [dim for dim in view.sizes if dim in axes])
    through = view.best_position()
    at = {dim: through[dim] for dim in view.dims(name) if dim in through and dim not in axes}
    panel = _panel(view, at, kind=kind, of=[name], axes=axes)
    panel.sample_names(through)
    return _within(panel, [name, *panel.shading], QUANTITY_NANOSECONDS)


def _within(panel: Panel, names: list[str], nanoseconds: float) -> Panel:
    """Returns the panel if it can be drawn in the given time, and otherwise a sample of it."""
    view = panel.view
    cost = pixels.cost_of(view, names, panel.axes)
    sizes = pixels.affordable_sizes(view.sizes, cost, nanoseconds, panel.axes)
    if sizes == view.sizes:
        return panel
    percent = 100 * prod(sizes.values()) / prod(view.sizes.values())
    note = f"a sample of {percent:.2g} % of the points, which can miss a thin band"
    sample = pixels.sampled(view, sizes, view.best_position())
    return replace(panel, view=sample, notes=[*panel.notes, note])


class Picture(NamedTuple):
    title: str
    name: str  # of its file
    content: bytes  # of its file
    png: bytes
    cautions: list[str]


def stored_charts(view: View) -> list[list[Panel]]:
    """Returns the panels of each chart of a stored run."""
    written = json.loads(view.ds.attrs["charts"])
    if has_lost_functions(view.ds) and not view.is_stored(view.passing):
        plain = Derived(view.ds)
        names = _reductions(plain)[:MOST_QUANTITIES]  # all that it stores
        return [[_quantity(plain, name, _longest_axes(plain, name))] for name in names]
    if written is None:
        return charts(view)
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
        with style.own_settings(), rc_context(style.GRIDDED):
            axes = figure.new_axes(parts)
            figure.draw(parts, axes)
        drawn = axes[0].get_figure(root=True)
        assert drawn
        dpi = PRINT_DPI if parts[0].inches else style.DPI
        content = style.render(drawn, suffix, dpi)
        png = content if suffix == "png" else style.render(drawn, "png", dpi)
        pictures.append(
            Picture(figure.title(parts[0]), name, content, png, cautions(parts[0].chart))
        )
    return pictures
