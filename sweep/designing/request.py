"""Turns the keywords of `sweep.design`, its flags, or a sweep's best point into an antenna."""

import warnings
from collections.abc import Mapping, Sequence
from math import ceil, inf, isfinite, isnan, prod
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.antenna.design import Antenna, evaluate
from sweep.common import caller
from sweep.common.caller import listed
from sweep.common.document import Document
from sweep.common.errors import ConfigError, Key, SweepWarning, warn
from sweep.common.text import plain_name
from sweep.config import catalogue, shorthands, yaml_text
from sweep.config.catalogue import OF_A_COVER, PROPERTIES
from sweep.config.load import study_of
from sweep.engine.reductions import RANK
from sweep.model import names
from sweep.model.parameters import (
    DIMENSIONS,
    PARAMETERS,
    TOLERANCES,
    TOP_LEVEL,
    lacking_parameters,
    left_open,
)
from sweep.model.plan import BEST_PREFIX
from sweep.model.quantities import model_digest
from sweep.model.study import Study
from sweep.physics.ground import LEAST_SIZE
from sweep.results import dataset, labels
from sweep.results.view import View


class Conflict(NamedTuple):
    name: str  # of the parameter to change
    message: str


def conflict(antenna: Antenna) -> Conflict | None:
    """Says why a request contradicts itself, for an antenna that cannot be built."""
    given = [name for name in ("ground", "ground_y") if antenna.was_given(name)]
    if given and isnan(antenna.response.patch_q):
        unbounded = antenna.redesigned(ground=inf, ground_y=inf)
        if isfinite(unbounded.response.patch_q):
            return Conflict(given[0], _small_ground(unbounded))
    has_cut_modes = antenna.was_given("cut_mm") and isfinite(antenna.response.patch_q)
    if (
        has_cut_modes
        and not antenna.geometry.is_line_fed
        and antenna.redesigned(cut_mm=0).is_buildable
    ):
        return Conflict("feed_x_mm", "the feed is in a corner that is cut away. Check cut_corners.")
    return None


def _small_ground(unbounded: Antenna) -> str:
    """Says what ground the patch needs, from the same request on an infinite one."""
    side = max(unbounded.copper.a_mm, unbounded.copper.b_mm)
    least = LEAST_SIZE * side
    remedy = f"Give {least:.3g} mm or more each way."
    if unbounded.geometry.is_line_fed:
        along_y = unbounded.geometry.line.line.length + (side + least) / 2
        remedy = f"With its line, it needs {ceil(least)} x {ceil(along_y)} mm or more."
    return f"the ground is too small for the patch, whose side is about {side:.3g} mm. {remedy}"


_KEYS = (*TOP_LEVEL, "laminates", "tolerances", "define")  # which are not under `parameters`
_NEEDED = (("frequency", "wavelength"), ("thickness", "h_over_lambda0"), ("eps_r", "laminate"))


class Arguments(Document):
    """Holds a config whose errors name keywords or command-line flags."""

    def error(self, message: str, *path: Key) -> ConfigError:
        steps = [str(step) for step in path if step != "parameters"]
        if not steps:
            return ConfigError(f"{caller.either('sweep design', 'sweep.design')}: {message}")
        inside = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in path[1:])
        place = caller.argument(steps[0]) + ("" if path[0] == "parameters" else inside)
        return ConfigError(f"{place}: {message}")


def design(arguments: Mapping[str, Any], measured: Sequence[Any] = ()) -> Antenna:
    """Designs an antenna.

    `measured` holds the frequencies at which its earlier boards were CP, or if they are linear, at
    which their S11 was least.
    """
    document = document_of(with_own_names(arguments))
    study = study_of(document)
    _refuse_missing(study)
    _refuse_several(study)
    antenna = evaluate(study)
    if not antenna.is_buildable and (fault := conflict(antenna)):
        raise document.error(fault.message, "parameters", fault.name)
    if measured:
        scale = antenna.board.frequency_scale * _scale(antenna, measured, document)
        document.set(["parameters", "frequency_scale"], scale, caller.argument("measured"))
        antenna = evaluate(study_of(document))
    for note in study.notes:
        warn(note)
    return antenna


def check_used(arguments: Mapping[str, Any]) -> None:
    """Objects to an argument that would seem to shape the copper, and does not.

    The command refuses it. Python only warns, since a program may want what follows from it.
    """
    given = with_own_names(arguments)
    unused = {}
    if "feed_y" in given:
        sizes = listed([caller.argument(name) for name in DIMENSIONS])
        unused["feed_y"] = f"does not move a design's feed. To place the feed, give {sizes}."
    if "x" in given and "a_mm" in given:
        unused["x"] = "has no effect on a patch whose sides and feed are given. Leave it out."
    for name, why in unused.items():
        message = f"{caller.argument(name)}: {why}"
        if caller.is_command_line():
            raise ConfigError(message)
        warn(message)


