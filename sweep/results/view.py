"""Reads fields out of a result, for charts and the report.

A stored variable is read. A quantity that was not stored is evaluated from the result's own
coordinates, on just the part that is looked at, so that charts never decide what a run stores.

`where` turns booleans into numbers, with NaN at those points. Read as they stand, they would fail
every limit.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any, cast

import numpy as np
import xarray as xr

from sweep.common.errors import ConfigError, Invalid, shown, suggestion, warn
from sweep.config.schema import FoldRule
from sweep.engine import execute, graph
from sweep.engine.graph import Array, Node
from sweep.engine.reductions import RANK, Column, reduction
from sweep.engine.schedule import Schedule
from sweep.jit import foreign
from sweep.model import expressions
from sweep.model.plan import BEST_PREFIX, MOST_UNASKED_ANTENNAS, UNREFINED, Plan
from sweep.model.quantities import model_digest
from sweep.model.study import Reduce
from sweep.model.wiring import REQUIRE
from sweep.results import dataset

Fields = dict[str, xr.Variable]

KEPT = "kept by where"  # a boolean that `masks` adds
AND = " and "  # between the names of two booleans: where both hold
IN_RANGE = "in_model_range"

# What xarray and a config's `reduce` both call each fold.
_OPERATIONS = {FoldRule.ANY: "any", FoldRule.ALL: "all", FoldRule.SHARE: "mean"}


class View:
    """Joins a result, or a part of one, with the model that made it."""

    def __init__(self, ds: xr.Dataset, whole: "View | None" = None) -> None:
        """Makes a view. One that is taken from `whole` judges its points as `whole` does."""
        self.ds = ds
        self._uncut: xr.Dataset = whole._uncut if whole else ds
        self.plan = Plan(dataset.study_of(ds))
        self.sizes = self.plan.study.sizes
        self.require = self.plan.study.settings.require
        self.is_design = "feasible" in self.plan.wiring
        self.is_by_specification = self.plan.study.settings.is_by_specification
        self.is_by_paper = self.is_design and not self.is_by_specification
        # Whether it was made with today's formulas, and any Python functions are still at hand.
        self.is_current = ds.attrs["model"] == model_digest() and not has_lost_functions(ds)
        self.judges_antennas: bool = whole.judges_antennas if whole else self._judges_antennas()

    def _judges_antennas(self) -> bool:
        """Says whether charts judge the antennas. A huge sweep that designed none is spared."""
        if not (self.knows("meets_spec") and self.knows("buildable")):
            return False
        if self.is_by_specification:
            return True
        antennas = prod(self.sizes[dim] for dim in self.dims("buildable"))
        were_designed = any(name in self.ds for name in ("acceptable", "a_mm", RANK))
        return antennas <= MOST_UNASKED_ANTENNAS or were_designed or bool(self.require)

    def of(self, ds: xr.Dataset) -> "View":
        """Returns the view of a Dataset that was made from this one's."""
        return View(ds, self)

    def bare(self) -> "View":
        """Returns a view that stores nothing, and so evaluates all that it is asked for."""
        return self.of(self.ds.drop_vars([name for name in self.ds.data_vars if name != KEPT]))

    def select(self, positions: Mapping[str, int | slice | list[int] | Array]) -> "View":
        return self.of(self.ds.isel(positions)) if positions else self

    def best_position(self, rank: int = 1) -> dict[str, int]:
        """Returns a ranked design's position on each axis, or nothing if the view lacks it.

        A refined design has the position of the nearest point of the grid.
        """
        found = {}
        for dim in json.loads(self.ds.attrs["axes"]):
            if BEST_PREFIX + dim not in self.ds:
                return {}
            value, grid = self.ds[BEST_PREFIX + dim].values[rank - 1], self._uncut[dim].values
            if UNREFINED in self.ds and grid.dtype.kind == "f" and np.isfinite(value):
                value = grid.flat[abs(grid - value).argmin()]
            is_match = self.ds[dim].values == value
            if self.has_both_sides(dim):  # two may share the side along x
                along_y = self.plan.study.result_name("ground_y")
                is_match &= (
                    self.ds[along_y].values == self.ds[BEST_PREFIX + along_y].values[rank - 1]
                )
            matches = np.flatnonzero(is_match)
            if not len(matches):
                return {}
            if dim in self.sizes:
                found[dim] = int(matches[0])
        return found

    def at_rank(self, name: str, rank: int = 1) -> float:
        """Reads a number at a ranked design, which the view must hold."""
        if BEST_PREFIX + name in self.ds:
            return float(self.ds[BEST_PREFIX + name][rank - 1])
        point = self.select(self.best_position(rank))
        if UNREFINED in self.ds and self.is_quantity(name):
            moved = [key for key in map(str, self.ds.coords) if BEST_PREFIX + key in self.ds]
            there = {key: self.ds[BEST_PREFIX + key].values[rank - 1] for key in moved}
            point = self.of(point.bare().ds.assign_coords(there))
        return float(point.read(name, []))

    @property
    def passing(self) -> str:
        """Names the boolean that says whether a point passes."""
        is_more_than_feasible = self.require or self.judges_antennas or not self.is_by_paper
        return "acceptable" if is_more_than_feasible else "feasible"

    def is_quantity(self, name: str) -> bool:
        """Says whether the model can evaluate this name, which it cannot do for a reduction."""
        return name in self.plan.wiring and not self._reduction(name)

    def knows(self, name: str) -> bool:
        """Says whether this quantity can be had just as the run would have given it."""
        return self.is_quantity(name) and (self.is_current or name in self.ds.data_vars)

    def node(self, name: str) -> Node:
        if AND in name:
            booleans = [self.plan.wiring[part] for part in name.split(AND)]
            return graph.all_of([term for boolean in booleans for term in graph.terms_of(boolean)])
        return self.plan.wiring[name]

    def dtype(self, name: str) -> np.dtype[Any]:
        if name in self.ds.data_vars:
            return self.ds[name].dtype
        return np.dtype(bool) if AND in name else self.plan.wiring.column(name).dtype

    def dims(self, name: str) -> list[str]:
        """Lists the axes that a number or a boolean depends on."""
        if name in self.ds.data_vars:
            dims = set(map(str, self.ds[name].dims))
        elif self.is_stored(name):
            dims = {dim for variable in self.stored_as(name) for dim in self.dims(variable)}
        else:
            dims = set(self.node(name).dims)
        if KEPT in self.ds and self.dtype(name).kind == "b":
            dims |= set(map(str, self.ds[KEPT].dims))
        if self.dtype(name).kind not in "bif" or not dims <= set(self.sizes):
            raise Invalid(f"{name} is not a number on the sweep's axes. Choose another quantity.")
        return [dim for dim in self.sizes if dim in dims]

    def is_numeric(self, dim: str) -> bool:
        return self.ds[dim].dtype.kind == "f" and not self.has_both_sides(dim)

    def has_both_sides(self, dim: str) -> bool:
        """Says whether this axis is a list of grounds such as `82 x 98 mm`, which are names."""
        along_y = self.plan.study.inputs.get("ground_y")
        return dim == "ground" and along_y is not None and along_y.dim == dim

    def is_share(self, name: str) -> bool:
        """Says whether this variable is a reduction that took the mean of a boolean."""
        reduction = self._reduction(name)
        return bool(reduction and reduction.op == "mean" and self.dtype(reduction.of).kind == "b")

    def _reduction(self, name: str) -> Reduce | None:
        if name not in self.ds.data_vars:
            return None
        attributes = self.ds[name].attrs
        if "reduction" in attributes:
            return Reduce(of=attributes["reduction_of"], op=attributes["reduction"])
        # Version 0.1.0 recorded it only in the stored result's identity.
        record = json.loads(self.ds.attrs.get("identity", "{}")).get(f"reduce.{name}")
        return Reduce(**json.loads(record)) if record else None

    def read(self, name: str, keep: Sequence[str], fold: FoldRule = FoldRule.ANY) -> Array:
        """Reads the values over the axes `keep`, in order. A boolean is folded over the others."""
        return self.spread(self.fields([name], keep, fold)[name], keep)

    def spread(self, field: xr.Variable, dims: Sequence[str]) -> Array:
        """Repeats a field along any of these axes that it lacks."""
        return np.asarray(field.set_dims({dim: self.sizes[dim] for dim in dims}).values)

    def fields(
        self, names: Sequence[str], keep: Sequence[str], fold: FoldRule = FoldRule.ANY
    ) -> Fields:
        """Reads several names in one pass, as `read` does. Each has only the axes that it needs."""
        if KEPT not in self.ds:
            return self._fields(names, keep, fold)
        fields = self._fields([*names, KEPT], list(self.sizes), fold)
        return {name: _fold_kept(fields[name], fields[KEPT], keep, fold) for name in names}

    def _fields(self, names: Sequence[str], keep: Sequence[str], fold: FoldRule) -> Fields:
        fields = {}
        for name in filter(self.is_stored, names):
            fields[name] = _folded(self._stored(name), keep, fold).compute()
        if others := [name for name in names if name not in fields]:
            fields |= self._evaluate(others, keep, fold)
        return fields

    def stored_as(self, name: str) -> list[str]:
        """Names the variables that give it: itself, the two booleans, or the limited quantity."""
        return [part.removeprefix(REQUIRE) for part in name.split(AND)]

    def is_stored(self, name: str) -> bool:
        return all(variable in self.ds.data_vars for variable in self.stored_as(name))

    def _stored(self, name: str) -> xr.Variable:
        values, *others = (self.ds[variable].variable for variable in self.stored_as(name))
        if others:
            return values & others[0]
        if name.startswith(REQUIRE):
            limit = self.require[name.removeprefix(REQUIRE)]
            return (values >= limit.low) & (values <= limit.high)
        return values

    def schedule(self, names: Sequence[str], keep: Sequence[str], fold: FoldRule) -> Schedule:
        """Returns what the engine must run to give these `fields`."""
        nodes = {name: self.node(name) for name in names}
        booleans = {name: node for name, node in nodes.items() if node.dtype == bool}
        # All are folded over the same axes, so that the engine shares the work between them.
        over = frozenset(dim for node in booleans.values() for dim in node.dims if dim not in keep)
        folded = booleans if over else {}
        return Schedule(
            self.sizes,
            {name: Column(node) for name, node in nodes.items() if name not in folded},
            [
                reduction(name, _OPERATIONS[fold], node, graph.always(), over, self.sizes, {})
                for name, node in folded.items()
            ],
        )

    def reduce(self, node: Node, op: str, keep: Sequence[str] = ()) -> Array:
        """Reduces a node over all its axes but `keep`, as a config's `reduce` does."""
        over = node.dims - set(keep)
        wanted = reduction(op, op, node, graph.always(), over, self.sizes, {})
        schedule = Schedule(self.sizes, {}, [wanted])
        return execute.in_memory(schedule, execute.Workers(execute.cores()))[op]

    def _evaluate(self, names: Sequence[str], keep: Sequence[str], fold: FoldRule) -> Fields:
        inputs = {name: self.node(name) for name in names}
        fields = {
            name: xr.Variable(tuple(node.dims), node.values)
            for name, node in inputs.items()
            if isinstance(node, graph.Source) and node.dtype != bool
        }
        if not (computed := [name for name in names if name not in fields]):
            return fields
        if self.ds.attrs["model"] != model_digest():
            warn("What this result did not store is drawn with this version's newer formulas.")
        schedule = self.schedule(computed, keep, fold)
        arrays = execute.in_memory(schedule, execute.Workers(execute.cores()))
        return fields | {name: xr.Variable(schedule.dims(name), arrays[name]) for name in computed}


