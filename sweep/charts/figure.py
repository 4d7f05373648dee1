"""Puts a chart's panels into a figure, with its title, legend and facets."""

import textwrap
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from math import ceil, sqrt
from typing import Any

from matplotlib import rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.charts import plane, style
from sweep.charts.kinds import cases, curves, influence, pareto, regions
from sweep.charts.panel import Panel
from sweep.common.errors import warn
from sweep.results import labels

# Sizes are (width, height), in inches.
SIZE = (9.0, 5.2)
FACET_SIZE, AROUND_FACETS = (4, 3.4), (2, 0.9)
NAME_INCHES, AROUND_NAMES = 0.16, (3.2, 1.5)
CHARACTER_INCHES = 0.07  # of a name
UPRIGHT_SHARE = 0.25  # of the height, the most that upright names may take
BARS_INCHES = 0.45  # for each axis of an influence chart
LONG_NAME = 8  # characters
STRIP_HEIGHT, STRIP_WIDTH = 0.65, 0.8  # of the usual ones, for a level strip and an upright one
MOST_IN_ONE_ROW = 3
FACETED_CONTEXT_CHARACTERS = 110
# About where the layout will put a lone axes, so that what is written on it can be placed before.
PLACE, PLACE_ON_PAPER = (0.08, 0.1, 0.7, 0.88), (0.18, 0.35, 0.85, 0.9)
NARROW_CHARACTER = 0.52  # as a share of the font's size: a label may overhang its axes a little
MOST_LEGEND = 0.45  # of a figure's height
_TEXT_SIZES = ("axes.labelsize", "axes.titlesize", "xtick.labelsize", "ytick.labelsize")


DRAWERS: dict[str, Callable[[Axes, Panel], list[Artist]]] = {
    "feasibility": regions.feasibility,
    "map": regions.quantity_map,
    "curves": curves.curves,
    "feed_locus": curves.feed_locus,
    "pareto": pareto.pareto,
    "influence": influence.influence,
    "scatter": cases.scatter,
    "parallel": cases.parallel,
}


