"""Reduces a field of any size to an image, in bounded memory."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from sweep.config.chart_kinds import FoldRule
from sweep.engine.graph import Array
from sweep.results.views.slabs import slabs
from sweep.results.views.view import KEPT, Fields, View

PIXELS = 400  # along an axis, at most


def order(view: View, dim: str) -> Array:
    """Returns the positions along an axis, by rising value."""
    if view.is_numeric(dim):
        return np.argsort(view.ds[dim].values)
    return np.arange(view.sizes[dim])


def nearest(values: Array, wanted: float) -> int:
    """Returns the position of the closest value. Either may be infinite, as a ground can be."""
    equal = np.flatnonzero(values == wanted)
    if len(equal):
        return int(equal[0])
    return int(values.argmax() if np.isinf(wanted) else abs(values - wanted).argmin())


def sample(view: View, dim: str, count: int = PIXELS) -> Array:
    """Chooses at most `count` positions, spread evenly and with both ends."""
    size = view.sizes[dim]
    ranks = np.linspace(0, size - 1, min(size, count)).round().astype(int)
    return np.asarray(order(view, dim)[ranks])


def image(view: View, name: str, keep: Sequence[str], fold: FoldRule = FoldRule.ANY) -> Array:
    return images(view, [name], keep, fold)[name]


def images(
    view: View, names: Sequence[str], keep: Sequence[str], fold: FoldRule = FoldRule.ANY
) -> dict[str, Array]:
    """Reads each name as `View.read` does, at the `sample` of each axis.

    Of a boolean, a count or a share, each pixel takes the largest value that it covers instead, so
    that no feasible band is too thin to show.
    """
    pooled = []
    if any(view.sizes[dim] > PIXELS for dim in keep):
        pooled = [name for name in names if view.dtype(name).kind != "f" or view.is_share(name)]
    fields = _pooled(view, pooled, keep, fold) if pooled else {}
    if sampled := [name for name in names if name not in pooled]:
        fields |= view.select({dim: sample(view, dim) for dim in keep}).fields(sampled, keep, fold)
    shape = {dim: min(view.sizes[dim], PIXELS) for dim in keep}
    return {name: fields[name].set_dims(shape).values.astype(float) for name in names}


def masked(view: View, keep: Sequence[str]) -> Array:
    """Finds the pixels in which `Dataset.where` has left no point."""
    if KEPT in view.ds:
        return np.asarray(image(view, KEPT, keep) == 0)
    return np.zeros([min(view.sizes[dim], PIXELS) for dim in keep], bool)


def _pooled(view: View, names: Sequence[str], keep: Sequence[str], fold: FoldRule) -> Fields:
    own = {name: [dim for dim in keep if dim in view.dims(name)] for name in names}
    pixel_of = {dim: _pixel_of_each_position(view, dim) for dims in own.values() for dim in dims}
    largest = {
        name: np.full([min(view.sizes[dim], PIXELS) for dim in dims], np.nan)
        for name, dims in own.items()
    }
    types = [np.dtype(float) if fold is FoldRule.SHARE else view.dtype(name) for name in names]
    for slab in slabs(view, names, list(pixel_of), sum(dtype.itemsize for dtype in types)):
        part = view.select(slab)
        for name, field in part.fields(names, keep, fold).items():
            pixels = [pixel_of[dim][slab[dim]] for dim in own[name]]
            values, places = _pool(part.spread(field, own[name]), pixels)
            covered = np.ix_(*places)
            largest[name][covered] = np.fmax(largest[name][covered], values)
    return {name: xr.Variable(own[name], largest[name]) for name in names}


def _pixel_of_each_position(view: View, dim: str) -> Array:
    size = view.sizes[dim]
    pixels = np.empty(size, int)
    pixels[order(view, dim)] = np.linspace(0, min(size, PIXELS) - 1, size).round()
    return pixels


def _pool(values: Array, pixels: list[Array]) -> tuple[Array, list[Array]]:
    """Returns the largest value in each pixel, and which pixels those are along each axis."""
    largest = np.logical_or if values.dtype == bool else np.fmax
    places = list(pixels)
    for axis in np.argsort(values.strides):  # along memory first, which is quickest
        by_pixel = np.argsort(pixels[axis], kind="stable")
        if (np.diff(by_pixel) != 1).any():
            values = values.take(by_pixel, axis)
        places[axis], starts = np.unique(pixels[axis][by_pixel], return_index=True)
        values = largest.reduceat(values, starts, axis)
    return values, places
