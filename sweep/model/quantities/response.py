"""Declares what the copper does: its two modes, and from them polarization, match and gain."""

from dataclasses import replace

from sweep.model.quantities.board import COPPER, ON_BOARD, F
from sweep.model.quantities.criteria import total_q
from sweep.model.quantities.feeds import each_feed
from sweep.model.quantities.groups import (
    AT_FREQUENCY,
    CIRCUIT,
    COSINES,
    DRAWING,
    FED,
    LINE_END,
    ON_THE_LINE,
    modes_of,
    names_of,
)
from sweep.model.quantities.installed import FAULT
from sweep.model.quantities.patch import declare_fed
from sweep.model.rules import (
    ABSENT,
    COVERED,
    DESIGNED,
    EXISTING,
    FLOATING,
    GIVEN,
    RECTANGULAR_GROUND,
    SQUARE_GROUND,
    SUPPORTED,
    UNCOVERED,
    Quantity,
    Renames,
    Rulebook,
    boolean,
    gather,
)
from sweep.physics import cover, linear, modes, outline, response, supports, verdict
from sweep.physics.pattern import beam

MATCH_CENTRE = "_match_centre"  # the CP frequency, or the dip of a linear patch's S11
CEILING = "_gain_ceiling"


def declare(book: Rulebook) -> None:
    _circuit(book)
    _polarization(book)
    _match(book)
    _band(book)
    _gain(book)


def _circuit(book: Rulebook) -> None:
    fringes = {"fringe_a": "_rectangle_fringe_a", "fringe_b": "_rectangle_fringe_b"}
    book.formula(
        response.cosines, "_cosine_x", COSINES[1], rename={**fringes, "drawing": DRAWING}, cost=8
    )
    book.alias(COSINES[0], of="_cosine_x", when=FLOATING)
    checked = {
        "value": "_cosine_x",
        "fault": FAULT,
    }  # an antenna whose posts do not fit has no feed
    book.formula(supports.unless_faulty, COSINES[0], rename=checked, when=SUPPORTED)
    declare_fed(book, "_patch", "_rectangle", COPPER, FED)
    field = {name: f"_patch_{name}" for name in ("field_real", "field_imag")}
    book.formula(response.lead_of, "_lead", rename=field)
    first = "with cut corners, the higher one: along the cut diagonal"
    second = "with cut corners, the lower one: along the other diagonal"
    book.alias(Quantity("f10_ghz", "resonance along a", "GHz", first), of="_patch_f10")
    book.alias(Quantity("f01_ghz", "resonance along b", "GHz", second), of="_patch_f01")
    of_modes = "the mean of its two modes'; of a linear patch, the fed mode's"
    q = Quantity("patch_q", "Q of the patch as built", "1", of_modes)
    both = {"first": "_patch_q10", "second": "_patch_q01"}
    book.formula(modes.mean, q, rename=both, when=DESIGNED)
    book.formula(linear.patch_q, q, rename={"c": CIRCUIT}, when=EXISTING, cost=10)
    book.alias(total_q("patch_q"), of="patch_q", when=EXISTING)

    for feed, own in each_feed(book):
        feed.declare_circuit(own)


def _polarization(book: Rulebook) -> None:
    sense = "IEEE, at broadside"
    hand = Quantity("hand", "hand of polarization", "1", sense, labels=response.HANDS)
    book.formula(response.hand, hand, rename={"c": CIRCUIT}, when=DESIGNED)
    book.formula(linear.hand, hand, rename={"c": CIRCUIT}, when=EXISTING, cost=10)
    book.formula(
        response.axial_ratio_db,
        Quantity("axial_ratio_db", "axial ratio", "dB", "two modes, at broadside", better="min"),
        rename=AT_FREQUENCY,
        cost=10,
    )
    least = "where the axial ratio is least; of a linear patch, the fed mode's resonance"
    figures = (
        Quantity("cp_frequency_ghz", "CP frequency", "GHz", least),
        Quantity(
            "axial_ratio_min_db", "least axial ratio", "dB", "at cp_frequency_ghz", better="min"
        ),
        Quantity(
            "axial_ratio_bandwidth_percent",
            "axial-ratio bandwidth",
            "%",
            "within axial_ratio_limit_db; about 34.7/Q for 3 dB",
            better="max",
        ),
    )
    inputs: Renames = {"c": CIRCUIT, "limit_db": "axial_ratio_limit_db"}
    book.formula(response.cp_band, *figures, rename=inputs, when=DESIGNED, cost=20)
    book.formula(linear.cp_band, *figures, rename=inputs, when=EXISTING, cost=30)


