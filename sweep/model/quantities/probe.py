"""Declares the probe feed. `feeds.FeedRules` says what each public function supplies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf

from sweep.model.parameters import PARAMETERS
from sweep.model.quantities.board import BOARD, LAYER, SIDES, F, of_board
from sweep.model.quantities.groups import (
    AIM,
    AT_FEED,
    CLOSED_FORM,
    COSINES,
    FITTED,
    IS_TRUNCATED,
    LINE_END,
    OF_LINE,
    PLANNED,
    SURROUNDINGS,
    TOLERANCED_FEED,
    circuit_with,
    modes_of,
    names_of,
)
from sweep.model.rules import (
    ABSENT,
    BEST,
    DESIGNED,
    EXISTING,
    FLOATING,
    GIVEN,
    RECTANGULAR_GROUND,
    SQUARE_GROUND,
    SUPPORTED,
    Group,
    Is,
    Quantity,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import cavity, modes, response, sizing
from sweep.physics.probe import circuit, holes, pin, placement

MODE_NANOSECONDS = 90
STEPS = {"pin": "probe_diameter", "drill": "drill_diameter", "ground_hole": "ground_hole"}
PROBE = gather(holes.Probe, **STEPS)
IN_BOARD: Renames = {"board": BOARD, "probe": PROBE}
HOLES = {"hole_area": "_hole_area", "has_gap": "_has_gap"}
PROBE_REACTANCE = Quantity(
    "probe_reactance_ohm",
    "probe reactance",
    "ohm",
    "(η0/2π) k0 h (ln(2/(k0 r √εr)) − 0.5772), less what the patch's edges take",
    better="min",
)
MATCH = gather(
    placement.Match,
    resistance="_wanted_resistance",
    series="_series",
    is_cancelled=Is("series_capacitor", BEST),
    has_gap="_has_gap",
    is_left_handed=Is("hand", "lhcp"),
)


def _diameter(name: str) -> Quantity:
    parameter = PARAMETERS[name]
    equation = f"as given, or {parameter.default_text}"
    return Quantity(name, parameter.long_name, "mm", equation, is_detail=True)


DRILL, GROUND_HOLE = _diameter("drill_diameter"), _diameter("ground_hole")
CAPACITOR = Quantity(
    "series_capacitor",
    "series capacitor",
    "pF",
    "with `best`, the one that cancels the reactance; inf where none is needed",
)
OWN = (PROBE_REACTANCE, DRILL, GROUND_HOLE, CAPACITOR)


def declare_parts(book: Rulebook) -> None:
    book.alias("_feed_width", of="probe_diameter")
    book.formula(holes.usual_drill, DRILL)
    book.formula(holes.usual_ground_hole, GROUND_HOLE, rename=of_board("eps_r", "air_gap"))
    book.formula(holes.of_ground_hole, "_ground_hole_area", "_port_pf", rename=IN_BOARD, cost=30)
    book.formula(circuit.siemens_per_ghz, "_b_per_ghz", rename={"picofarads": "_port_pf"})
    book.formula(holes.of_capacitor_gap, "_gap_area", "_gap_pf", rename=IN_BOARD, cost=30)
    chip = F | {"chip": "series_capacitor", "gap": "_gap_pf"}
    book.formula(
        circuit.capacitor_ohm_ghz, "_given_xc", rename=chip, when={"series_capacitor": GIVEN}
    )
    book.constant("_given_xc", 0, when={"series_capacitor": (ABSENT, BEST)})


def declare_mode(
    book: Rulebook, outputs: Sequence[str], board: Group, length: str, width: str
) -> None:
    inputs: Renames = {"board": board, "probe": PROBE, "length": length, "width": width}
    book.formula(circuit.mode, *outputs, rename=inputs, cost=MODE_NANOSECONDS)


def declare_match(book: Rulebook) -> None:
    book.formula(
        circuit.matching_load,
        "_wanted_resistance",
        "_wanted_reactance",
        rename=F | {"z0": "impedance", "b_per_ghz": "_b_per_ghz"},
    )
    book.formula(
        pin.matched_reactance,
        PROBE_REACTANCE,
        rename={**IN_BOARD, **F, "z0": "impedance", "edge": "_square_edge"},
        when=DESIGNED,
        cost=10,
    )
    book.formula(
        circuit.excess_reactance,
        "_series",
        rename=F
        | {"xp": "probe_reactance_ohm", "xc_ghz": "_given_xc", "wanted": "_wanted_reactance"},
    )
    square: Renames = {
        "q": "_square_q",
        "radiated": "_square_radiated",
        "is_truncated": IS_TRUNCATED,
    }
    book.formula(
        placement.uncancelled,
        "_left_at_x_1",
        rename={**square, "z0": "_wanted_resistance", "series": "_series"},
    )
    # What x has to cancel. The closed forms keep to their own probe, and so to their own sides.
    book.constant("_uncancelled", 0, when={"series_capacitor": BEST})
    for when in ({"series_capacitor": GIVEN}, {"series_capacitor": ABSENT} | FITTED):
        book.alias("_uncancelled", of="_left_at_x_1", when=when)
    book.formula(
        cavity.probe_reactance,
        "_uncancelled",
        rename=F | LAYER | {"diameter": "probe_diameter"},
        when={"series_capacitor": ABSENT} | CLOSED_FORM,
        cost=5,
    )
    book.constant("_tilt", 0)
    _holes(book)


def _holes(book: Rulebook) -> None:
    """Declares the holes' area. A capacitor's gap shifts the modes, so it precedes the sides."""
    given, best, absent = ({"series_capacitor": state} for state in (GIVEN, BEST, ABSENT))
    book.formula(
        circuit.is_given, "_has_gap", rename={"picofarads": "series_capacitor"}, when=given
    )
    book.constant("_has_gap", 0, when=absent)
    book.constant("_has_gap", 1, when=best | EXISTING)
    left = {"uncancelled": "_left_at_x_1", "resistance": "_wanted_resistance"}
    book.formula(circuit.is_inductive, "_has_gap", rename=left, when=best | DESIGNED)
    areas = {"in_the_ground": "_ground_hole_area", "in_the_patch": "_gap_area"}
    book.formula(
        holes.total_area,
        "_hole_area",
        rename=areas | {"has_capacitor": "_has_gap"},
        when={"series_capacitor": (GIVEN, BEST)},
    )
    book.alias("_hole_area", of="_ground_hole_area", when=absent)


def declare_plan(
    book: Rulebook, place: str, bare: str, latest: str, copper: Mapping[str, str]
) -> None:
    cosines = f"{place}_cosine_x", f"{place}_cosine_y"
    inputs: Renames = {
        **IN_BOARD,
        "aim": AIM,
        "match": MATCH,
        "modes": modes_of(latest),
        "a": copper["a"],
        "b": copper["b"],
        "load": f"{bare}_load",
        "is_truncated": IS_TRUNCATED,
        "is_upper_left": "_is_upper_left",
    }
    book.formula(placement.planned_cosines, *cosines, rename=inputs, cost=25)


def declare_load(book: Rulebook, bare: str, copper: Mapping[str, str]) -> None:
    sides = {"a": copper["a"], "b": copper["b"]}
    inputs: Renames = {**IN_BOARD, **sides, "bare": modes_of(bare), "hole_area": "_hole_area"}
    book.formula(circuit.probe_load, f"{bare}_load", rename=inputs, cost=10)


def declare_loaded(
    book: Rulebook, prefix: str, bare: str, place: str, copper: Mapping[str, str]
) -> None:
    loaded = names_of(modes.Modes, prefix)
    weights = {"weight_x": f"{place}_cosine_x", "weight_y": f"{place}_cosine_y"}
    inputs: Renames = {"bare": modes_of(bare), "load": f"{bare}_load", **weights}
    book.formula(circuit.with_probe, loaded.pop("f10"), loaded.pop("f01"), rename=inputs)
    for field, name in loaded.items():
        book.alias(name, of=f"{bare}_{field}")
    # The probe's place follows its own pull on the modes, so the sides make up for any other.
    apart = {"f10": f"{bare}_f10", "f01": f"{bare}_f01"}
    book.formula(sizing.distance, f"{prefix}_excess", rename=apart, when=RECTANGULAR_GROUND)
    book.formula(sizing.distance, f"{prefix}_excess", rename=apart, when=SQUARE_GROUND | SUPPORTED)
    book.constant(f"{prefix}_excess", 0, when=SQUARE_GROUND | FLOATING)


def declare_position(book: Rulebook, x: Quantity, y: Quantity) -> None:
    inputs: Renames = {**IN_BOARD, **SIDES, "modes": modes_of(PLANNED), "match": MATCH}
    book.formula(placement.position, x, y, rename=inputs, cost=25)


def declare_circuit(book: Rulebook) -> None:
    fed: Renames = {**IN_BOARD, "modes": modes_of("_patch"), "x": COSINES[0], "y": COSINES[1]}
    book.formula(circuit.at_feed, *AT_FEED.values(), rename=fed, cost=12)
    book.formula(
        circuit.probe_reactance,
        PROBE_REACTANCE,
        rename=F | {"xp_per_ghz": "_xp_per_ghz"},
        when=EXISTING,
    )

    for field, name in OF_LINE.items():
        book.constant(name, response.Circuit._field_defaults[field])
    for name in LINE_END:
        book.constant(name, 0)

    bare, chosen = circuit_with("_given_xc"), {"series_capacitor": BEST}
    gap = {"wanted": "_wanted_reactance", "gap": "_gap_pf", "has_gap": "_has_gap"}
    book.formula(
        circuit.best_capacitor, CAPACITOR, rename={**F, **gap, "c": bare}, when=chosen, cost=5
    )
    chip = F | {"chip": CAPACITOR.name, "gap": "_gap_pf"}
    book.formula(circuit.capacitor_ohm_ghz, "_xc", rename=chip, when=chosen)
    book.constant(replace(CAPACITOR, is_lacking=True), inf, when={"series_capacitor": ABSENT})
    book.alias("_xc", of="_given_xc", when={"series_capacitor": (GIVEN, ABSENT)})


def declare_range(book: Rulebook, in_range: Quantity) -> None:
    book.formula(circuit.in_range, in_range, rename={**IN_BOARD, **HOLES, **SIDES}, cost=2)


def declare_yield(book: Rulebook) -> None:
    for field, step in (STEPS | {"has_gap": "_has_gap"}).items():
        book.alias(TOLERANCED_FEED[field], of=step)
    book.constant(TOLERANCED_FEED["transformer_width"], 0)
    for field, step in SURROUNDINGS.items():
        book.alias(step, of=f"_rectangle_outline_{field}")
