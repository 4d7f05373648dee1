"""Draws each point of a sweep by itself, as suits a sample or a table of cases."""

from math import prod
from textwrap import fill

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from sweep.charts import plane, style
from sweep.charts.panel import Panel
from sweep.engine.graph import Array
from sweep.results import labels, pixels
from sweep.results.dataset import sampled_inputs
from sweep.results.pixels import Status

MOST_DOTS, MOST_LINES = 20_000, 1000
FAILS, PASSES = "#b0b0b0", style.LOOKS[Status.PASSES].fill
LOG_RATIO = 3  # values that span more than this, and crowd at their low end, get a log scale


def _points(panel: Panel, most: int) -> tuple[Array, Array]:
    """Returns a row for each name in `of`, and whether each point passes."""
    view, names = panel.view, [*panel.chart.of, panel.view.passing]
    dims = [dim for dim in view.sizes if any(dim in view.dims(name) for name in names)]
    sizes = pixels.affordable_sizes(view.sizes, lambda own: prod(own[d] for d in dims), most, [])
    if sizes != view.sizes:
        # Of a Sobol sequence, the first cases are spread evenly, and every fourth is not.
        first = (
            {"case": slice(sizes["case"])} if sampled_inputs(view.ds) and "case" in sizes else {}
        )
        view = pixels.sampled(view.select(first), sizes, {})
        panel.notes.append(f"{prod(sizes[dim] for dim in dims):,} of the points")
    fields = view.fields(names, dims)
    *values, passes = (view.spread(fields[name], dims).ravel() for name in names)
    return np.array(values, float), passes


def _is_log(values: Array) -> bool:
    low, middle, high = np.percentile(values[np.isfinite(values)].tolist() or [0], [0, 50, 100])
    return bool(0 < LOG_RATIO * low < high and middle**2 < low * high * (high / low) ** 0.15)


def _words(panel: Panel, passes: Array) -> tuple[str, str]:
    share, name = 100 * passes.mean(), panel.view.passing
    return f"not {name}: {100 - share:.0f} %", f"{name}: {share:.0f} %"


def scatter(ax: Axes, panel: Panel) -> list[Artist]:
    values, passes = _points(panel, MOST_DOTS)
    size = float(np.clip(150 / np.sqrt(len(passes)), 2, 6))
    fails, holds = _words(panel, passes)
    handles: list[Artist] = [
        *ax.plot(*values[:, ~passes], "x", color=FAILS, markersize=size, mew=0.6, label=fails),
        *ax.plot(*values[:, passes], "o", color=PASSES, markersize=size, mew=0, label=holds),
    ]
    for direction, name, own in zip("xy", panel.chart.of, values, strict=True):
        ax.set(**{f"{direction}label": style.literal(labels.label(panel.view, name))})
        if _is_log(own):
            ax.set(**{f"{direction}scale": "log"})
            axis = getattr(ax, f"{direction}axis")
            axis.set(major_formatter="{x:g}", minor_formatter=_some_minor_ticks)
    plane.marks(ax, panel)
    return handles[::-1]


def _some_minor_ticks(value: float, _: int) -> str:
    return f"{value:g}" if f"{value:e}"[0] in "235" else ""


def parallel(ax: Axes, panel: Panel) -> list[Artist]:
    """Draws an upright scale for each name, and a line across them for each point."""
    values, passes = _points(panel, MOST_LINES)
    heights, names = np.empty_like(values), []
    for place, (name, own) in enumerate(zip(panel.chart.of, values, strict=True)):
        scale = np.log if _is_log(own) else np.positive
        low, high = np.percentile(own[np.isfinite(own)].tolist() or [0], [0, 100])
        heights[place] = (scale(own) - scale(low)) / (scale(high) - scale(low) or 1)
        ax.axvline(place, 0.08, 0.92, color=style.INK, linewidth=1)
        for height, end in ((-0.05, low), (1.05, high)):
            ax.text(place, height, f"{end:.3g}", ha="center", va="center", size=style.small())
        unit = ", ".join(filter(None, [labels.unit(panel.view, name), "log" * (scale is np.log)]))
        names.append(
            style.literal(fill(labels.symbol(panel.view, name), 12)) + f"\n({unit})" * bool(unit)
        )
    lines = np.stack(np.broadcast_arrays(np.arange(len(values)), heights.T), axis=-1)
    fails, holds = _words(panel, passes)
    ax.add_collection(LineCollection(list(lines[~passes]), colors=FAILS, linewidths=0.3, alpha=0.4))
    ax.add_collection(LineCollection(list(lines[passes]), colors=PASSES, linewidths=0.7, alpha=0.5))
    ax.set(xlim=(-0.4, len(names) - 0.6), ylim=(-0.1, 1.1), yticks=[], frame_on=False)
    ax.set_xticks(range(len(names)), names, size=style.small())
    ax.grid(False)
    return [style.line(holds, PASSES, 1.5), style.line(fails, FAILS, 0.6)]
