"""Reduces a field of any size to an image, and says of each point which limit it fails.

Times are the engine's own estimates, in nanoseconds on one core. No clock is read, so the same
result always gives the same charts.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from math import prod

import numpy as np
import xarray as xr

from sweep.config import yaml_text
from sweep.config.schema import FoldRule
from sweep.engine import layout
from sweep.engine.graph import Array
from sweep.model.wiring import REQUIRE
from sweep.results import labels
from sweep.results.view import AND, KEPT, Fields, View, slabs

PIXELS = 400  # along an axis, at most
FEW = 4  # so few numbers are choices, unless they were written as a range
MOST_CHOICES = 12  # and so is an uneven list of up to this many
LOG_RATIO = 4  # the least that a logarithmic axis spans
LOG_MIDDLE_ERROR = 0.05  # as a share of the axis


def order(view: View, dim: str) -> Array:
    """Returns the positions along an axis, by rising value."""
    if view.is_numeric(dim):
        return np.argsort(view.ds[dim].values)
    return np.arange(view.sizes[dim])


def ordered(view: View) -> View:
    return view.select({dim: order(view, dim) for dim in view.sizes})


def nearest(values: Array, wanted: float) -> int:
    """Returns the position of the closest value. Either may be infinite, as a ground can be."""
    equal = np.flatnonzero(values == wanted)
    if len(equal):
        return int(equal[0])
    return int(values.argmax() if np.isinf(wanted) else abs(values - wanted).argmin())


def is_continuous(view: View, dim: str) -> bool:
    """Says whether an axis's values look like a sample of a range, and not a set of choices."""
    values = np.unique(view.ds[dim].values) if view.is_numeric(dim) else None
    if values is None or not np.isfinite(values).all():
        return False
    if len(values) > MOST_CHOICES:
        return True
    spacings = [np.diff(values), np.diff(np.log(values))] if values[0] > 0 else [np.diff(values)]
    return any(np.allclose(steps, steps[:1], rtol=0.01, atol=0) for steps in spacings)


def is_range(view: View, dim: str) -> bool:
    """Says whether a chart may show what lies between an axis's values."""
    if view.sizes[dim] > FEW:
        return is_continuous(view, dim)
    config = yaml_text.parse(view.ds.attrs.get("config", "{}"), "config", numbered=False)
    written = [section.get(dim) for section in config.values() if isinstance(section, Mapping)]
    return view.sizes[dim] > 1 and any(isinstance(v, Mapping) and "start" in v for v in written)


def is_geometric(values: Array) -> bool:
    """Says whether the middle value lies near the middle of a logarithmic axis."""
    if len(values) < 3 or values[0] <= 0 or values[-1] < LOG_RATIO * values[0]:
        return False
    middle = np.log(np.median(values) / values[0]) / np.log(values[-1] / values[0])
    return bool(abs(middle - 0.5) < LOG_MIDDLE_ERROR)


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


Sizes = Mapping[str, int]
Cost = Callable[[Sizes], float]  # for the same axes at other lengths

NANOSECONDS_A_BYTE = 1  # to read a stored variable, or to reduce a field to pixels
LARGE = 2**21  # points of a stored quantity, beyond which a part of it is quicker to evaluate
SHRINK = 0.8  # an axis is shortened in steps of this ratio
WORTH_SHRINKING = 0.95  # the most that such a step may leave of the cost
DRAWN_FINER = 20  # than the other axes, when both are sampled


def cost_of(view: View, names: Sequence[str], keep: Sequence[str]) -> Cost:
    """Returns a function that estimates the time of `View.fields` for any lengths of the axes."""
    evaluated = [name for name in names if not view.is_stored(name)]
    schedule = view.schedule(evaluated, keep, FoldRule.ANY)
    nodes = [node for scan in schedule.scans for node in scan.nodes]
    handled = [(variable.dims, variable.dtype) for variable in schedule.variables.values()]
    for name in filter(view.is_stored, names):
        handled += [(frozenset(view.dims(part)), view.dtype(part)) for part in view.stored_as(name)]

    def cost(sizes: Sizes) -> float:
        size = sum(prod(sizes[dim] for dim in dims) * dtype.itemsize for dims, dtype in handled)
        return layout.total_work(dict(sizes), nodes) + NANOSECONDS_A_BYTE * size

    return cost


def without_large_quantities(view: View) -> View:
    """Drops large stored quantities: evaluating a slice is quicker than reading all the chunks."""
    large = [
        name
        for name, variable in view.ds.data_vars.items()
        if variable.size > LARGE and view.is_quantity(str(name))
    ]
    return view.of(view.ds.drop_vars(large)) if large and view.is_current else view


