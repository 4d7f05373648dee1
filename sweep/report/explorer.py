"""Prepares the data of the report's explorer: an even sample of the grid, with exact values."""

from base64 import b64encode
from math import prod
from typing import Any, TypedDict

import numpy as np
import xarray as xr

from sweep.charts import gallery, style
from sweep.charts.panel import focus, usual_axes
from sweep.config.schema import UsualAxes
from sweep.results import labels, pixels
from sweep.results.pixels import Status
from sweep.results.view import View

BYTES = 2_400_000  # before base 64
NANOSECONDS = 2e8
MOST_ALONG = 250
MOST_QUANTITIES = 16
STATUS_TYPE, VALUE_TYPE = np.dtype("u1"), np.dtype("<f4")


# explorer.js reads these as JSON, so their keys are spelled as it has them.
class Packed(TypedDict):
    axes: list[int]  # those that the values depend on, as indices into `Explorer.axes`
    data: str  # the values' bytes, in base 64


class Quantity(Packed):
    label: str


class Axis(TypedDict):
    name: str
    label: str
    ticks: list[str]
    named: bool  # its values are text
    start: int  # the position at which the page opens


class Passing(TypedDict):
    name: str
    codes: tuple[Status, ...]


class Explorer(TypedDict):
    sampled: bool
    drawn: list[int]  # the two axes that are drawn first
    axes: list[Axis]
    status: Packed
    statusNames: dict[Status, str]
    passing: Passing
    looks: list[style.Look]  # one for each status
    quantities: list[Quantity]


def explorer(view: View) -> Explorer | None:
    """Returns the explorer's data, or None if the sweep has fewer than two axes."""
    if len(view.sizes) < 2:
        return None
    axes, quantities, booleans = list(view.sizes), _quantities(view), pixels.booleans(view)
    sample = _sample(pixels.without_large_quantities(view), quantities, booleans)
    fields = sample.fields(list(dict.fromkeys(quantities + booleans)), axes)
    holds = {boolean: sample.spread(fields[boolean], axes) for boolean in booleans}

    def packed(field: xr.Variable, dtype: np.dtype[Any]) -> Packed:
        with np.errstate(over="ignore"):
            data = b64encode(np.ascontiguousarray(field.values, dtype).tobytes()).decode()
        return Packed(axes=[axes.index(str(dim)) for dim in field.dims], data=data)

    drawn = list(dict.fromkeys([*usual_axes(view, UsualAxes.OF_THE_VERDICT), *axes]))[:2]
    start = focus(sample)
    return Explorer(
        sampled=sample.sizes != view.sizes,
        drawn=[axes.index(dim) for dim in gallery.as_plane(view, drawn)],
        axes=[
            Axis(
                name=dim,
                label=labels.axis_label(sample, dim),
                ticks=labels.ticks(sample, dim, slice(None)),
                named=not view.is_numeric(dim),
                start=start[dim],
            )
            for dim in axes
        ],
        status=packed(xr.Variable(axes, pixels.classify(sample, holds)), STATUS_TYPE),
        statusNames=pixels.names(view),
        passing=Passing(name=view.passing, codes=pixels.PASSING),
        looks=[style.LOOKS[code] for code in Status],
        quantities=[
            Quantity(label=labels.label(view, name), **packed(fields[name], VALUE_TYPE))
            for name in quantities
        ],
    )


def _quantities(view: View) -> list[str]:
    """Lists what the config asked about, and then the other numbers that were stored."""
    stored = [
        str(name)
        for name, variable in view.ds.data_vars.items()
        if variable.ndim and set(variable.dims) <= set(view.sizes)
    ]
    names = dict.fromkeys(gallery.quantities_asked_for(view) + stored)
    numbers = [name for name in names if view.dtype(name).kind in "fi"]
    return numbers[:MOST_QUANTITIES] or ["q_total"]


def _sample(view: View, quantities: list[str], booleans: list[str]) -> View:
    """Samples the grid to fit the page and the time allowed, and sorts each axis."""
    dims = [view.dims(name) for name in quantities]

    def page_bytes(sizes: pixels.Sizes) -> float:
        values = sum(prod(sizes[dim] for dim in own) for own in dims)
        return STATUS_TYPE.itemsize * prod(sizes.values()) + VALUE_TYPE.itemsize * values

    nanoseconds = pixels.cost_of(view, quantities + booleans, list(view.sizes))
    sizes: pixels.Sizes = {dim: min(size, MOST_ALONG) for dim, size in view.sizes.items()}
    for cost, most in ((page_bytes, BYTES), (nanoseconds, NANOSECONDS)):
        sizes = pixels.affordable_sizes(sizes, cost, most, drawn=[])
    sample = pixels.sampled(view, sizes, view.best_position())
    return sample.select({dim: pixels.order(sample, dim) for dim in sample.sizes})