class TrueTypeFigure(Figure):
    """Embeds its fonts as TrueType wherever it is saved."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context(style.TRUE_TYPE):
            super().savefig(*arguments, **options)


def settings(panel: Panel) -> AbstractContextManager[None]:
    """Sets all text at the chart's `font_size`. LaTeX can set neither ε nor users' labels."""
    ours: dict[Any, Any] = {
        "text.usetex": False,
        "hatch.linewidth": style.chosen("hatch.linewidth", 0.6),
    }
    if size := panel.chart.font_size:
        ours |= dict.fromkeys(["font.size", "legend.fontsize", *_TEXT_SIZES], size)
    return rc_context(ours)


def title(panel: Panel) -> str:
    if panel.chart.title:
        return labels.text(panel.chart.title, 200)
    name = panel.kind.title or labels.label(panel.view, panel.chart.of[0])
    first, _, rest = name.partition(" ")
    starts_with_a_word = bool(rest) and first.replace("-", "").isalpha()  # and not a symbol
    return name[0].upper() + name[1:] if starts_with_a_word else name


def turn_long_names_up(panel: Panel) -> None:
    """Puts long names up the side, where they lie level, unless that side has some already."""
    laid = panel.axes[: panel.kind.laid_axes]
    is_long = [plane.upright_characters(panel.view, dim) > LONG_NAME for dim in laid]
    if is_long == [True]:
        panel.is_sideways = True
    elif is_long == [True, False]:
        panel.axes = panel.axes[::-1]


def _space_for_names(panel: Panel) -> tuple[float, float]:
    """Returns the width and the height, in inches, at which each name on an axis can be read."""
    view, space = panel.view, [0.0, 0.0]
    for number, dim in enumerate(panel.axes[: panel.kind.laid_axes]):
        if not view.is_numeric(dim):
            size = view.sizes[dim]
            space[number] = NAME_INCHES * (size if size <= plane.MOST_NAMED else plane.SOME_NAMED)
    return panel.as_xy(*space)


def new_axes(panels: Sequence[Panel], make_figure: Callable[..., Figure] = Figure) -> list[Axes]:
    columns = len(panels) if len(panels) <= MOST_IN_ONE_ROW else ceil(sqrt(len(panels)))
    rows = ceil(len(panels) / columns)
    width, height = style.chosen("figure.figsize", SIZE)
    if len(panels) > 1:
        width = columns * FACET_SIZE[0] + AROUND_FACETS[0]
        height = rows * FACET_SIZE[1] + AROUND_FACETS[1]
    first = panels[0]
    if first.kind.shows_verdict and len(first.axes) == 1:
        if first.is_sideways:
            width *= STRIP_WIDTH
        else:
            height *= STRIP_HEIGHT
    if first.kind.name == "influence":
        height = rows * (AROUND_NAMES[1] + BARS_INCHES * len(first.view.sizes))
    across, up = _space_for_names(first)
    width = max(width, columns * across + AROUND_NAMES[0])
    height = max(height, rows * up + AROUND_NAMES[1])
    if across:
        upright = CHARACTER_INCHES * plane.upright_characters(first.view, first.axes[0])
        height = max(height, rows * upright / UPRIGHT_SHARE)
    # Not within `settings`, which would undo what a notebook's backend sets as it is loaded.
    figure = make_figure(figsize=first.inches or (width, height), layout="constrained")
    if len(panels) == 1:
        figure.subplotpars.update(*PLACE_ON_PAPER if first.inches else PLACE)
    with settings(first):
        return [figure.add_subplot(rows, columns, n + 1) for n in range(len(panels))]


def draw(panels: Sequence[Panel], axes: Sequence[Axes]) -> None:
    """Draws a chart. One that has a `size` is for a paper, where a caption replaces the title."""
    first, figure = panels[0], axes[0].figure
    heading = "" if first.inches and not first.chart.title else title(first)
    with settings(first):
        for ax in axes if first.chart.font_size else ():  # they may be the user's own
            ax.tick_params(labelsize=first.chart.font_size)
            for axis in (ax.xaxis, ax.yaxis):
                axis.label.set(size=first.chart.font_size)
        own = [DRAWERS[first.kind.name](ax, panel) for ax, panel in zip(axes, panels, strict=True)]
        for ax in axes if first.inches else ():
            room = ax.bbox.height / figure.dpi * 72 / rcParams["font.size"] / NARROW_CHARACTER
            ax.yaxis.label.set_text(textwrap.fill(ax.get_ylabel(), max(15, int(room))))
        if first.facet:
            _head_facets(panels, axes, heading)
        else:
            style.heading(axes[0], heading, first.context)
        if first.kind.legend_per_facet if first.facet else not first.inches:
            for ax, handles in zip(axes, own, strict=True):
                style.legend(ax, handles)
        else:
            shared = {handle.get_label(): handle for handles in own for handle in handles}
            style.legend_below(figure, list(shared.values()))
        style.make_drawable(figure if first.facet or first.inches else axes[0])
    taken = sum(legend.get_window_extent().height for legend in figure.legends)
    if first.inches and taken > MOST_LEGEND * figure.bbox.height:
        warn(f"The legend crowds a chart of {first.chart.size}. Raise `size` or lower `font_size`.")


def _head_facets(panels: Sequence[Panel], axes: Sequence[Axes], heading: str) -> None:
    for ax, panel in zip(axes, panels, strict=True):
        ax.set_title(style.literal(panel.facet), fontsize=style.chosen("axes.titlesize", "medium"))
    figure = axes[0].figure
    width = style.characters(figure, rcParams["font.size"], FACETED_CONTEXT_CHARACTERS)
    words = f"{heading}\n{textwrap.fill(panels[0].context, width)}".strip()
    figure.suptitle(style.literal(words), x=0.01, ha="left", fontsize="medium")
    _share_colours(axes)


def _share_colours(axes: Sequence[Axes]) -> None:
    images = [image for ax in axes for image in ax.collections if image.colorbar]
    ends = [end for image in images for end in image.get_clim()]
    for image in images:
        image.set_clim(min(ends), max(ends))