def with_own_names(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Renames the arguments that have a value: `h_mm=1.6` becomes `thickness="1.6 mm"`."""
    own: dict[str, Any] = {}
    for keyword, value in arguments.items():
        name, unit, _ = names.resolve(keyword) or names.Named(keyword)
        if value is None:
            continue
        if name in own:
            raise ConfigError(f"{caller.argument(keyword)}: {name} is given twice. Keep one.")
        own[name] = names.with_unit(
            shorthands.band_from_pair(value) if name in names.WIDTH_ABOUT else value, unit
        )
    return own


def document_of(given: dict[str, Any]) -> Document:
    """Arranges arguments that have their own names as a config."""
    config = {name: given[name] for name in _KEYS if name in given}
    parameters = {name: value for name, value in given.items() if name not in _KEYS}
    if "a_mm" not in given:
        parameters = {"x": "best"} | parameters
    if "variants" in given and "tolerances" not in given:
        parameters.setdefault("model_tolerance", "stated")
    if any(name in parameters for name in TOLERANCES):
        config.setdefault("tolerances", {})
    return Arguments(config | {"parameters": parameters})


def _refuse_missing(study: Study) -> None:
    for either in _NEEDED:
        if not any(name in study.inputs for name in either):
            example = caller.either(
                "sweep design --frequency 2.4GHz --thickness 1.524mm --laminate RO4003C",
                'sweep.design(frequency="2.4 GHz", thickness="1.524 mm", laminate="RO4003C")',
            )
            missing = " or ".join(map(caller.argument, either))
            raise ConfigError(f"{missing} is missing. For example: {example}")


def _refuse_several(study: Study) -> None:
    """Refuses an axis, and names the arguments that make it."""
    along = [name for name, given in study.inputs.items() if given.dim]
    if along:
        written = [name for name in study.document.tree["parameters"] if name in along]
        name = written[0] if written else along[0]
        search = caller.either("`sweep find`", "sweep.find")
        raise study.document.error(
            f"a design takes one value. To choose among boards and parts, use {search}. "
            "To compare several values, run a sweep.",
            "parameters",
            name,
        )


def _scale(antenna: Antenna, measured: Sequence[Any], document: Document) -> float:
    with document.at("measured"):
        found = [float(PARAMETERS["frequency"].read(frequency)) for frequency in measured]
    predicted = antenna.match_centre_ghz if antenna.is_linear else antenna.response.cp_frequency_ghz
    scale = prod(frequency / predicted for frequency in found)
    if not PARAMETERS["frequency_scale"].allows(scale):
        message = "is over 20 % from the design. Check the unit, and the board's εr."
        raise document.error(message, "measured")
    return scale


def antenna_of(ds: xr.Dataset, rank: int = 1) -> Antenna:
    """Designs a ranked point, without the warnings that the sweep has given already."""
    with warnings.catch_warnings(action="ignore", category=SweepWarning):
        return design(arguments_of(ds, rank, {}))


def arguments_of(ds: xr.Dataset, rank: int, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the arguments of a ranked point, with `changes` in place of the sweep's own."""
    settings, point = dataset.settings_of(ds), _point(ds, rank)
    if ds.attrs["model"] != model_digest():
        warn("This result came from other formulas, so the design may differ from its row.")
    arguments: dict[str, Any] = {name: getattr(settings, name) for name in TOP_LEVEL}
    if settings.has_defined_q:
        q = (
            ds[BEST_PREFIX + "q_total"][rank - 1]
            if RANK in ds.dims
            else View(ds).read("q_total", [])
        )
        arguments["define"] = {settings.q_model: float(q)}
        if changes:
            warn(f"Your {settings.q_model} keeps its value in the sweep, {float(q):.4g}.")
    if "laminate" in point:  # it may be the user's own, so its figures come from the result too
        figures = {name: point.pop(name) for name in PROPERTIES if name in point}
        known = {name: figure for name, figure in figures.items() if not isnan(figure)}
        arguments["laminates"] = [{"name": point["laminate"], **known}]
    elif not settings.losses_known:
        point.pop("loss_tangent", None)
    if "cover" in point and not catalogue.shipped(point["cover"]):
        del point["cover"]  # its figures stay
    if settings.tolerances:
        sampling = ("samples", "seed", "distribution")
        arguments["tolerances"] = {name: getattr(settings, name) for name in sampling}
    for name, value in point.items():
        if settings.tolerances or name not in TOLERANCES:
            arguments[name] = PARAMETERS[name].written(value) if name in PARAMETERS else value
    arguments |= left_open(settings.optimized)
    changes = with_own_names(changes)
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
    outdated.update(OF_A_COVER if "cover" in changes else ())
    if changes.keys() & {"temperature", "temperature_range"}:
        outdated |= {"temperature", "temperature_range"}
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
