"""Explains why one antenna fails, and why the paper's criteria do.

A change is said to work only if it was tried.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from itertools import islice
from math import ceil, inf, isfinite, isnan
from typing import Any, NamedTuple, Self

from sweep.advice.other_parts import advice
from sweep.advice.what_if import Change, Ladder, mildest
from sweep.common.caller import frequency_text, listed
from sweep.model.quantities import line as line_rules
from sweep.model.quantities.board import STEPS
from sweep.model.quantities.installed import FAULT
from sweep.model.quantities.verdicts import WORST_AXIAL_RATIO, WORST_VSWR
from sweep.model.rules import BEST
from sweep.model.wiring import Trial
from sweep.physics import supports
from sweep.physics.board import is_sheet_metal
from sweep.physics.ground import LEAST_SIZE
from sweep.physics.line.run import LANDING, LEAST_WIDTH, Line
from sweep.physics.probe.holes import ETCHED_HOLE_RATIO
from sweep.physics.response import HANDS

MOST_REMEDIES = 2
THIN_PROBES = (0.5, 0.3, 0.1)  # mm
TIGHT_DRILL = 0.05  # mm over the pin
THICK_PROBES = (2.0, 3.0, 5.0)
THICKER, THINNER = (1.5, 2, 4), (0.5, 0.25, 0.1)  # times the board's thickness
WIDER = (1.5, 2, 4, 10)  # times the ground
THICKER_FOR_A_LINE = (1.5, 2, 3, 4)  # times the board's thickness
ETCHED = f"a board house etches no less than {LEAST_WIDTH:g} mm"

Changes = Ladder[str, Trial]  # each in words


@dataclass(frozen=True)
class Facts:
    """Holds the values of one point that a diagnosis needs, in GHz and mm."""

    buildable: bool
    meets_spec: bool
    matched: bool
    in_model_range: bool
    frequency: float
    thickness: float
    probe_diameter: float
    impedance: float
    vswr: float  # the limit
    axial_ratio_limit_db: float
    a_mm: float
    hand: float  # an index into HANDS
    axial_ratio_db: float
    axial_ratio_bandwidth_percent: float
    input_vswr: float
    probe_reactance_ohm: float  # NaN for a line
    worst_axial_ratio_db: float  # over the band, or at the frequency if there is no band
    worst_vswr: float
    band: float = 0.0  # where none is given
    temperature_range: float = 0.0

    @classmethod
    def of(cls, point: Trial) -> Self:
        renamed = {WORST_AXIAL_RATIO: "worst_axial_ratio_db", WORST_VSWR: "worst_vswr"}
        names = [field.name for field in fields(cls) if field.name not in renamed.values()]
        values = point.values([*names, *renamed])
        return cls(**{renamed.get(name, name): value for name, value in values.items()})


def diagnose(point: Trial) -> list[str]:
    """Returns a sentence or two for each way in which the point misses the specification."""
    facts = Facts.of(point)
    if not facts.buildable:
        return [_why_unbuildable(point, facts)]
    if facts.meets_spec:
        return []
    found = [*_polarization(facts), *_match(facts)]
    working = _working(_remedies(point, facts), "meets_spec", facts.in_model_range)
    if works := [change.what for change in islice(working, MOST_REMEDIES)]:
        return [*found, f"It meets the specification with {', or with '.join(works)}."]
    return found if "a_mm" in point.given else [*found, advice(point)]


def _polarization(facts: Facts) -> Iterator[str]:
    limit = facts.axial_ratio_limit_db
    if facts.hand == HANDS.index("linear"):
        yield "Not CP: the patch is linear."
    elif facts.axial_ratio_db > limit:
        yield f"Not CP at this frequency: the axial ratio is {facts.axial_ratio_db:.1f} dB."
    elif facts.worst_axial_ratio_db > limit:
        covered = facts.axial_ratio_bandwidth_percent / 100 * facts.frequency
        needs = [f"the band is {frequency_text(facts.band)}"] if facts.band else []
        needs += ["temperature moves the antenna"] if facts.temperature_range else []
        yield (
            f"Not CP over the band: the axial ratio reaches {facts.worst_axial_ratio_db:.1f} dB. "
            f"It is within {limit:g} dB over {frequency_text(covered, 3)}, but {listed(needs)}."
        )


def _match(facts: Facts) -> Iterator[str]:
    over = f"over the limit of {facts.vswr:g}"
    if not facts.matched:
        found = f"Not matched: the VSWR is {facts.input_vswr:.3g}, {over}."
        if isfinite(facts.probe_reactance_ohm):
            found += f" The probe adds {facts.probe_reactance_ohm:.0f} Ω of reactance."
        yield found
    elif facts.worst_vswr > facts.vswr:
        yield f"Not matched over the band: the VSWR reaches {facts.worst_vswr:.3g}, {over}."


def _is_line_fed(point: Trial) -> bool:
    return bool(point.given.get("feed") == "line")


def _why_unbuildable(point: Trial, facts: Facts) -> str:
    if _is_line_fed(point) and (of_line := why_no_line(point)):
        return of_line
    if (fault := point.values([FAULT])[FAULT]) > 0:
        names = "spacer_diameter, spacer_eps_r, spacer_x_mm or spacer_y_mm"
        return f"The supports {supports.FAULTS[int(fault)]}. Change {names}."
    for goal, result in (("matched", "matches"), ("buildable", "exists")):
        for change in _working(_remedies(point, facts), goal):
            if change.cause:
                return f"{change.cause} With {change.what}, the patch {result}."
    if "a_mm" in point.given:
        return "This patch has no response. Check that its feed is on the copper, and its sizes."
    if isfinite(facts.a_mm + facts.probe_reactance_ohm):
        return f"{_no_match(facts)} Use a thicker or less lossy board, or a lower impedance."
    tried = "" if _is_line_fed(point) else ", nor with a thinner probe"
    return f"No patch exists on this board{tried}. Check the sizes' units."


def _no_match(facts: Facts) -> str:
    return (
        "No match on this patch: even at its edge the resistance is under half of what "
        f"{facts.impedance:g} Ω needs."
    )


def _working(
    ladders: Iterable[Changes], goal: str, must_be_in_range: bool = False
) -> Iterator[Change[str, Trial]]:
    """Yields the first change on each ladder that makes the boolean `goal` true."""
    needed = [goal, "in_model_range"] if must_be_in_range else [goal]

    def works(point: Trial) -> bool:
        found = point.values(needed)
        return all(found[name] for name in needed)

    return (change for change, _ in mildest(ladders, works))


def _remedies(point: Trial, facts: Facts) -> Iterator[Changes]:
    has_probe = not _is_line_fed(point)
    if not facts.buildable:
        yield _larger_grounds(point)
    if has_probe and "series_capacitor" not in point.settings.optimized:
        yield _set(point, "series_capacitor", [BEST], "`series_capacitor: {}`")
    if "a_mm" in point.given:  # any other change would detune copper that is already drawn
        return
    if point.settings.q_model != "fullwave":
        yield _set(point, "q_model", ["fullwave"], "`q_model: {}`")
    if has_probe:
        yield from _other_probes(point, facts.probe_diameter)
    if has_probe and not facts.buildable:
        yield _tighter_holes(point, facts.probe_diameter)
    if facts.buildable:  # the search then chooses among the boards that are sold
        return
    yield _boards(point, facts.thickness, THICKER, _no_match(facts) if has_probe else "")
    yield _boards(
        point, facts.thickness, THINNER, "No patch exists on this board: it is too thick."
    )


def _larger_grounds(point: Trial) -> Changes:
    """Enlarges each side of the ground that was given."""
    sides = {n: point.given[n] for n in ("ground", "ground_y") if isfinite(point.given.get(n, inf))}
    if not sides:
        return
    along = "" if "ground" in sides else " along y"
    for factor in WIDER:
        larger = point
        for name, side in sides.items():
            larger = larger.changed(name, factor * side)
        size = " × ".join(f"{factor * side:.4g}" for side in sides.values())
        yield Change(f"a ground of {size} mm{along}", larger, "The ground is too small.")


def _other_probes(point: Trial, probe: float) -> Iterator[Changes]:
    words = "a {:g} mm probe"
    thinner = [diameter for diameter in THIN_PROBES if diameter < probe]
    yield _set(point, "probe_diameter", thinner, words, "The probe is too thick for this patch.")
    thicker = [diameter for diameter in THICK_PROBES if diameter > probe]
    yield _set(point, "probe_diameter", thicker, words)


def _tighter_holes(point: Trial, probe: float) -> Changes:
    """Tries holes that leave less room around the pin than a board house usually does."""
    drill, hole = round(probe + TIGHT_DRILL, 3), round(ETCHED_HOLE_RATIO * probe, 3)
    usual = point.values(["ground_hole"])["ground_hole"]
    if drill < hole < usual:
        yield Change(
            f"`drill_diameter: {drill:g} mm` and `ground_hole: {hole:g} mm`",
            point.changed("drill_diameter", drill).changed("ground_hole", hole),
            f"The hole of {usual:.3g} mm in the ground is too wide for this patch.",
        )


def _boards(point: Trial, thickness: float, factors: Iterable[float], cause: str = "") -> Changes:
    thicknesses = [factor * thickness for factor in factors]
    return _set(point, "thickness", thicknesses, "a board {:.3g} mm thick", cause)


def _set(point: Trial, name: str, values: Iterable[Any], words: str, cause: str = "") -> Changes:
    """Gives a parameter each of these values in turn. `words` has a place for the value."""
    return (Change(words.format(value), point.changed(name, value), cause) for value in values)


class Room(NamedTuple):
    """Holds what the line has to fit, in mm. Each is NaN if it does not exist."""

    a_mm: float
    b_mm: float
    cut_mm: float
    ground_x: float
    ground_y: float
    eps_r: float
    air_gap: float
    thickness: float


def why_no_line(point: Trial) -> str | None:
    """Says what is wrong with the line and what would do, or None if the line is not at fault."""
    steps = {name: STEPS.get(name, name) for name in Room._fields}
    values = point.values([*steps.values(), *line_rules.STEPS.values()])
    room = Room(**{name: values[step] for name, step in steps.items()})
    line = Line(**{name: values[step] for name, step in line_rules.STEPS.items()})
    if room.air_gap or is_sheet_metal(room.eps_r):
        return "A line needs a laminate that lies on its ground. Use the feed `probe` here."
    if "a_mm" not in point.given and point.given.get("shape") != "truncated":
        return "A line feeds only one mode of a nearly square patch. Make the shape `truncated`."
    return _too_narrow(point, line, room) or _too_wide(line, room) or _too_long(line, room)


def _too_narrow(point: Trial, line: Line, room: Room) -> str | None:
    if isnan(line.width) or line.width < LEAST_WIDTH:
        return (
            f"A line of the reference impedance is too narrow to etch: {ETCHED}. "
            "Use a thicker board, or one of lower εr."
        )
    if not line.transformer_width < LEAST_WIDTH:
        return None
    if "transformer_width_mm" in point.given:
        return f"The transformer is too narrow to etch: {ETCHED}. Give a wider one."
    width = f"{line.transformer_width:.2g} mm wide"
    if line.transformer_width < LEAST_WIDTH / 10:
        width = f"under {LEAST_WIDTH / 10:g} mm wide"
    fault = f"The transformer is too narrow to etch: it would be {width}, and {ETCHED}."
    if works := _wider_transformers(point, room.thickness):
        return f"{fault} It matches with {', or with '.join(works)}."
    return f"{fault} Use a board of lower εr, or the feed `probe`."


def _wider_transformers(point: Trial, thickness: float) -> list[str]:
    """Tries the narrowest transformer that can be etched, thicker boards, and a probe."""
    ladders = [
        _set(point, "transformer_width_mm", [LEAST_WIDTH], "`transformer_width_mm: {:g}`"),
        _boards(point, thickness, THICKER_FOR_A_LINE),
        _set(point, "feed", ["probe"], "`feed: {}`"),
    ]
    return [change.what for change in _working(ladders, "matched")]


def _too_wide(line: Line, room: Room) -> str | None:
    edge = room.a_mm - 2 * room.cut_mm
    if line.transformer_width > edge:
        return (
            f"The line is {line.transformer_width:.3g} mm wide at the patch, where only "
            f"{max(edge, 0):.3g} mm about the middle of the edge is straight. "
            "Use a narrower transformer, a thinner board, or the feed `probe`."
        )
    if line.width > room.ground_x:
        return (
            f"The line is {line.width:.3g} mm wide, which is more than the board. "
            "Use a thinner board, or a wider ground."
        )
    return None


def _too_long(line: Line, room: Room) -> str | None:
    if line.transformer_length > line.length:
        needed = line.transformer_length + LANDING
        return (
            f"The transformer is {line.transformer_length:.4g} mm long, but the board's edge is "
            f"only {line.length:.4g} mm from the patch. Give a line_length_mm of {ceil(needed)}, "
            f"on a ground of {_roomy(needed, room)} mm or more along y."
        )
    if line.length + room.b_mm > room.ground_y:
        return (
            f"The board is too short for the line: the patch and the line need "
            f"{line.length + room.b_mm:.4g} mm along y, and it has {room.ground_y:.4g} mm. "
            f"Give {_roomy(line.length, room)} mm or more, to leave a rim beyond the patch."
        )
    return None


def _roomy(length: float, room: Room) -> int:
    """Returns the ground along y that has a line of this length, and the model's least rim."""
    return ceil(length + room.b_mm * (1 + LEAST_SIZE) / 2)