class Derived(View):
    """Shows a Dataset that the model cannot speak for, such as a difference, just as it stands."""

    def __init__(self, ds: xr.Dataset) -> None:
        ds = ds.drop_dims(RANK, errors="ignore")
        self.verdicts = [n for n in ("acceptable", "feasible") if n in ds and ds[n].dtype == bool]
        self.ds = ds if self.verdicts else ds.assign({self.passing: True})
        self.sizes = {str(dim): size for dim, size in ds.sizes.items()}
        self.require = {}
        self.is_design = self.is_by_specification = self.is_by_paper = False
        self.is_current = self.judges_antennas = False

    def of(self, ds: xr.Dataset) -> View:
        return Derived(ds)

    @property
    def passing(self) -> str:
        return next(iter(self.verdicts), "drawn")

    def is_quantity(self, name: str) -> bool:
        return False

    def has_both_sides(self, dim: str) -> bool:
        return False

    def node(self, name: str) -> Node:
        if name in self.ds.coords and self.ds[name].ndim < 2:
            return graph.Source(self.ds[name].values, next(map(str, self.ds[name].dims), None))
        remedy = suggestion(name, [str(key) for key in self.ds.data_vars if key != "drawn"])
        raise Invalid(f"{shown(name)} is not in this Dataset, which is a derived one. {remedy}")

    def dtype(self, name: str) -> np.dtype[Any]:
        return self.ds[name].dtype


