"""Says how far to trust one antenna's figures, from the measurements in docs/validation.md."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan, log
from typing import NamedTuple

from sweep.antenna.design import Antenna
from sweep.common import caller
from sweep.config import catalogue
from sweep.config.catalogue import CAUTION, FR4, FR4_DRIFT
from sweep.designing.wording import text_of
from sweep.model.parameters import THERMAL
from sweep.physics import cover, fullwave, ground, metal, modes, supports, temperature
from sweep.physics.board import C
from sweep.physics.temperature import ROOM
from sweep.physics.tolerance import stated_error

STEP = 1.01  # the factor on a parameter, for the slope
USUAL_GAP_ERROR = 0.1  # mm
USUAL_KELVINS = 40
LEAST_PERCENT = 0.005  # a smaller shift is not worth a note


class Shift(NamedTuple):
    error: str  # in words
    percent: float  # of the frequency, either way
    is_tolerance: bool  # or else the error is an example, since none was given
    remedy: str = ""


def shifts(antenna: Antenna) -> Iterator[Shift]:
    """Gives one for each tolerance, and an example where εr or an air gap has none."""
    for shift in (
        *_of_permittivity(antenna),
        *_of_air_gap(antenna),
        *_of_thickness(antenna),
        *_of_etching(antenna),
        *_of_cover(antenna),
    ):
        if shift.percent >= LEAST_PERCENT:
            yield shift


def etched(antenna: Antenna, error: float) -> Antenna:
    """Returns the antenna with each side longer by `error`, in mm."""
    copper = antenna.copper
    larger = replace(copper, a_mm=copper.a_mm + error, b_mm=copper.b_mm + error)
    return antenna.with_copper(larger.fed_at(*copper.feed_shares))


def _slope(antenna: Antenna, *names: str) -> float:
    """Gives the % by which the modes move when these parameters all grow by 1 %."""
    ratio = antenna.scaled(STEP, *names).response.centre_ghz / antenna.response.centre_ghz
    return abs(log(ratio) / log(STEP))


def _of_permittivity(antenna: Antenna) -> Iterator[Shift]:
    if antenna.geometry.substrate.is_air:
        return
    slope = _slope(antenna, "eps_r")
    if tolerance := antenna.tolerances.eps_r_tolerance:
        remedy = "measure the first board of each batch and correct it, or use a thicker board"
        percent = 100 * slope * tolerance / antenna.laminate.eps_r
        yield Shift(f"εr tolerance of ±{tolerance:g}", percent, True, remedy)
    else:
        yield Shift("1 % of error in the board's εr", slope, False)


def _of_air_gap(antenna: Antenna) -> Iterator[Shift]:
    """Gives the shift by the gap under a laminate. That under sheet metal is its `thickness`."""
    if antenna.board.air_gap:
        per_mm = 100 * _slope(antenna, "air_gap") / antenna.board.air_gap
        if tolerance := antenna.tolerances.air_gap_tolerance:
            remedy = "use closer spacers, or a wider gap"
            yield Shift(
                f"air gap's tolerance of ±{tolerance:g} mm", per_mm * tolerance, True, remedy
            )
        else:
            error = f"{USUAL_GAP_ERROR:g} mm of error in the air gap"
            yield Shift(error, per_mm * USUAL_GAP_ERROR, False)


def _of_thickness(antenna: Antenna) -> Iterator[Shift]:
    in_percent = antenna.tolerances.thickness_tolerance_percent / 100 * antenna.board.thickness
    if tolerance := antenna.tolerances.thickness_tolerance or in_percent:
        percent = 100 * _slope(antenna, "thickness") * tolerance / antenna.board.thickness
        remedy = "measure the thickness before you design"
        yield Shift(f"thickness tolerance of ±{tolerance:.3g} mm", percent, True, remedy)


def _of_etching(antenna: Antenna) -> Iterator[Shift]:
    if tolerance := antenna.tolerances.etching_tolerance:
        ratio = etched(antenna, tolerance).response.centre_ghz / antenna.response.centre_ghz
        percent = 100 * abs(log(ratio))
        remedy = "ask the board house for closer etching"
        yield Shift(f"etching tolerance of ±{tolerance:g} mm", percent, True, remedy)


def _of_cover(antenna: Antenna) -> Iterator[Shift]:
    def percent(**changes: float) -> float:
        moved = antenna.changed(**changes).response.centre_ghz
        return 100 * abs(log(moved / antenna.response.centre_ghz))

    lid, given = antenna.cover, antenna.tolerances
    if not lid.thickness:
        return
    if size := given.cover_gap_tolerance:
        most = max(percent(cover_gap=max(lid.gap + way * size, 0)) for way in (-1, 1))
        yield Shift(f"tolerance of ±{size:g} mm under the cover", most, True, "raise the cover")
    else:
        error = f"{USUAL_GAP_ERROR:g} mm of error under the cover"
        yield Shift(error, percent(cover_gap=lid.gap + USUAL_GAP_ERROR), False)
    if size := given.cover_eps_r_tolerance:
        error = f"doubt of ±{size:g} in the cover's εr"
        yield Shift(error, percent(cover_eps_r=lid.eps_r + size), True, "raise the cover")


def _of_temperature(antenna: Antenna) -> Iterator[str]:
    """Says if USUAL_KELVINS either way would use up the margin, or if that is not known."""
    if antenna.was_given("temperature") and antenna.laminate.name == FR4:
        yield FR4_DRIFT
    if antenna.was_given("temperature_range"):
        return
    listed = catalogue.shipped(antenna.laminate.name)
    figures = {n: getattr(listed, n) for n in THERMAL if listed and not antenna.was_given(n)}
    middle = float(antenna.parameters.get("temperature", ROOM))
    warm = antenna.changed(**figures, temperature=middle + USUAL_KELVINS).response
    percent = 100 * abs(warm.centre_ghz / antenna.response.centre_ghz - 1)
    if isnan(percent):
        how = caller.argument("eps_r_ppm_per_k")
        yield f"This laminate's drift with temperature is not known. To count it, give {how}."
    elif 0 < antenna.response.margin_percent < percent:
        yield (
            f"A change of temperature of ±{USUAL_KELVINS} K moves the frequency by ±{percent:.2f} "
            f"%, which is more than the margin. Give {caller.argument('temperature_range')}."
        )


# Outside the range, allow the larger of the first and of the second over Q.
UNCHECKED_PERCENT, UNCHECKED_BANDWIDTHS = 1.0, 0.1
THINNEST_SHEET, USUAL_SHEET = 0.1, 1.0  # mm
WIDEST_SURE_GROUND = 1.2  # wavelengths, for the pattern
WORST_SURE_AXIAL_RATIO = 8  # dB, off the broadside of a line-fed patch


def notes(antenna: Antenna) -> list[str]:
    """Gives a sentence or two on each doubt about a buildable antenna."""
    margin = antenna.response.margin_percent
    found = [_accuracy(antenna), *_margin(antenna)]
    found += [_said_of(shift, margin) for shift in shifts(antenna)]
    found += _of_temperature(antenna)
    is_air = antenna.geometry.substrate.is_air
    if antenna.geometry.is_sheet_metal and antenna.board.metal_thickness < THINNEST_SHEET:
        found.append(_sheet(antenna))
    if supports.length(antenna.board) and not antenna.geometry.post_places:
        how = caller.argument("spacer_diameter")
        found.append(f"Nothing holds this patch, and supports will move it. Give yours: {how}.")
    if antenna.response.yield_percent is not None and not antenna.tolerances.model_tolerance:
        how = caller.either("--model-tolerance stated", 'tolerances={"model": "stated"}')
        found.append(f"The yield leaves out the model's own error. To count it, give {how}.")
    found += text_of(antenna).doubts()
    found += on_the_cone(antenna)
    criteria = antenna.criteria
    if criteria and criteria.q_model != "fullwave" and not antenna.response.in_model_range:
        found.append("The Q that designed it is outside its range here. Use the fullwave Q model.")
    if not antenna.settings.losses_known:
        found.append("A loss tangent of 0.001 is assumed. On FR-4 this patch would not be CP.")
    if antenna.cover.thickness:
        found.append(
            "The cover is taken as flat and wide. Its walls and ribs would detune the patch. The "
            "gain counts it, but the beamwidth and the pattern's shape are those of a bare patch."
        )
    else:
        lid = "A radome" if antenna.geometry.mask or is_air else "Solder mask or a radome"
        found.append(f"{lid} would detune it, and so would metal near the ground's edge.")
    if not antenna.was_given("ground"):
        side = "The ground's side along x" if antenna.was_given("ground_y") else "The ground"
        found.append(f"{side} is taken as one wavelength. Give yours: {caller.argument('ground')}.")
    found.append(
        "No hardware has confirmed it. Use `sweep verify`, and `sweep retune` for a built board."
    )
    return [*found, CAUTION] if antenna.laminate.name and not is_air else found


def model_error_percent(antenna: Antenna) -> float:
    """Gives the error in frequency that is stated for this construction."""
    if any(_beyond_range(antenna)):
        return max(UNCHECKED_PERCENT, 100 * UNCHECKED_BANDWIDTHS / antenna.response.patch_q)
    board = antenna.board
    return stated_error(board.eps_r, board.air_gap, antenna.geometry.is_line_fed)


def on_the_cone(antenna: Antenna) -> Iterator[str]:
    """Says where the figures within `coverage` are less sure, if that is given."""
    if antenna.specification.coverage is None:
        return
    geometry = antenna.geometry
    wavelengths = max(geometry.ground_sides) * antenna.specification.frequency / C
    if wavelengths > WIDEST_SURE_GROUND:
        yield (
            f"The pattern is less sure on a ground over {WIDEST_SURE_GROUND:g} wavelengths, as "
            "this one is. Check it with `sweep verify`."
        )
    if geometry.is_line_fed:
        yield (
            "The line's own radiation makes the pattern less sure. Off broadside, allow 2 dB in "
            f"the axial ratio, and more where that is above {WORST_SURE_AXIAL_RATIO} dB."
        )


def _accuracy(antenna: Antenna) -> str:
    percent = model_error_percent(antenna)
    if beyond := ", or ".join(_beyond_range(antenna)):
        return f"No field solver has checked {beyond}: allow {percent:.2g} % or more in frequency."
    return f"The frequency is within about {percent:.2g} % of the openEMS field solver."


def _margin(antenna: Antenna) -> Iterator[str]:
    if (margin := antenna.response.margin_percent) > 0:
        over = " over the band" if antenna.specification.band is not None else ""
        note = f"The specification{over} leaves a margin of ±{margin:.2f} % in frequency."
        if model_error_percent(antenna) > margin:
            note += " The model's own error is larger: check the design with `sweep verify --tune`."
        yield note


def _said_of(shift: Shift, margin: float) -> str:
    if not shift.is_tolerance:
        return f"Each {shift.error} moves the frequency by about {shift.percent:.2g} %."
    note = f"The {shift.error} moves the frequency by ±{shift.percent:.2f} %."
    if 0 < margin < shift.percent:
        note += (
            f" That is more than the margin, so many will miss the specification: {shift.remedy}."
        )
    return note


def _sheet(antenna: Antenna) -> str:
    sheet = min(USUAL_SHEET, metal.MOST_OF_HEIGHT * antenna.geometry.height)
    thick = antenna.changed(metal_thickness=sheet)
    lower = 100 * (1 - thick.response.f01_ghz / antenna.response.f01_ghz)
    return (
        f"The patch is taken as foil of {1000 * antenna.board.metal_thickness:.3g} µm. A sheet of "
        f"{sheet:.2g} mm would be {lower:.2g} % lower, so give yours: "
        f"{caller.argument('metal_thickness')}."
    )


def _beyond_range(antenna: Antenna) -> Iterator[str]:
    """Names each limit of `in_model_range` that the antenna breaks, by the model's own tests."""
    geometry = antenna.working
    a, b = geometry.a, geometry.b
    if not fullwave.is_shape_in_range(a, b):
        yield f"sides that differ by more than {fullwave.MOST_ASPECT:g} to 1"
    shorter = min(geometry.ground_sides)
    if not modes.is_ground_in_range(
        antenna.board._replace(ground_x=shorter, ground_y=shorter), a, b
    ):
        yield f"a ground under {ground.LEAST_SIZE:g} times the patch"
    if not modes.is_outline_in_range(antenna.board):
        yield f"a ground whose sides differ by more than {ground.MOST_RATIO:g} to 1"
    yield from text_of(antenna).beyond_range()
    if not modes.is_cut_in_range(a, b, geometry.cut):
        yield f"a cut over {modes.MOST_CUT:g} of a side"
    if not supports.in_range(geometry.board, geometry.posts, a, b):
        yield "such supports"
    stack, f = geometry.stack, antenna.response.cp_frequency_ghz
    if not cover.in_range(geometry.cover, f):
        yield "such a cover"
    wanted = antenna.specification
    if not temperature.in_range(wanted.temperature or 0, wanted.temperature_range or 0):
        yield "such a temperature"
    if not metal.in_range(geometry.board, f):
        yield "such thick metal"
    if not fullwave.in_range(stack._replace(mask=0.0), a, a, f):
        height = f"{geometry.height * f / C:.2g} λ0 high"
        yield f"εr {stack.eps_r:g}{' over air' if stack.air_gap else ''}, {height}"
    elif not fullwave.in_range(stack, a, a, f):
        yield "such a mask"