def affordable_sizes(sizes: Sizes, cost: Cost, budget: float, drawn: Sequence[str]) -> Sizes:
    """Shortens the longest of the axes that matter to the cost, until it is within the budget."""
    left = dict(sizes)
    while (now := cost(left)) > budget:
        shorter = {dim: int(size * SHRINK) for dim, size in left.items() if size > 1}
        if not shorter:
            break
        worth = [d for d in shorter if cost(left | {d: shorter[d]}) < WORTH_SHRINKING * now]
        dim = max(worth or shorter, key=lambda d: left[d] / (DRAWN_FINER if d in drawn else 1))
        left[dim] = shorter[dim]
    return left


def sampled(view: View, sizes: Sizes, through: Mapping[str, int]) -> View:
    """Samples evenly the axes that `sizes` shortens, and keeps the point `through`."""
    positions = {}
    for dim in (dim for dim in view.sizes if sizes[dim] < view.sizes[dim]):
        chosen = np.sort(sample(view, dim, sizes[dim]))
        if dim in through:
            chosen[nearest(chosen, through[dim])] = through[dim]
        positions[dim] = chosen
    return view.select(positions)


# The points along each axis of a refined view, and the most that so many may cost.
FINE_NANOSECONDS = {PIXELS: 1e8, 200: 1e8, 100: 1e9}
CHECK_NANOSECONDS = 1e7


def can_evaluate(view: View, names: Sequence[str]) -> bool:
    """Says whether the model gives these at any point, as it gave them at the grid's."""
    parts = [part for name in names for part in view.stored_as(name)]
    return view.is_current and all(map(view.is_quantity, parts))


def can_vary(view: View, dim: str) -> bool:
    """Says whether an axis can take other values. No other coordinate may be tied to its own."""
    along = [name for name, coordinate in view.ds.coords.items() if dim in coordinate.dims]
    return along == [dim] and view.is_numeric(dim) and is_range(view, dim)


def moved(view: View, values: Mapping[str, Array]) -> View:
    """Returns a view that stores nothing, with these values along some of its axes."""
    ds = view.ds.drop_vars([*view.ds.data_vars, *values])
    return view.of(ds.assign_coords({d: (d, v, view.ds[d].attrs) for d, v in values.items()}))


def refined(view: View, names: Sequence[str], axes: Sequence[str]) -> View:
    """Adds points between the grid's on the drawn axes, so that boundaries are the true curves.

    The grid's own points stay, so nothing that passes there is lost.
    """
    coarse = [dim for dim in axes if view.sizes[dim] < PIXELS and can_vary(view, dim)]
    if not coarse or KEPT in view.ds or not can_evaluate(view, names):
        return view
    cost = cost_of(view.bare(), names, axes)
    for count, nanoseconds in FINE_NANOSECONDS.items():
        sizes = {dim: count for dim in coarse if view.sizes[dim] < count}
        if sizes and cost(view.sizes | sizes) <= nanoseconds:
            return moved(view, {dim: _between(view.ds[dim].values, count) for dim in sizes})
    return view


def _between(values: Array, count: int) -> Array:
    values = np.unique(values)
    places = np.linspace(0, count - 1, len(values))
    if is_geometric(values):
        fine = np.exp(np.interp(range(count), places, np.log(values)))
    else:
        fine = np.interp(range(count), places, values)
    fine[places.round().astype(int)] = values
    return np.asarray(fine)


def is_altered(view: View, names: Sequence[str]) -> bool:
    """Says whether a user has put other values under the name of one of these quantities."""
    stored = [name for name in names if name in view.ds.data_vars and can_evaluate(view, [name])]
    if not stored or any(view.dtype(name).kind not in "bif" for name in stored):
        return False
    dims = list(view.sizes)
    sizes = affordable_sizes(view.sizes, cost_of(view.bare(), stored, dims), CHECK_NANOSECONDS, [])
    part = sampled(view, sizes, {})
    found, expected = (one.fields(stored, dims) for one in (part, part.bare()))
    pairs = (xr.broadcast(*map(xr.DataArray, (found[name], expected[name]))) for name in stored)
    return not all(np.allclose(own, models, 1e-9, 1e-12, equal_nan=True) for own, models in pairs)


ON_SPECIFICATION = f"acceptable{AND}meets_spec"