def has_lost_functions(ds: xr.Dataset) -> bool:
    """Says whether a result was made with a Python function that this process was not handed."""
    found = filter(None, map(expressions.python_in, dataset.settings_of(ds).define.values()))
    return any(python.name not in foreign.KNOWN for python in found)


def view_of(ds: xr.Dataset) -> View:
    """Returns the view of a user's Dataset, which may have been sliced, masked or derived."""
    if not isinstance(ds, xr.Dataset):
        raise ConfigError("This is not a Dataset. For one variable, use its .to_dataset().")
    try:
        axes = set(json.loads(ds.attrs["axes"]))
        if set(ds.dims) - {RANK} <= axes <= set(ds.coords) and not has_lost_functions(ds):
            return unmasked(View(ds))
    except (KeyError, ConfigError):  # an attribute or a coordinate was lost on the way
        pass
    return Derived(ds)


def _folded(boolean: xr.Variable, keep: Sequence[str], fold: FoldRule) -> xr.Variable:
    over = [dim for dim in boolean.dims if dim not in keep]
    return cast(xr.Variable, getattr(boolean, _OPERATIONS[fold])(over)) if over else boolean


def _fold_kept(
    field: xr.Variable, kept: xr.Variable, keep: Sequence[str], fold: FoldRule
) -> xr.Variable:
    """Folds a boolean over the kept points alone. Where none is kept, a number is NaN."""
    some_kept = _folded(kept, keep, FoldRule.ANY)
    if field.dtype != bool:
        return cast(xr.Variable, field.where(some_kept))
    if fold is FoldRule.ALL:
        return _folded(field | ~kept, keep, fold) & some_kept
    if fold is FoldRule.SHARE:
        share = _folded(field & kept, keep, fold) / _folded(kept, keep, fold).where(some_kept, 1)
        return cast(xr.Variable, share)
    return _folded(field & kept, keep, fold)


