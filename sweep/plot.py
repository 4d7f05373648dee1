"""Draws charts of a result. Each function takes a Dataset, and returns the axes it drew on.

The Dataset comes from `sweep.run` or `sweep.open`, and may have been sliced or masked since. A
quantity that it does not hold is evaluated from its coordinates, on just the part that is drawn.
One that was derived, such as the difference of two results, is drawn just as it stands.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import NDArray

from sweep.charts import figure, panel
from sweep.common.document import Document
from sweep.common.errors import Invalid, warn
from sweep.config import schema
from sweep.results import pixels
from sweep.results.view import Derived, view_of

__all__ = [
    "curves",
    "feasibility",
    "feed_locus",
    "influence",
    "map",
    "parallel",
    "pareto",
    "scatter",
]

_Names = str | Sequence[str] | None
_At = Mapping[str, float | str] | None
_Fold = Literal["any", "all", "share"]
_Goal = Literal["max", "min"]
_Facets = Sequence[Axes] | NDArray[np.object_]


class _Look(TypedDict, total=False):
    size: str | None
    font_size: float | None
    marks: Mapping[str, Mapping[str, float | str]] | None


class _Keys(_Look, total=False):
    at: _At
    fold: _Fold
    ax: Axes | _Facets | None


def _draw(ds: xr.Dataset, ax: Axes | _Facets | None, **fields: Any) -> list[Axes]:
    given = [] if ax is None else list(np.ravel(np.array(ax, dtype=object)))
    with Document(fields, f"sweep.plot.{fields['kind']}").at():
        chart = schema.validate(schema.Chart, fields)
        panels = panel.panels(view_of(ds), chart)
        if pixels.is_altered(panels[0].view, [*chart.of, panels[0].view.passing]):
            panels = panel.panels(Derived(ds), chart)
        if ax is not None and len(given) != len(panels):
            raise Invalid(f"`ax` must hold {len(panels)} axes, one for each panel.")
        if ax is not None and chart.size:
            raise Invalid("`ax` has a figure of its own size. Leave out one of the two.", "size")
    for caution in panel.cautions(chart):
        warn(caution)
    if ax is None:
        from matplotlib import pyplot

        given = figure.new_axes(panels, partial(pyplot.figure, FigureClass=figure.TrueTypeFigure))
    figure.draw(panels, given)
    return given


@overload
def feasibility(
    ds: xr.Dataset, axes: _Names = None, *, facet: None = None, **keys: Unpack[_Keys]
) -> Axes: ...
@overload
def feasibility(
    ds: xr.Dataset, axes: _Names = None, *, facet: str, **keys: Unpack[_Keys]
) -> list[Axes]: ...
def feasibility(
    ds: xr.Dataset,
    axes: _Names = None,
    *,
    at: _At = None,
    fold: _Fold = "any",
    facet: str | None = None,
    ax: Axes | _Facets | None = None,
    **look: Unpack[_Look],
) -> Axes | list[Axes]:
    """Draws which limit fails where.

    Parameters
    ----------
    axes
        One or two of the sweep's axes, horizontal first. By default, those that matter.
    fold
        A place passes if "any" point of the remaining axes does, or only if "all" do.
        "share" draws the percentage that do.
    ds, at, facet, ax, **look
        As for `sweep.plot.map`.

    Returns
    -------
    The axes, or with `facet` a list of them.

    Examples
    --------
    >>> grid = {"eps_r": 2.7, "h_over_lambda0": 0.008, "vswr": [1.5, 2], "x": [0.9, 1, 1.1]}
    >>> ax = sweep.plot.feasibility(sweep.run({"parameters": grid}), ["vswr", "x"])
    >>> [entry.get_text() for entry in ax.get_legend().get_texts()]
    ['feasible', 'fails (11): mode split']
    """
    drawn = _draw(ds, ax, kind="feasibility", axes=axes, at=at, fold=fold, facet=facet, **look)
    return drawn if facet else drawn[0]


@overload
def map(
    ds: xr.Dataset, of: str, axes: _Names = None, *, facet: None = None, **keys: Unpack[_Keys]
) -> Axes: ...
@overload
def map(
    ds: xr.Dataset, of: str, axes: _Names = None, *, facet: str, **keys: Unpack[_Keys]
) -> list[Axes]: ...
def map(
    ds: xr.Dataset,
    of: str,
    axes: _Names = None,
    *,
    at: _At = None,
    fold: _Fold = "any",
    facet: str | None = None,
    ax: Axes | _Facets | None = None,
    **look: Unpack[_Look],
) -> Axes | list[Axes]:
    """Draws a quantity over two axes, with labelled contours, hatched where nothing is acceptable.

    Parameters
    ----------
    ds
        A result of `sweep.run` or `sweep.open`, or a Dataset that you have derived from results.
    of
        A quantity, parameter or reduction that is a number or a boolean.
    axes
        Two of the sweep's axes, horizontal first. By default, the first that `of` depends on.
    at
        Fixes other axes at their nearest values, such as ``{"frequency": "2.4 GHz"}``.
    fold
        A place is left clear if "any" point of the remaining axes is acceptable, or only if "all"
        are. An axis that `of` depends on is fixed instead.
    facet
        Draws one panel for each value of this axis.
    ax
        Where to draw, with one for each facet. By default, on a new pyplot figure.
    **look
        For a paper, a `size` such as `"85 x 65 mm"` and a `font_size` in points. And `marks`, your
        own points by their labels, such as ``{"mine": {"eps_r": 2.7, "thickness": "1.5 mm"}}``.

    Returns
    -------
    The axes, or with `facet` a list of them.

    Raises
    ------
    ConfigError
        If a name is not in the result, a value is off its axis, or `ax` has the wrong length.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": [0.01, 0.02, 0.03]}})
    >>> sweep.plot.map(ds, "q_total").get_xlabel()
    'relative permittivity εᵣ'
    """
    drawn = _draw(ds, ax, kind="map", of=of, axes=axes, at=at, fold=fold, facet=facet, **look)
    return drawn if facet else drawn[0]


@overload
def curves(
    ds: xr.Dataset, of: str, axes: _Names = None, *, facet: None = None, **keys: Unpack[_Keys]
) -> Axes: ...
@overload
def curves(
    ds: xr.Dataset, of: str, axes: _Names = None, *, facet: str, **keys: Unpack[_Keys]
) -> list[Axes]: ...
def curves(
    ds: xr.Dataset,
    of: str,
    axes: _Names = None,
    *,
    at: _At = None,
    fold: _Fold = "any",
    facet: str | None = None,
    ax: Axes | _Facets | None = None,
    **look: Unpack[_Look],
) -> Axes | list[Axes]:
    """Draws a quantity along one axis, with a curve for each of a few values of a second.

    Parameters
    ----------
    axes
        The horizontal axis, and perhaps a second. By default, the longest that `of` depends on.
    ds, of, at, fold, facet, ax, **look
        As for `sweep.plot.map`.

    Returns
    -------
    The axes, or with `facet` a list of them.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": [0.01, 0.02, 0.03]}})
    >>> sweep.plot.curves(ds, "bandwidth_percent", ["h_over_lambda0", "eps_r"]).get_ylabel()
    'VSWR bandwidth of one mode (%)'
    """
    drawn = _draw(ds, ax, kind="curves", of=of, axes=axes, at=at, fold=fold, facet=facet, **look)
    return drawn if facet else drawn[0]


def feed_locus(
    ds: xr.Dataset,
    x: Sequence[float] | None = None,
    *,
    ax: Axes | None = None,
    **look: Unpack[_Look],
) -> Axes:
    """Draws the feed points that satisfy the paper's (8), as shares of the patch's sides.

    Parameters
    ----------
    x
        Up to eight values of the phase parameter. By default, 1 and the limits of (12).
    ds, ax, **look
        As for `sweep.plot.map`.

    Raises
    ------
    ConfigError
        If the result is of an existing patch, or an `x` is not above 0.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": 2.7, "h_over_lambda0": 0.008}})
    >>> [line.get_label() for line in sweep.plot.feed_locus(ds).lines]
    ['x = 0.816', 'x = 1', 'x = 1.225']
    """
    return _draw(ds, ax, kind="feed_locus", x=x, **look)[0]


def pareto(
    ds: xr.Dataset,
    of: Sequence[str],
    goals: Sequence[_Goal] | None = None,
    *,
    at: _At = None,
    ax: Axes | None = None,
    **look: Unpack[_Look],
) -> Axes:
    """Draws the acceptable points that no other beats in both of two quantities.

    Parameters
    ----------
    of
        Two quantities, horizontal first.
    goals
        Which way each is better: "max" or "min". By default both are "max", with a warning for a
        quantity of which less is better.
    ds, at, ax, **look
        As for `sweep.plot.map`.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": [0.01, 0.02, 0.03]}})
    >>> sweep.plot.pareto(ds, ["h_over_lambda0", "bandwidth_percent"], ["min", "max"]).get_xlabel()
    'thickness h/λ₀; lower is better'
    """
    return _draw(ds, ax, kind="pareto", of=of, goals=goals, at=at, **look)[0]


def influence(
    ds: xr.Dataset, of: str, *, at: _At = None, ax: Axes | None = None, **look: Unpack[_Look]
) -> Axes:
    """Draws the indices of `sweep.influence` as bars, with the axis that matters most on top.

    Parameters
    ----------
    ds, of, at, ax, **look
        As for `sweep.plot.map`.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": [0.01, 0.02, 0.03]}})
    >>> [name.get_text() for name in sweep.plot.influence(ds, "q_total").get_yticklabels()]
    ['thickness h/λ₀', 'relative permittivity εᵣ']
    """
    return _draw(ds, ax, kind="influence", of=of, at=at, **look)[0]


def scatter(
    ds: xr.Dataset,
    of: Sequence[str],
    *,
    at: _At = None,
    ax: Axes | None = None,
    **look: Unpack[_Look],
) -> Axes:
    """Draws each point by two inputs or quantities, horizontal first, and marks those that pass.

    Parameters
    ----------
    ds, of, at, ax, **look
        As for `sweep.plot.map`.

    Examples
    --------
    >>> ranges = {"eps_r": {"min": 2, "max": 10}, "x": {"min": 0.5, "max": 1.5}}
    >>> sample = {"count": 64, "parameters": ranges}
    >>> ds = sweep.run({"parameters": {"h_over_lambda0": 0.01}, "sample": sample})
    >>> sweep.plot.scatter(ds, ["eps_r", "x"]).get_ylabel()
    'phase parameter x'
    """
    return _draw(ds, ax, kind="scatter", of=of, at=at, **look)[0]


def parallel(
    ds: xr.Dataset,
    of: Sequence[str],
    *,
    at: _At = None,
    ax: Axes | None = None,
    **look: Unpack[_Look],
) -> Axes:
    """Draws each point as a line across three or more names, and marks those that pass.

    Parameters
    ----------
    ds, of, at, ax, **look
        As for `sweep.plot.map`.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2, 4], "h_over_lambda0": 0.01, "x": [1, 2]}})
    >>> ax = sweep.plot.parallel(ds, ["eps_r", "x", "q_total"])
    >>> [name.get_text() for name in ax.get_xticklabels()]
    ['εᵣ', 'x', 'Q']
    """
    return _draw(ds, ax, kind="parallel", of=of, at=at, **look)[0]
