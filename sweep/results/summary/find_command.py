"""Writes the `sweep find` command that asks for what a config asks for."""

from math import inf, isfinite

import numpy as np

from sweep.common import caller
from sweep.config.feeds import feed_of
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.study import Requirement, Study, frequency_of
from sweep.search import required
from sweep.search.limits import SIDES, Sides
from sweep.search.wording import band_text

_SPECIFIED = ("vswr", "axial_ratio_limit_db", "impedance")


def find_command(study: Study) -> str:
    """Returns the command, or nothing unless the config designs antennas for one band."""
    band, frequency = study.inputs.get("band"), frequency_of(study.inputs)
    if band is None or band.dim or frequency.dim or not band.values or "a_mm" in study.inputs:
        return ""
    edges = band_text(float(frequency.values), float(band.values))
    words = ["sweep", "find", "--band", edges.replace(" ", "")]
    bounds, size = required.required_bounds(study.settings, study.inputs), _largest_ground(study)
    flags = {
        "min_gain": (bounds.pop("min_gain", inf), ""),
        "max_size": (size.x, "mm" if size.x == size.y else f"x{size.y:g}mm"),
        "max_height": (bounds.pop("max_height", inf), "mm"),
    }
    for name in _SPECIFIED:
        if (value := min(_largest(study, name), bounds.pop(name, inf))) != PARAMETERS[name].default:
            flags[name] = value, ""
    flags["coverage"] = _largest(study, "coverage"), "deg"
    flags |= {name: (bound, "") for name, bound in bounds.items()}
    for name, (value, unit) in flags.items():
        if isfinite(value):
            words += [caller.flag(name), f"{value:g}{unit}"]
    if study.settings.hand != CHOICES["hand"].default:
        words += ["--hand", study.settings.hand]
    if np.all(feed_of(study.inputs).values == "line"):
        words += ["--feed", "line"]
    return caller.quoted(words)


def _largest_ground(study: Study) -> Sides:
    """Returns the bound on each side, or none unless both have one."""
    x, y = (min(_largest(study, side), _limit(study, side).high) for side in SIDES)
    size = Sides(x, y if "ground_y" in study.inputs else x)
    return size if isfinite(sum(size)) else Sides()


def _limit(study: Study, name: str) -> Requirement:
    return study.settings.require.get(name, Requirement())


def _largest(study: Study, name: str) -> float:
    if name in study.inputs:
        return float(study.inputs[name].values.max())
    return PARAMETERS[name].default or inf
