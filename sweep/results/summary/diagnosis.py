"""Explains why one antenna fails. A remedy is named only if it was tried and worked."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from math import inf, isfinite
from typing import Any, NamedTuple, Self

from sweep.common.wording import frequency_text
from sweep.model.quantities.verdicts import WORST_AXIAL_RATIO, WORST_VSWR
from sweep.model.rules import BEST
from sweep.model.trials import Trial
from sweep.physics.response import HANDS
from sweep.results.summary.line_diagnosis import why_no_line
from sweep.search.advice import advice

THIN_PROBES = (0.5, 0.3, 0.1)  # mm
THICK_PROBES = (2.0, 3.0, 5.0)
THICKER, THINNER = (1.5, 2, 4), (0.5, 0.25, 0.1)  # times the board's thickness
WIDER = (1.5, 2, 4, 10)  # times the ground
MOST_REMEDIES = 2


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

    @classmethod
    def of(cls, point: Trial) -> Self:
        renamed = {WORST_AXIAL_RATIO: "worst_axial_ratio_db", WORST_VSWR: "worst_vswr"}
        names = [field.name for field in fields(cls) if field.name not in renamed.values()]
        values = point.values([*names, *renamed])
        return cls(**{renamed.get(name, name): value for name, value in values.items()})


class Remedy(NamedTuple):
    """Lists changes of one kind to try, the mildest first."""

    changes: list[dict[str, Any]]
    words: str  # takes the values of a change
    cause: str = ""  # what it shows, if it makes an antenna exist


def diagnose(point: Trial) -> list[str]:
    """Returns a sentence or two for each way in which the point misses the specification."""
    facts = Facts.of(point)
    if not facts.buildable:
        return [_why_unbuildable(point, facts)]
    if facts.meets_spec:
        return []
    found = [*_polarization(facts), *_match(facts)]
    if works := [words for words, _ in _working(point, facts, "meets_spec")][:MOST_REMEDIES]:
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
        yield (
            f"Not CP over the band: the axial ratio reaches {facts.worst_axial_ratio_db:.1f} dB. "
            f"It is within {limit:g} dB over {frequency_text(covered, 3)}, and the band is "
            f"{frequency_text(facts.band)}."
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
    for goal, result in (("matched", "matches"), ("buildable", "exists")):
        for words, remedy in _working(point, facts, goal):
            if remedy.cause:
                return f"{remedy.cause} With {words}, the patch {result}."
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


def _working(point: Trial, facts: Facts, goal: str) -> Iterator[tuple[str, Remedy]]:
    """Yields each remedy that makes the boolean `goal` true, without leaving the model's range."""
    for remedy in _remedies(point, facts):
        for change in remedy.changes:
            changed = point
            for name, value in change.items():
                changed = changed.changed(name, value)
            after = changed.values([goal, "in_model_range"])
            leaves_range = facts.buildable and facts.in_model_range > after["in_model_range"]
            if after[goal] and not leaves_range:
                yield remedy.words.format(*change.values()), remedy
                break


def _remedies(point: Trial, facts: Facts) -> Iterator[Remedy]:
    has_probe = not _is_line_fed(point)
    if not facts.buildable:
        yield from _larger_grounds(point)
    if has_probe and "series_capacitor" not in point.settings.optimized:
        yield Remedy([{"series_capacitor": BEST}], "`series_capacitor: {}`")
    if "a_mm" in point.given:  # any other change would detune copper that is already drawn
        return
    if point.settings.q_model != "fullwave":
        yield Remedy([{"q_model": "fullwave"}], "`q_model: {}`")
    if has_probe:
        yield from _other_probes(facts.probe_diameter)
    if facts.buildable:  # the search then chooses among the boards that are sold
        return
    board = "a board {:.3g} mm thick"
    thicker, thinner = (
        [{"thickness": factor * facts.thickness} for factor in factors]
        for factors in (THICKER, THINNER)
    )
    yield Remedy(thicker, board, _no_match(facts) if has_probe else "")
    yield Remedy(thinner, board, "No patch exists on this board: it is too thick.")


def _larger_grounds(point: Trial) -> Iterator[Remedy]:
    """Enlarges each side of the ground that was given."""
    sides = {n: point.given[n] for n in ("ground", "ground_y") if isfinite(point.given.get(n, inf))}
    if sides:
        changes = [{name: factor * side for name, side in sides.items()} for factor in WIDER]
        size = " × ".join(["{:.4g}"] * len(sides))
        along = "" if "ground" in sides else " along y"
        yield Remedy(changes, f"a ground of {size} mm{along}", "The ground is too small.")


def _other_probes(probe: float) -> Iterator[Remedy]:
    thinner = [{"probe_diameter": diameter} for diameter in THIN_PROBES if diameter < probe]
    yield Remedy(thinner, "a {:g} mm probe", "The probe is too thick for this patch.")
    thicker = [{"probe_diameter": diameter} for diameter in THICK_PROBES if diameter > probe]
    yield Remedy(thicker, "a {:g} mm probe")
