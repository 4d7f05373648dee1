"""Declares the figures of the radiation pattern."""

from dataclasses import replace

from sweep.model.quantities.board import ON_BOARD, F
from sweep.model.quantities.groups import AT_FREQUENCY, COSINES, LINE_END, modes_of, names_of
from sweep.model.rules import ABSENT, GIVEN, Quantity, Renames, Rulebook, gather
from sweep.physics.pattern import beam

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
