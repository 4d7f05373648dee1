"""Writes the `sweep find` command that asks for what a config asks for."""

from math import inf, isfinite

import numpy as np

from sweep.common import caller, terminal
from sweep.config.feeds import feed_of
from sweep.model.frequency import frequency_of
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.study import Requirement, Study

# The parameters of the specification, each with a quantity on which a limit says the same.
_SPECIFIED = {"vswr": "band_vswr", "axial_ratio_limit_db": "band_axial_ratio_db", "impedance": ""}


def find_command(study: Study) -> str:
    """Returns the command, or nothing unless the config designs antennas for one band."""
    band, frequency = study.inputs.get("band"), frequency_of(study.inputs)
    if band is None or band.dim or frequency.dim or not band.values or "a_mm" in study.inputs:
        return ""
    low, high = (1000 * float(frequency.values + side * band.values / 2) for side in (-1, 1))
    words = ["sweep", "find", "--band", f"{low:.9g}-{high:.9g}MHz"]
    bounds = {
        "--min-gain": (max(_limit(study, n).low for n in ("gain_dbic", "realized_gain_dbic")), ""),
        "--max-size": (_largest_ground(study), "mm"),
        "--max-height": (_limit(study, "thickness").high, "mm"),
    }
    for flag, (bound, unit) in bounds.items():
        if isfinite(bound):
            words += [flag, f"{bound:g}{unit}"]
    for name, quantity in _SPECIFIED.items():
        value = min(_largest(study, name), _limit(study, quantity).high)
        if value != PARAMETERS[name].default:
            words += [caller.flag(name), f"{value:g}"]
    if study.settings.hand != CHOICES["hand"].default:
        words += ["--hand", study.settings.hand]
    if np.all(feed_of(study.inputs).values == "line"):
        words += ["--feed", "line"]
    return terminal.quoted(words)


def _largest_ground(study: Study) -> float:
    sides = ["ground", "ground_y"] if "ground_y" in study.inputs else ["ground"]
    return max(min(_largest(study, side), _limit(study, side).high) for side in sides)


def _limit(study: Study, name: str) -> Requirement:
    return study.settings.require.get(name, Requirement())


def _largest(study: Study, name: str) -> float:
    if name in study.inputs:
        return float(study.inputs[name].values.max())
    return PARAMETERS[name].default or inf
