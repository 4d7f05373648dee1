"""Words a study's specification, and what it took for granted."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sweep.common.wording import frequency_text, listed
from sweep.config.feeds import feed_of
from sweep.config.laminates import FR4, FR4_THICKNESS
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Study, frequency_of, has_frequency
from sweep.physics.board import C

NO_HARDWARE = "The model agrees with field solvers; no hardware has confirmed it."
_TOLERANCES = {
    "εr": ("eps_r_tolerance",),
    "thickness": ("thickness_tolerance", "thickness_tolerance_percent"),
    "etching": ("etching_tolerance",),
    "feed position": ("feed_position_tolerance",),
}


def specification(study: Study) -> str:
    vswr, axial_ratio = (_span(_values(study, name)) for name in ("vswr", "axial_ratio_limit_db"))
    frequency = _span(frequency_of(study.inputs).values, frequency_text)
    where = f"at {frequency}"
    if "band" in study.inputs:
        where = f"over {_span(_values(study, 'band'), frequency_text)} about {frequency}"
    return f"a VSWR within {vswr} and an axial ratio within {axial_ratio} dB {where}"


def assumptions(study: Study, has_yield: bool) -> list[str]:
    sentences = [_ground(study), _line(study), _loss(study), _thickness(study)]
    if has_yield:
        sentences.append(_tolerances(study))
    return [*filter(None, sentences), NO_HARDWARE]


def _ground(study: Study) -> str:
    if not has_frequency(study.inputs):
        return ""
    if "ground" not in study.inputs:
        side = _span(C / frequency_of(study.inputs).values, "{:.0f} mm".format)
        shape = "square"
        if "ground_y" in study.inputs:
            shape = f"along x, and {_span(_values(study, 'ground_y'))} mm along y"
        return f"The ground is one wavelength ({side}) {shape}. Give `ground` for your own board."
    sides = _values(study, "ground")
    kinds = [_finite_grounds(study)] if np.isfinite(sides).any() else []
    if np.isinf(sides).any():
        kinds.append("infinite")
    return f"The ground is {', or '.join(kinds)}."


def _finite_grounds(study: Study) -> str:
    def finite(name: str) -> str:
        sides = _values(study, name)
        return f"{_span(sides[np.isfinite(sides)])} mm"

    if "ground_y" not in study.inputs:
        return f"{finite('ground')} square"
    return f"{finite('ground')} along x and {finite('ground_y')} along y"


def _line(study: Study) -> str:
    if not (has_frequency(study.inputs) and np.any(feed_of(study.inputs).values == "line")):
        return ""
    left_out = "The connector of a line"
    if _is_above_0(study, "solder_mask"):
        return f"{left_out}, and the solder mask over the line, are not modelled."
    return f"{left_out} is not modelled."


def _loss(study: Study) -> str:
    if "loss_tangent" in study.inputs:
        return f"The loss tangent is {_span(_values(study, 'loss_tangent'))}."
    return (
        f"The loss tangent is taken as {_span(_values(study, 'loss_tangent'))}, which is far too "
        "low for FR-4. Give `loss_tangent` or a `laminate`."
    )


def _thickness(study: Study) -> str:
    has_fr4 = "laminate" in study.inputs and FR4 in study.inputs["laminate"].values
    return FR4_THICKNESS if has_fr4 else ""


def _tolerances(study: Study) -> str:
    exact = [
        label
        for label, names in _TOLERANCES.items()
        if not any(_is_above_0(study, name) for name in names)
    ]
    if "feed position" in exact and np.all(feed_of(study.inputs).values == "line"):
        exact.remove("feed position")  # a line is etched with its patch
    if _is_above_0(study, "air_gap") and not _is_above_0(study, "air_gap_tolerance"):
        exact.append("the air gap")
    return f"The yield takes the tolerance on {listed(exact)} as 0." if exact else ""


def _is_above_0(study: Study, name: str) -> bool:
    """Says whether the parameter is given, and is not 0 at every point."""
    return name in study.inputs and bool(study.inputs[name].values.any())


def _values(study: Study, name: str) -> NDArray[np.float64]:
    return study.inputs[name].values if name in study.inputs else np.array(PARAMETERS[name].default)


def _span(values: NDArray[np.float64], written: Callable[[float], str] = "{:g}".format) -> str:
    low, high = written(values.min()), written(values.max())
    return low if low == high else f"{low} to {high}"
