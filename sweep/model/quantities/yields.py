"""Declares the share of antennas that work within their tolerances, and the margin."""

from sweep.model.quantities.board import ON_BOARD, STEPS
from sweep.model.quantities.feeds import each_feed
from sweep.model.quantities.groups import (
    CIRCUIT,
    DRAWING,
    ON_THE_LINE,
    SURROUNDINGS,
    TOLERANCED_FEED,
)
from sweep.model.rules import ABSENT, GIVEN, Quantity, Renames, Rulebook, gather
from sweep.physics import tolerance, verdict
from sweep.physics.effect import Effect

EXPANSION_NANOSECONDS = 12_000  # for each design, before any antenna is sampled
DRAWS, SAMPLES = "_draws", "_samples"
SAMPLED: Renames = {
    **ON_BOARD,
    "feed": gather(tolerance.Feed, **TOLERANCED_FEED),
    "drawing": DRAWING,
    "effect": gather(Effect, **SURROUNDINGS),
    "limits": gather(
        tolerance.Tolerances,
        eps_r="eps_r_tolerance",
        thickness="thickness_tolerance",
        etching="etching_tolerance",
        feed="feed_position_tolerance",
        air_gap="air_gap_tolerance",
    ),
    "nominal": CIRCUIT,
    "spec": gather(
        tolerance.Specification,
        f="frequency",
        band="_band",
        z0="impedance",
        axial_ratio_db="axial_ratio_limit_db",
    ),
    "table": DRAWS,
    "samples": SAMPLES,
}


def declare(book: Rulebook) -> None:
    _inputs(book)
    shares = (
        Quantity(
            "yield_percent",
            "yield",
            "%",
            "sampled boards within axial_ratio_limit_db and vswr over the band",
            better="max",
            is_sampled=True,
        ),
        Quantity(
            "yield_error_percent",
            "sampling error of the yield",
            "%",
            "one standard error",
            better="min",
            is_sampled=True,
        ),
    )
    worst = Quantity(
        "worst_tolerance",
        "tolerance that hurts most",
        "1",
        "the one without which the yield rises most",
        labels=tolerance.CAUSES,
        is_sampled=True,
    )
    for feed, own in each_feed(book):
        feed.declare_yield(own)
    for outputs, seeks_cause in (((*shares, "_no_cause"), "_no"), (("_y", "_dy", worst), "_yes")):
        inputs = {**SAMPLED, "seeks_cause": seeks_cause}
        book.formula(tolerance.sampled_yield, *outputs, rename=inputs, cost=EXPANSION_NANOSECONDS)
    book.formula(
        verdict.margin_percent,
        Quantity(
            "margin_percent",
            "margin in frequency",
            "%",
            "how far either way the frequency may be off, with the specification met over the band",
            better="max",
        ),
        rename={**ON_THE_LINE, "band": "_band"},
        cost=300,
    )


def _inputs(book: Rulebook) -> None:
    book.constant("_no", 0)
    book.constant("_yes", 1)
    book.formula(
        tolerance.share_of,
        "thickness_tolerance",
        rename={"percent": "thickness_tolerance_percent", "whole": STEPS["thickness"]},
    )
    book.alias("_band", of="band", when={"band": GIVEN})
    book.constant("_band", 0, when={"band": ABSENT})
