"""Declares what judges an antenna as a whole, and where the models were checked."""

from collections.abc import Callable

from sweep.model.quantities import installed
from sweep.model.quantities.board import COPPER, LAYER, ON_BOARD, F, of_board
from sweep.model.quantities.feeds import each_feed
from sweep.model.rules import (
    ABSENT,
    DEFINED,
    DESIGNED,
    EXISTING,
    GIVEN,
    Quantity,
    Renames,
    Rulebook,
    boolean,
)
from sweep.physics import cavity, modes, paper, verdict

WORST_AXIAL_RATIO, WORST_VSWR, SPEC_MISS = "_worst_axial_ratio", "_worst_vswr", "_spec_miss"


def declare(book: Rulebook) -> None:
    book.formula(
        verdict.is_buildable,
        boolean("buildable", "the patch and its feed point exist", "input_vswr is a number"),
    )
    for worst_one, in_band, at_frequency in (
        (WORST_AXIAL_RATIO, "band_axial_ratio_db", "axial_ratio_db"),
        (WORST_VSWR, "band_vswr", "input_vswr"),
    ):
        book.alias(worst_one, of=in_band, when={"band": GIVEN})
        book.alias(worst_one, of=in_band, when={"band": ABSENT, "temperature_range": GIVEN})
        book.alias(worst_one, of=at_frequency, when={"band": ABSENT, "temperature_range": ABSENT})
    worst = {"worst_axial_ratio": WORST_AXIAL_RATIO, "worst_vswr": WORST_VSWR}
    book.formula(
        verdict.meets_spec,
        boolean(
            "meets_spec",
            "meets the specification",
            "within vswr and axial_ratio_limit_db over the band, or at the frequency without one",
        ),
        rename=worst,
    )
    book.formula(verdict.spec_miss, SPEC_MISS, rename=worst)


def _in_range(equation: str) -> Quantity:
    return boolean("in_model_range", "model was checked here", equation)


def declare_ranges(book: Rulebook) -> None:
    of_patch = Quantity("_patch_in_range", is_boolean=True)
    of_feed = Quantity("_feed_in_range", is_boolean=True)
    book.formula(modes.in_range, of_patch, rename={**ON_BOARD, **COPPER, "f": "_resonance"}, cost=3)
    for feed, own in each_feed(book):
        feed.declare_range(own, of_feed)
    of_both = _in_range("the board, ground, feed, supports, cover, b/a and cut; see the method")
    for when in (DESIGNED | {"q_model": ("fullwave", DEFINED)}, EXISTING):
        book.all_of(of_both, of_patch.name, of_feed.name, *installed.IN_RANGE, when=when)
    ranges: dict[str, tuple[Callable[..., bool], Renames, str]] = {
        "paper": (
            paper.in_range,
            LAYER | of_board("loss_tangent"),
            "εr ≤ 12, 0.004 ≤ h/λ0 ≤ 0.05, tan δ ≤ 0.002",
        ),
        "jackson": (cavity.in_range, LAYER, cavity.RANGE),
    }
    substrate = Quantity("_substrate_in_range", is_boolean=True)
    for model, (function, inputs, equation) in ranges.items():
        chosen = DESIGNED | {"q_model": model}
        book.formula(function, substrate, rename=inputs, when=chosen)
        book.alias(_in_range(equation), of=substrate.name, when=chosen | {"build": "bare"})
        book.formula(
            cavity.in_range_as_built,
            _in_range(
                f"{equation}; no air gap or cover, and a ground of {cavity.LEAST_GROUND} λ0 or more"
            ),
            rename=F
            | of_board("air_gap", "ground_x", "ground_y")
            | {"is_substrate": substrate.name, "cover": "_cover_thickness"},
            when=chosen | {"build": "described"},
        )
