"""Declares the true/false quantities that judge an antenna as a whole."""

from sweep.model.rules import ABSENT, GIVEN, Rulebook, boolean
from sweep.physics import verdict

WORST_AXIAL_RATIO, WORST_VSWR, SPEC_MISS = "_worst_axial_ratio", "_worst_vswr", "_spec_miss"


def declare(book: Rulebook) -> None:
    book.formula(
        verdict.is_buildable,
        boolean("buildable", "the patch and its feed point exist", "input_vswr is a number"),
    )
    book.alias(WORST_AXIAL_RATIO, of="band_axial_ratio_db", when={"band": GIVEN})
    book.alias(WORST_AXIAL_RATIO, of="axial_ratio_db", when={"band": ABSENT})
    book.alias(WORST_VSWR, of="band_vswr", when={"band": GIVEN})
    book.alias(WORST_VSWR, of="input_vswr", when={"band": ABSENT})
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