MOST_COMPARED = 2**24  # points


def unmasked(view: View) -> View:
    """Restores the result's booleans, and adds the mask `KEPT` if any point was masked."""
    ds = view.ds
    quantities = [
        str(name)
        for name, variable in ds.data_vars.items()
        if set(variable.dims) <= set(view.sizes) and view.is_quantity(str(name))
    ]
    types = {name: view.plan.wiring.column(name).dtype.kind for name in quantities}
    booleans = [name for name in quantities if types[name] == "b"]
    numbers = [name for name in quantities if types[name] == "f"]
    if masked := [name for name in booleans if ds[name].dtype.kind == "f"]:
        kept = ds[masked[0]].notnull().variable
        return view.of(ds.assign({name: ds[name] == 1 for name in masked} | {KEPT: kept}))
    if booleans or not numbers or not view.is_current:
        return view
    # With no boolean to go by, a point was masked if it is NaN where the model has a number.
    witness = min((ds[name] for name in numbers), key=lambda variable: variable.size)
    if witness.size > MOST_COMPARED or not witness.isnull().any():
        return view
    dims = list(map(str, witness.dims))
    undefined = np.isnan(view.of(ds.drop_vars(numbers)).read(str(witness.name), dims))
    kept = witness.notnull().variable | xr.Variable(dims, undefined)
    return view if kept.all() else view.of(ds.assign({KEPT: kept}))


SLAB_BYTES = 2**25


def slabs(
    view: View, names: Sequence[str], dims: Sequence[str], point_bytes: int
) -> Iterator[dict[str, slice]]:
    """Yields pieces of these axes, made of whole chunks of the first stored one of `names`."""
    stored = [name for name in names if name in view.ds.data_vars]
    chunks = view.ds[stored[0]].variable.chunksizes if stored else {}
    shape = {dim: max(chunks.get(dim, [1])) for dim in view.sizes if dim in dims}
    for dim in reversed(shape):
        chunks_that_fit = max(1, SLAB_BYTES // point_bytes // prod(shape.values()))
        shape[dim] = min(view.sizes[dim], shape[dim] * chunks_that_fit)
    cuts = [
        [slice(start, start + step) for start in range(0, view.sizes[dim], step)]
        for dim, step in shape.items()
    ]
    for pieces in product(*cuts):
        yield dict(zip(shape, pieces, strict=True))
