"""Turns the keywords of `sweep.design`, or the flags of `sweep design`, into an antenna."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

from sweep.antenna.design import Antenna, evaluate
from sweep.antenna.text.conflict import conflict
from sweep.common import caller
from sweep.common.document import Document
from sweep.common.errors import ConfigError, Key, warn
from sweep.common.wording import listed
from sweep.config import shorthands
from sweep.config.load import study_of
from sweep.model import names
from sweep.model.parameters import DIMENSIONS, PARAMETERS, TOLERANCES, TOP_LEVEL
from sweep.model.study import Study

_KEYS = (*TOP_LEVEL, "laminates", "tolerances")  # arguments that are not under `parameters`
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
            shorthands.band_from_pair(value) if name == "band" else value, unit
        )
    return own


def document_of(given: dict[str, Any]) -> Document:
    """Arranges arguments that have their own names as a config."""
    config = {name: given[name] for name in _KEYS if name in given}
    parameters = {name: value for name, value in given.items() if name not in _KEYS}
    if "a_mm" not in given:
        parameters = {"x": "best"} | parameters
    if any(name in given for name in TOLERANCES):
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
