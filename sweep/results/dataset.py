"""Labels the engine's arrays as an xarray Dataset, and reads a study back out of one.

A program may read an export by position. So the columns that a config had in the first release that
could run it keep their places, and newer ones follow them. No column that a release wrote is left
out.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any, TypedDict

import numpy as np
import pandas as pd
import xarray as xr
from dask.local import get_sync
from numpy.typing import ArrayLike

from sweep.common.errors import ConfigError
from sweep.common.version import SOFTWARE, __version__
from sweep.config import yaml_text
from sweep.engine.reductions import RANK
from sweep.model.parameters import NAMES, PARAMETERS
from sweep.model.plan import AT_EDGE, BEST_PREFIX, Plan
from sweep.model.quantities import model_digest
from sweep.model.releases import RELEASES, VERSION_0_2, VERSION_0_3, releases_before
from sweep.model.study import MODEL, Best, Input, Settings, Study
from sweep.model.wiring import MODEL_NAMES


def newer(plan: Plan) -> list[str]:
    """Lists the variables that the config's release did not have, from the oldest to the newest."""
    found = [name for name in (*sorted(plan.coordinates), *plan.attributes) if _is_new(name, plan)]
    found.sort(key=lambda name: releases_before(name.removeprefix(BEST_PREFIX)))
    return [*found, *plan.former_defaults]


def unused(plan: Plan) -> list[str]:
    """Lists the newer parameters that the config neither gives nor asks for."""
    wanted = {*plan.study.given, *(plan.study.outputs or ())}
    defaults = {*plan.coordinates, *plan.former_defaults} - wanted
    return [name for name in newer(plan) if name in defaults]


def arranged(columns: list[str], newer: list[str], unused: list[str]) -> list[str]:
    """Orders a table's columns by the two lists above, which its result has stored.

    The unused parameters that version 0.2.0 had are kept, since it or 0.1.0 wrote them. Version
    0.3.0 did not, so they come after all of its columns, and before those of later versions.
    """
    older = [name for name in columns if name not in newer]
    used = [name for name in newer if name in columns and name not in unused]
    later = [name for name in used if _bare(name) in MODEL_NAMES - VERSION_0_3.variables]
    kept = [name for name in unused if name in columns and _bare(name) in VERSION_0_2.parameters]
    return older + [name for name in used if name not in later] + kept + later


def _bare(variable: str) -> str:
    return variable.removeprefix(BEST_PREFIX).removeprefix(MODEL)


def _is_new(variable: str, plan: Plan) -> bool:
    study, name = plan.study, variable.removeprefix(BEST_PREFIX)
    if study.is_users(name) or "reduction" in plan.attributes.get(variable, {}):
        return False
    if name.startswith(MODEL):
        return True
    if name.removeprefix("label_") in study.namesakes:  # version 0.2.0 renamed that label so
        return True
    is_the_models = name in MODEL_NAMES or name == AT_EDGE.name
    return is_the_models and name not in study.release.variables


FORMAT_VERSION = 4
SMALL = 2**16  # values; so short a variable is read once, and not by each chart and table


class Attributes(TypedDict):
    """Names the attributes of every result. A stored one also has those of `store.stream`."""

    title: str
    software: str
    format_version: int
    model: str  # the digest of the formulas
    q_model: str
    length_model: str
    config: str  # as YAML
    # The rest are JSON, since NetCDF cannot nest attributes.
    versions: str
    settings: str
    axes: str
    best: str
    charts: str
    warnings: str
    labels: str
    sampled: str
    newer_columns: str
    unused_columns: str


@cache
def versions() -> dict[str, str]:
    found = {SOFTWARE: __version__}
    for name in ("numpy", "numba", "xarray", "dask", "zarr"):
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            found[name] = "not installed"
    return found