class Status(IntEnum):
    PASSES = 0
    FAILS_BOTH_CRITERIA = 1
    FAILS_11 = 2
    FAILS_12 = 3
    FAILS_LIMITS = 4  # several of the user's, or any if they are too many to tell apart
    FAILS_FIRST_LIMIT = 5
    FAILS_SECOND_LIMIT = 6
    FAILS_THIRD_LIMIT = 7
    FAILS_FOURTH_LIMIT = 8
    NOT_BUILDABLE = 9
    MISSES_SPECIFICATION = 10  # though it is acceptable
    MASKED = 11  # by `Dataset.where`
    FAILS_SPECIFICATION = 12  # where that is the criterion


PASSING = (Status.PASSES, Status.MISSES_SPECIFICATION)  # where `View.passing` holds
_FAILS_ONE_LIMIT = (
    Status.FAILS_FIRST_LIMIT,
    Status.FAILS_SECOND_LIMIT,
    Status.FAILS_THIRD_LIMIT,
    Status.FAILS_FOURTH_LIMIT,
)


def _told_apart(view: View) -> dict[Status, str]:
    """Returns the required quantities that have a status of their own."""
    if len(view.require) > len(_FAILS_ONE_LIMIT):
        return {}
    return dict(zip(_FAILS_ONE_LIMIT, view.require, strict=False))


def booleans(view: View) -> list[str]:
    """Names the booleans that `classify` needs."""
    needed = [view.passing, *(REQUIRE + name for name in _told_apart(view).values())]
    if view.is_by_paper:
        needed += ["feasible", "criterion_11", "criterion_12"]
    if view.judges_antennas:
        needed += ["buildable", "meets_spec" if view.is_by_specification else ON_SPECIFICATION]
    if KEPT in view.ds:
        needed.append(KEPT)
    return list(dict.fromkeys(needed))


def criteria(view: View) -> dict[str, str]:
    """Returns, for each of the `booleans` that is one criterion, the name of its boundary."""
    names = {REQUIRE + name: labels.limit(view, name) for name in _told_apart(view).values()}
    if view.is_by_paper:
        names = {"criterion_11": "(11) mode split", "criterion_12": "(12) limit on x"} | names
    if view.judges_antennas:
        names["meets_spec" if view.is_by_specification else ON_SPECIFICATION] = "specification"
    return names


def classify(view: View, holds: Mapping[str, Array]) -> Array:
    """Returns each point's `Status`, from where each of `booleans` holds. A later line wins."""
    status = np.full(holds[view.passing].shape, Status.FAILS_LIMITS, np.uint8)
    fails = {code: ~holds[REQUIRE + name] for code, name in _told_apart(view).items()}
    fails_just_one = sum(fails.values()) == 1
    for code, fails_this in fails.items():
        status[fails_this & fails_just_one] = code
    if view.judges_antennas:
        if view.is_by_specification:
            status[~holds["meets_spec"]] = Status.FAILS_SPECIFICATION
        status[~holds["buildable"]] = Status.NOT_BUILDABLE
    if view.is_by_paper:
        infeasible, first, second = ~holds["feasible"], holds["criterion_11"], holds["criterion_12"]
        status[infeasible] = Status.FAILS_BOTH_CRITERIA
        status[infeasible & second & ~first] = Status.FAILS_11
        status[infeasible & first & ~second] = Status.FAILS_12
    status[holds[view.passing]] = Status.PASSES
    if ON_SPECIFICATION in holds:
        status[holds[view.passing] & ~holds[ON_SPECIFICATION]] = Status.MISSES_SPECIFICATION
    if KEPT in holds:
        status[~holds[KEPT]] = Status.MASKED
    return status


def names(view: View) -> dict[Status, str]:
    """Returns what a legend calls each status."""
    told_apart = _told_apart(view)
    passes = "acceptable, and meets the specification" if view.judges_antennas else view.passing
    return {
        Status.PASSES: passes,
        Status.MISSES_SPECIFICATION: "acceptable, but misses the specification",
        Status.FAILS_SPECIFICATION: "misses the specification",
        Status.NOT_BUILDABLE: "no patch or no feed point",
        Status.FAILS_BOTH_CRITERIA: "fails (11) and (12)",
        Status.FAILS_11: "fails (11): mode split",
        Status.FAILS_12: "fails (12): limits on x",
        Status.FAILS_LIMITS: "fails several of your limits" if told_apart else "fails your limits",
        Status.MASKED: "masked",
    } | {code: f"fails {labels.limit(view, name)}" for code, name in told_apart.items()}