def _match(book: Rulebook) -> None:
    book.formula(
        response.match,
        Quantity("input_resistance_ohm", "input resistance", "ohm", "Rp + Re Σ Ri/(1 + jδi)"),
        Quantity(
            "input_reactance_ohm", "input reactance", "ohm", "Xp − 1/(ωC) + Im Σ Ri/(1 + jδi)"
        ),
        Quantity("input_vswr", "input VSWR", "1", "(1 + |Γ|)/(1 − |Γ|)", better="min"),
        Quantity("s11_db", "S11", "dB", "20 log |Γ|", better="min"),
        rename=ON_THE_LINE,
        cost=10,
    )
    book.formula(
        verdict.is_matched,
        boolean("matched", "matched within the VSWR limit", "input_vswr ≤ vswr"),
        rename={"vswr": "input_vswr", "limit": "vswr"},
    )
    on_line: Renames = {"c": CIRCUIT, "z0": "impedance"}
    book.alias(MATCH_CENTRE, of="cp_frequency_ghz", when=DESIGNED)
    book.formula(linear.match_centre, MATCH_CENTRE, rename=on_line, when=EXISTING, cost=30)
    book.formula(
        response.impedance_bandwidth_percent,
        Quantity(
            "impedance_bandwidth_percent",
            "VSWR bandwidth of both modes",
            "%",
            "the unbroken band within vswr that holds the frequency, or else the patch's own",
            better="max",
        ),
        rename={**ON_THE_LINE, "centre": MATCH_CENTRE},
        cost=300,
    )


def _band(book: Rulebook) -> None:
    span = "frequency ± band/2, over any temperature_range"
    worst = (
        Quantity("band_axial_ratio_db", "worst axial ratio in the band", "dB", span, better="min"),
        Quantity("band_vswr", "worst VSWR in the band", "1", span, better="min"),
    )
    for state, band in ((ABSENT, "band"), (GIVEN, "_judged_band")):
        inputs: Renames = {**ON_THE_LINE, "band": band}
        when = {"temperature_range": state}
        book.formula(response.band_worst, *worst, rename=inputs, when=when, cost=25)


def _gain(book: Rulebook) -> None:
    book.alias("_resonance", of="frequency", when=DESIGNED)
    book.alias("_resonance", of="cp_frequency_ghz", when=EXISTING)
    sides = {"length": "_radiating_length", "width": "_radiating_width"}
    for side in sides.values():
        book.alias(side, of="_side", when=DESIGNED)
    copper: Renames = {**COPPER, "c": CIRCUIT}
    book.formula(linear.radiating_sides, *sides.values(), rename=copper, when=EXISTING, cost=10)
    efficiency = Quantity(
        "efficiency_percent",
        "radiation efficiency",
        "%",
        "the surface wave counts as radiated, unless the ground is infinite",
        better="max",
    )
    figures, patch = ("_bare_efficiency", "_bare_directivity"), {**ON_BOARD, **sides}
    book.formula(modes.radiation, *figures, rename=patch, when=SQUARE_GROUND, cost=60)
    book.constant("_share_x", 0.5, when=DESIGNED)
    fed: Renames = {"c": CIRCUIT, "cut": COPPER["cut"]}
    book.formula(linear.share_along_x, "_share_x", rename=fed, when=EXISTING, cost=10)
    both = {**patch, "share_x": "_share_x"}
    book.formula(outline.radiation, *figures, rename=both, when=RECTANGULAR_GROUND, cost=250)
    book.alias(efficiency, of=figures[0], when=UNCOVERED)
    book.alias("_directivity", of=figures[1], when=UNCOVERED)
    of_cover = {name: f"_square_covered_f10_{name}" for name in ("more", "upward")}
    of_cover |= {"bare_q": "_square_floating_q10", "q": "_square_covered_q10"}
    of_cover |= {"efficiency_percent": figures[0], "directivity": figures[1]}
    book.formula(cover.radiation, efficiency, "_directivity", rename=of_cover, when=COVERED)
    own_hand = "efficiency × directivity, in the patch's own hand"
    book.formula(response.gain_ceiling, CEILING, rename={"directivity": "_directivity"}, cost=4)
    book.formula(
        response.gain,
        Quantity("gain_dbic", "gain", "dBic", own_hand, better="max", ceiling=CEILING),
        Quantity(
            "realized_gain_dbic",
            "realized gain",
            "dBic",
            "gain × (1 − |Γ|²)",
            better="max",
            ceiling=CEILING,
        ),
        rename={**ON_THE_LINE, "directivity": "_directivity"},
        cost=15,
    )


NANOSECONDS = 20_000
STEPS = names_of(beam.Drive, "_drive")
RADIATOR: Renames = {**ON_BOARD, **F, "drive": gather(beam.Drive, **STEPS), "side": "_mean_side"}


def declare_pattern(book: Rulebook) -> None:
    modes: Renames = {"modes": modes_of("_patch"), "x": COSINES[0], "y": COSINES[1]}
    of_patch = [step for step in STEPS.values() if step not in LINE_END]
    book.formula(beam.drive, *of_patch, rename={**AT_FREQUENCY, **modes}, cost=5)

    in_the_cone = "the worst within `coverage` of broadside, at the frequency"
    book.formula(
        beam.within_cone,
        Quantity("coverage_gain_dbic", "gain in the cone", "dBic", in_the_cone, "max"),
        Quantity("coverage_axial_ratio_db", "axial ratio in the cone", "dB", in_the_cone, "min"),
        rename=RADIATOR,
        cost=NANOSECONDS,
    )
    narrowest = "between the half-power points of the patch's own hand, in the narrowest plane"
    width = Quantity("beamwidth_deg", "beamwidth", "deg", narrowest)
    # It costs thirty times as much as all the usual outputs, so a sweep has it only on request.
    for state, quantity in ((GIVEN, width), (ABSENT, replace(width, is_detail=True))):
        book.formula(
            beam.beamwidth_deg,
            quantity,
            rename=RADIATOR,
            when={"coverage": state},
            cost=NANOSECONDS,
        )