def label(plan: Plan, arrays: Mapping[str, ArrayLike]) -> xr.Dataset:
    study, schedule = plan.study, plan.schedule
    coordinates: dict[str, object] = {}
    for dim, size in schedule.sizes.items():
        start = int(dim == RANK)
        coordinates[dim] = (dim, pd.RangeIndex(start, start + size), {"long_name": dim})
    for name, (values, along, _) in (plan.coordinates | plan.former_defaults).items():
        # Without fastpath, xarray sends each column of text through pandas to look for dates.
        coordinates[name] = xr.Variable(along or (), values, plan.describe(name), fastpath=True)
    variables = {
        name: (schedule.dims(name), arrays[name], plan.attributes[name]) for name in arrays
    }
    attributes: Attributes = {
        "title": study.name,
        "software": SOFTWARE,
        "format_version": FORMAT_VERSION,
        "versions": json.dumps(versions()),
        "model": model_digest(),
        "q_model": study.settings.q_model,
        "length_model": study.settings.length_model,
        "config": yaml_text.dump(study.document),
        "settings": json.dumps(study.settings.as_json()),
        "axes": json.dumps(list(study.sizes)),
        "best": json.dumps(study.best and asdict(study.best)),
        "charts": json.dumps(study.charts, default=str),
        "warnings": json.dumps(study.notes),
        "labels": json.dumps([*(n for n in study.inputs if n not in NAMES), *study.namesakes]),
        "sampled": json.dumps(study.sampled),
        "newer_columns": json.dumps(newer(plan)),
        "unused_columns": json.dumps(unused(plan)),
    }
    return xr.Dataset(variables, coordinates, attributes)


def with_small_variables_read(ds: xr.Dataset) -> xr.Dataset:
    """Reads them in this thread. To choose a scheduler, dask would import all of `distributed`."""
    small = [name for name, variable in ds.data_vars.items() if variable.size <= SMALL]
    read = ds[small].compute(scheduler=get_sync)
    return ds.assign({name: read.variables[name] for name in small})


def _attribute(ds: xr.Dataset, name: str) -> Any:
    if not isinstance(ds, xr.Dataset) or name not in ds.attrs:
        raise ConfigError(
            "This is not a Dataset from sweep.run or sweep.open, with its attributes."
        )
    return json.loads(ds.attrs[name])


def axes_of(ds: xr.Dataset) -> list[str]:
    """Lists the sweep's axes that the Dataset still has, in the config's order."""
    return [dim for dim in _attribute(ds, "axes") if dim in ds.dims]


def settings_of(ds: xr.Dataset) -> Settings:
    return Settings.from_json(_attribute(ds, "settings"))


def best_of(ds: xr.Dataset) -> Best | None:
    """Returns how the best designs were ranked, if they were. Format 1 did not record it."""
    fields = json.loads(ds.attrs.get("best", "null"))
    return Best(**fields) if fields else None


def sampled_inputs(ds: xr.Dataset) -> list[str]:
    """Names the inputs that the config's `sample` drew."""
    return [str(name) for name in json.loads(ds.attrs.get("sampled", "[]")) if name in ds.coords]


def labels_of(ds: xr.Dataset) -> set[str]:
    """Names the coordinates that are not parameters, whatever their names have come to mean."""
    for release in RELEASES:
        if "labels" not in ds.attrs and ds.attrs.get("format_version") == release.store_format:
            return set(map(str, ds.coords)) - set(release.parameters)
    return set(json.loads(ds.attrs.get("labels", "[]")))


def parameters_of(ds: xr.Dataset) -> dict[str, str]:
    """Gives, for each parameter that the Dataset has, the name of its coordinate."""
    coordinates = set(map(str, ds.coords)) - labels_of(ds)
    return {
        parameter: name
        for parameter in NAMES
        for name in (parameter, MODEL + parameter)
        if name in coordinates
    }


def study_of(ds: xr.Dataset) -> Study:
    """Rebuilds the study, with no outputs, from coordinates that may have been sliced."""
    sizes = {dim: ds.sizes[dim] for dim in axes_of(ds)}
    study = Study(sizes, {}, settings_of(ds), outputs=[], name=ds.attrs["title"])
    namesakes = labels_of(ds) & MODEL_NAMES
    for key, coordinate in ds.coords.items():
        if not set(coordinate.dims) <= set(sizes) or key in ("case", RANK):
            continue
        name, long_name = str(key).removeprefix(MODEL), coordinate.attrs.get("long_name", "")
        dim = str(coordinate.dims[0]) if coordinate.dims else None
        if key in namesakes:
            study.namesakes[name] = Input(np.asarray(coordinate.values), dim, long_name)
        else:
            values = np.asarray(coordinate.values, float if name in PARAMETERS else None)
            study.inputs[name] = Input(values, dim, long_name)
    return study
