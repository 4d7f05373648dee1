"""Turns one of a sweep's best points into the arguments that design it."""

import warnings
from collections.abc import Mapping
from math import isnan
from typing import Any

import numpy as np
import xarray as xr

from sweep.antenna import request
from sweep.antenna.design import Antenna
from sweep.common import caller
from sweep.common.errors import ConfigError, SweepWarning, warn
from sweep.common.text import plain_name
from sweep.config import shorthands, yaml_text
from sweep.config.catalogue import PROPERTIES
from sweep.config.feeds import lacking_parameters
from sweep.model import names
from sweep.model.parameters import PARAMETERS, TOLERANCES, TOP_LEVEL
from sweep.model.plan import BEST_PREFIX
from sweep.model.quantities import model_digest
from sweep.model.rules import BEST
from sweep.results import dataset, labels


def antenna_of(ds: xr.Dataset, rank: int = 1) -> Antenna:
    """Designs a ranked point, without the warnings that the sweep has given already."""
    with warnings.catch_warnings(action="ignore", category=SweepWarning):
        return request.design(arguments_of(ds, rank, {}))


def arguments_of(ds: xr.Dataset, rank: int, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the arguments of a ranked point, with `changes` in place of the sweep's own."""
    settings, point = dataset.settings_of(ds), _point(ds, rank)
    if ds.attrs["model"] != model_digest():
        warn("This result came from other formulas, so the design may differ from its row.")
    arguments: dict[str, Any] = {name: getattr(settings, name) for name in TOP_LEVEL}
    if "laminate" in point:  # it may be the user's own, so its figures come from the result too
        figures = {name: point.pop(name) for name in PROPERTIES}
        known = {name: figure for name, figure in figures.items() if not isnan(figure)}
        arguments["laminates"] = [{"name": point["laminate"], **known}]
    elif not settings.losses_known:
        point.pop("loss_tangent", None)
    if settings.tolerances:
        sampling = ("samples", "seed", "distribution")
        arguments["tolerances"] = {name: getattr(settings, name) for name in sampling}
    for name, value in point.items():
        if settings.tolerances or name not in TOLERANCES:
            arguments[name] = PARAMETERS[name].written(value) if name in PARAMETERS else value
    arguments |= dict.fromkeys(settings.optimized, BEST)
    changes = request.with_own_names(changes)
    for name in _only_defaults(ds) if changes else ():
        arguments.pop(name, None)
    return _without_alternatives(arguments, changes) | dict(changes)


def _point(ds: xr.Dataset, rank: int) -> dict[str, Any]:
    """Returns each parameter's value at a rank. A sweep of one point is its own best."""
    if not isinstance(rank, int | np.integer):
        raise ConfigError(f"{caller.argument('rank')}: {rank!r} is not a whole number. Give one.")
    if "rank" not in ds.dims and (dataset.axes_of(ds) or rank != 1):
        raise ConfigError(
            "This result ranks no designs. Add a line such as `best: {by: gain_dbic}` to its "
            "config, and run it again."
        )
    if "rank" in ds.dims and rank not in range(1, (count := labels.filled(ds)) + 1):
        remedy = f"Choose from 1 to {count}." if count else "No point of this sweep is acceptable."
        raise ConfigError(f"{caller.argument('rank')}: no design has rank {rank}. {remedy}")
    return {
        parameter: (ds[BEST_PREFIX + name][rank - 1] if ds[name].ndim else ds[name]).values.item()
        for parameter, name in dataset.parameters_of(ds).items()
    }


def _only_defaults(ds: xr.Dataset) -> set[str]:
    """Names what the sweep took by default. A changed design takes its own defaults for these."""
    config = yaml_text.parse(ds.attrs["config"], "config", numbered=False)
    sections = [section for section in config.values() if isinstance(section, Mapping)]
    keys = [*config, *(key for section in sections for key in section)]
    stated = {named.name for named in map(names.resolve, keys) if named}
    usual = {
        parameter
        for parameter, name in dataset.parameters_of(ds).items()
        if parameter in PARAMETERS
        and not ds[name].ndim
        and ds[name].item() == PARAMETERS[parameter].default
    }
    if not dataset.settings_of(ds).losses_known:  # only then is `paper` the default
        usual.add("q_model")
    return usual - stated


def _without_alternatives(arguments: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Drops what a change replaces: a new wavelength the frequency, a new laminate the εr.

    It also drops the parts of any feed but the design's own.
    """
    outdated = set(PROPERTIES if "laminate" in changes else ())
    if shorthands.has_edges(changes.get("band")):
        outdated |= {"frequency", "wavelength"}
    outdated.update(lacking_parameters(plain_name({**arguments, **changes}.get("feed", "probe"))))
    if "ground" in changes:  # it is the whole ground, square or not
        outdated.add("ground_y")
    for name, parameter in PARAMETERS.items():
        if name in changes:
            outdated.add(parameter.instead_of)
        elif parameter.instead_of in changes:
            outdated.add(name)
    return {name: value for name, value in arguments.items() if name not in outdated}