# What `why_infeasible` must know: the least of the first, and the greatest of the second.
LEAST = ("feasible_vswr_min", "feasible_x_min", "x_limit_low")
GREATEST = ("vswr", "split_factor", "feasible_x_max", "x_limit_high")
LARGEST_SPLIT_FACTOR = 2.0  # that the paper allows


def why_infeasible(extremes: Mapping[str, float], any_meets_12: bool) -> list[str]:
    needed, asked = extremes["feasible_vswr_min"], extremes["vswr"]
    if isnan(needed):
        return [
            "No patch exists here: Q is undefined, or too low for (6). Use a thinner substrate."
        ]
    advice = []
    if asked < needed:
        advice.append(
            f"(11) fails for every x: the modes lie further apart than a VSWR limit of {asked:g} "
            f"allows. It needs a vswr of at least {ceil(needed * 1000) / 1000:g}; no substrate "
            "reaches below 1.925 with a split factor of 1.5."
        )
        if extremes["split_factor"] < LARGEST_SPLIT_FACTOR:
            advice.append(
                "The paper allows a split_factor of up to 2, which reaches a VSWR of 1.64."
            )
    low, high = extremes["feasible_x_min"], extremes["feasible_x_max"]
    if low <= high:
        advice.append(
            f"No x lies where both (11) and (12) hold. Try x from {low:.4g} to {high:.4g}; "
            "feasible_x_min and feasible_x_max give the interval at each point."
        )
    elif not any_meets_12:
        low, high = extremes["x_limit_low"], extremes["x_limit_high"]
        advice.append(f"(12) fails for every x. Choose x from {low:g} to {high:g}.")
    return advice or ["No point has a vswr of at least its own feasible_vswr_min."]
