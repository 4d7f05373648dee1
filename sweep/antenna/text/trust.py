"""How far to trust one antenna's figures. docs/validation.md has the measurements behind this."""

from collections.abc import Iterator

from sweep.antenna.design import Antenna
from sweep.antenna.probe import connectors
from sweep.antenna.text import sensitivity
from sweep.common import caller
from sweep.config.laminates import CAUTION
from sweep.physics import fullwave, ground, metal, modes
from sweep.physics.constants import C
from sweep.physics.probe import pin as probe

FREQUENCY_PERCENT, BANDWIDTHS = 0.25, 0.1  # the accuracy is the larger: this, or this over Q
UNCHECKED_PERCENT = 1.0  # the least to allow outside the range
THINNEST_SHEET, USUAL_SHEET = 0.1, 1.0  # mm


def notes(d: Antenna) -> list[str]:
    """Gives a sentence or two on each doubt about a buildable antenna."""
    margin = d["margin_percent"]
    found = [_accuracy(d), *_margin(d)]
    found += [_said_of(shift, margin) for shift in sensitivity.shifts(d)]
    board = d.geometry.layers[-1]
    if d.geometry.is_sheet_metal:
        found.append(_sheet(d))
    if not d["ground_hole"]:
        found.append("The ground is solid, so no connector can feed it and nothing can be ordered.")
    if "feasible" in d and d.word("q_model") != "fullwave" and not d.holds("in_model_range"):
        found.append("The Q that designed it is outside its range here. Use the fullwave Q model.")
    if not d.settings.losses_known:
        found.append("A loss tangent of 0.001 is assumed. On FR-4 this patch would not be CP.")
    cover = "A radome" if d.geometry.mask or board.is_air else "Solder mask or a radome"
    found.append(f"{cover} would detune it, and so would metal near the ground's edge.")
    if "ground" not in d.parameters:
        found.append(
            f"The ground is taken as one wavelength. Give yours: {caller.argument('ground')}."
        )
    found.append(
        "No hardware has confirmed it. Use `sweep verify`, and `sweep retune` for a built board."
    )
    return [*found, CAUTION] if "laminate" in d and not board.is_air else found


def model_error_percent(d: Antenna) -> float:
    """Gives the error in frequency that the model is held to, against the field solver."""
    if any(_beyond_range(d)):
        return UNCHECKED_PERCENT
    return max(FREQUENCY_PERCENT, 100 * BANDWIDTHS / d["patch_q"])


def _accuracy(d: Antenna) -> str:
    percent = model_error_percent(d)
    if beyond := ", or ".join(_beyond_range(d)):
        return f"No field solver has checked {beyond}: allow {percent:g} % or more in frequency."
    return f"The frequency is within about {percent:.2g} % of the openEMS field solver."


def _margin(d: Antenna) -> Iterator[str]:
    if (margin := d["margin_percent"]) > 0:
        over = " over the band" if "band" in d else ""
        note = f"The specification{over} leaves a margin of ±{margin:.2f} % in frequency."
        if model_error_percent(d) > margin:
            note += " The model's own error is larger: check the design with `sweep verify --tune`."
        yield note


def _said_of(shift: sensitivity.Shift, margin: float) -> str:
    if not shift.is_tolerance:
        return f"Each {shift.error} moves the frequency by about {shift.percent:.2g} %."
    note = f"The {shift.error} moves the frequency by ±{shift.percent:.2f} %."
    if 0 < margin < shift.percent:
        note += f" That is more than the margin, so many will miss the specification: {shift.cure}."
    return note


def _sheet(d: Antenna) -> str:
    spacers = "Spacers under the patch lower the frequency."
    if d["metal_thickness"] >= THINNEST_SHEET:
        return spacers
    sheet = min(USUAL_SHEET, metal.MOST_OF_HEIGHT * d.geometry.height)
    lower = 100 * (1 - d.changed(metal_thickness=sheet)["f01_ghz"] / d["f01_ghz"])
    return (
        f"The patch is taken as foil of {1000 * d['metal_thickness']:.3g} µm. A sheet of "
        f"{sheet:.2g} mm would be {lower:.2g} % lower, so give yours: "
        f"{caller.argument('metal_thickness')}. {spacers}"
    )


def _beyond_range(d: Antenna) -> Iterator[str]:
    geometry = d.geometry
    shorter, longer = sorted((geometry.a, geometry.b))
    if longer > fullwave.MOST_ASPECT * shorter:
        yield f"sides that differ by more than {fullwave.MOST_ASPECT:g} to 1"
    if geometry.ground < ground.LEAST_SIZE * longer:
        yield f"a ground under {ground.LEAST_SIZE:g} times the patch"
    if connectors.is_probe_too_thick(geometry):
        yield f"a probe over {probe.MOST_PROBE:g} of a side"
    if connectors.is_hole_too_wide(geometry):
        yield "such wide holes around the probe"
    if geometry.cut > modes.MOST_CUT * shorter:
        yield f"a cut over {modes.MOST_CUT:g} of a side"
    stack, f = geometry.stack, d["cp_frequency_ghz"]
    if not metal.in_range(geometry.board, f):
        yield "such thick metal"
    if not fullwave.in_range(stack._replace(mask=0.0), shorter, shorter, f):
        height = f"{geometry.height * f / C:.2g} λ0 high"
        yield f"εr {stack.eps_r:g}{' over air' if stack.air_gap else ''}, {height}"
    elif not fullwave.in_range(stack, shorter, shorter, f):
        yield "such a mask"
