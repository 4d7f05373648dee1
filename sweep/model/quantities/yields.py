"""Declares the share of antennas that work within their tolerances, and the margin."""

from dataclasses import replace

from sweep.model.quantities.board import ON_BOARD, STEPS, of_board
from sweep.model.quantities.feeds import each_feed
from sweep.model.quantities.groups import (
    CIRCUIT,
    DRAWING,
    ON_THE_LINE,
    SURROUNDINGS,
    TOLERANCED_FEED,
)
from sweep.model.rules import ABSENT, BEST, GIVEN, Is, Quantity, Renames, Rulebook, gather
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
    "drifts": gather(
        tolerance.Drifts,
        model="_model_error",
        capacitor="_chip_error",
        supports="_supports_error",
        cover_gap="_cover_slope",
        cover_eps_r="_cover_eps_r_error",
        bend="_cover_bend",
    ),
    "nominal": CIRCUIT,
    "spec": gather(
        tolerance.Specification,
        f="frequency",
        band="_judged_band",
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
    of_any = "the chance that at least one of `variants` works"
    any_works = Quantity("variants_yield_percent", "yield of the variants", "%", of_any, "max")
    step = Quantity("variants_step_percent", "step between the variants", "%", "in frequency")
    any_works, step = (replace(quantity, is_sampled=True) for quantity in (any_works, step))
    for outputs, seeks_cause, copies in (
        ((*shares, "_no_cause", "_no_step"), "_no", "_yes"),
        (("_y", "_dy", worst, "_step"), "_yes", "_yes"),
        ((any_works, "_any_error", "_any_cause", step), "_no", "variants"),
    ):
        inputs = {**SAMPLED, "seeks_cause": seeks_cause, "copies": copies}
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
        rename={**ON_THE_LINE, "band": "_judged_band"},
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
    stated = Quantity("model_tolerance", "error of the model's frequency", "%", "as stated")
    inputs: Renames = {**of_board("eps_r", "air_gap"), "is_line_fed": Is("feed", "line")}
    book.formula(tolerance.stated_error, stated, rename=inputs, when={stated.name: BEST})
    errors = "_model_error", "_chip_error"
    book.formula(tolerance.drifts_of_model, *errors, when={stated.name: (GIVEN, BEST)})
    for error in (*errors, replace(stated, is_lacking=True)):
        book.constant(error, 0, when={stated.name: ABSENT})
