"""Puts a chart's panels into a figure, with its title, legend and facets."""

import textwrap
from collections.abc import Callable, Sequence
from math import ceil, sqrt

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.charts import plane, style
from sweep.charts.kinds import curves, pareto, regions
from sweep.charts.panel import Panel
from sweep.results import labels

# Sizes are (width, height), in inches.
SIZE = (9.0, 5.2)
FACET_SIZE, AROUND_FACETS = (4, 3.4), (2, 0.9)
NAME_INCHES, AROUND_NAMES = 0.16, (3.2, 1.5)
CHARACTER_INCHES = 0.07  # of a name
UPRIGHT_SHARE = 0.25  # of the height, the most that upright names may take
LONG_NAME = 8  # characters
STRIP_HEIGHT, STRIP_WIDTH = 0.65, 0.8  # of the usual ones, for a level strip and an upright one
MOST_IN_ONE_ROW = 3
FACETED_CONTEXT_CHARACTERS = 110


DRAWERS: dict[str, Callable[[Axes, Panel], list[Artist]]] = {
    "feasibility": regions.feasibility,
    "map": regions.quantity_map,
    "curves": curves.curves,
    "feed_locus": curves.feed_locus,
    "pareto": pareto.pareto,
}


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
    width, height = SIZE
    if len(panels) > 1:
        width = columns * FACET_SIZE[0] + AROUND_FACETS[0]
        height = rows * FACET_SIZE[1] + AROUND_FACETS[1]
    first = panels[0]
    if first.kind.shows_verdict and len(first.axes) == 1:
        if first.is_sideways:
            width *= STRIP_WIDTH
        else:
            height *= STRIP_HEIGHT
    across, up = _space_for_names(first)
    width = max(width, columns * across + AROUND_NAMES[0])
    height = max(height, rows * up + AROUND_NAMES[1])
    if across:
        upright = CHARACTER_INCHES * plane.upright_characters(first.view, first.axes[0])
        height = max(height, rows * upright / UPRIGHT_SHARE)
    figure = make_figure(figsize=(width, height), layout="constrained")
    return [figure.add_subplot(rows, columns, n + 1) for n in range(len(panels))]


def draw(panels: Sequence[Panel], axes: Sequence[Axes]) -> None:
    first = panels[0]
    with rc_context({"text.usetex": False}):  # LaTeX can set neither ε nor users' labels
        handles = [
            DRAWERS[first.kind.name](ax, panel) for ax, panel in zip(axes, panels, strict=True)
        ]
        if first.facet:
            _head_facets(panels, axes, handles)
        else:
            style.heading(axes[0], title(first), first.context)
            style.legend(axes[0], handles[0])
        style.make_drawable(axes[0].figure if first.facet else axes[0])


def _head_facets(
    panels: Sequence[Panel], axes: Sequence[Axes], handles: list[list[Artist]]
) -> None:
    first = panels[0]
    for ax, panel in zip(axes, panels, strict=True):
        ax.set_title(style.literal(panel.facet), fontsize=10)
    figure = axes[0].figure
    heading = f"{title(first)}\n{textwrap.fill(first.context, FACETED_CONTEXT_CHARACTERS)}".strip()
    figure.suptitle(style.literal(heading), x=0.01, ha="left", fontsize=11)
    _share_colours(axes)
    if first.kind.legend_per_facet:
        for ax, own in zip(axes, handles, strict=True):
            style.legend(ax, own)
    elif shared := {handle.get_label(): handle for own in handles for handle in own}:
        figure.legend(
            handles=list(shared.values()),
            loc="outside lower center",
            ncols=5,
            frameon=False,
            fontsize=9,
            handleheight=1.4,
        )


def _share_colours(axes: Sequence[Axes]) -> None:
    images = [image for ax in axes for image in ax.collections if image.colorbar]
    ends = [end for image in images for end in image.get_clim()]
    for image in images:
        image.set_clim(min(ends), max(ends))
