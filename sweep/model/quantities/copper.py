"""Declares the way from the paper's ratios to the sides, the cut and the feed point."""

from collections.abc import Mapping
from dataclasses import replace

from sweep.model.quantities.board import COPPER, STEPS, of_board
from sweep.model.quantities.criteria import X_LIMITS, Q
from sweep.model.quantities.feeds import each_feed
from sweep.model.quantities.groups import AIM, CLOSED_FORM, FITTED, OF_PLACE, PLANNED, modes_of
from sweep.model.quantities.patch import declare_fed, declare_rectangle
from sweep.model.rules import (
    BEST,
    FLOATING,
    NEARLY_SQUARE,
    RECTANGULAR_GROUND,
    SQUARE_GROUND,
    SUPPORTED,
    TRUNCATED,
    Quantity,
    Renames,
    Rulebook,
    When,
)
from sweep.physics import cavity, paper, sizing

ROUNDS = 3  # from a square to the sides; each leaves at most a fifth of the error in frequency

A = Quantity("a_mm", "side a, along x", "mm", "resonant at f10 of (5), less fringing", "min")
B = Quantity(
    "b_mm",
    "side b, along y",
    "mm",
    "resonant at f01 of (5), less fringing",
    "min",
    floor="_least_b",
)
CUT = Quantity("cut_mm", "leg of each cut corner", "mm", "about a √((f10/f01 − 1)/2)")


def declare(book: Rulebook) -> None:
    for feed, own in each_feed(book):
        feed.declare_match(own)
    _best_x(book)
    book.formula(paper.mode_frequencies, "_f10", "_f01", rename=Q | {"f0": "frequency"})
    _fitted_sides(book)
    _closed_form_sides(book)
    book.constant(replace(CUT, is_lacking=True), 0, when=NEARLY_SQUARE)
    declare_rectangle(book, "_rectangle", "a_mm", "b_mm")
    for feed, own in each_feed(book):
        feed.declare_load(own, "_rectangle", COPPER)
    declare_fed(book, PLANNED, "_rectangle", COPPER, PLANNED)
    on_the_locus = "the best match on (8); NaN if none"
    x = Quantity("feed_x_mm", "feed from the left edge", "mm", on_the_locus)
    y = Quantity("feed_y_mm", "feed from the lower edge", "mm", on_the_locus)
    for feed, own in each_feed(book):
        feed.declare_position(own, x, y)


def _best_x(book: Rulebook) -> None:
    x = Quantity("x", "phase parameter x", "1", "with `x: best`, the feasible x that matches best")
    inputs = X_LIMITS | {"low": "feasible_x_min", "high": "feasible_x_max", "xp": "_uncancelled"}
    for model, z0 in ((FITTED, "_wanted_resistance"), (CLOSED_FORM, "impedance")):
        book.formula(sizing.best_x, x, rename=inputs | {"z0": z0}, when={"x": BEST} | model)


def _fitted_sides(book: Rulebook) -> None:
    """Declares each round as rules of its own, so that all rounds share their compiled kernels."""
    split = {"side": "_side", "f10": "_f10", "f01": "_f01", **of_board("ground_x", "ground_y")}
    for when in (RECTANGULAR_GROUND, SQUARE_GROUND | SUPPORTED):
        book.formula(sizing.starting_cut, "_first_cut", rename=split, when=when)
    book.constant("_first_cut", 0, when=SQUARE_GROUND | FLOATING)
    copper, bare, latest = {"a": "_side", "b": "_side", "cut": "_first_cut"}, "_square", "_square"
    for number in range(1, ROUNDS + 1):
        if number > 1:
            bare = f"_rectangle{number}"
            declare_rectangle(book, bare, copper["a"], copper["b"])
        place = f"_place{number}"
        for feed, own in each_feed(book):
            feed.declare_load(own, bare, copper)
            feed.declare_plan(own, place, bare, latest, copper)
        latest = f"_round{number}"
        declare_fed(book, latest, bare, copper, place)
        copper = _better_copper(book, latest, copper)
        if number == 1:
            _plan_for(book, place, CLOSED_FORM)
    _plan_for(book, place, FITTED)
    book.alias(A, of=copper["a"], when=FITTED)
    _longer_side(book, copper["b"])
    book.alias(CUT, of=copper["cut"], when=FITTED | TRUNCATED)


def _longer_side(book: Rulebook, sized: str) -> None:
    """Declares b, and a floor for it that a limit can test first. b is held to that floor."""
    square = {"side": "_side", "fringe": "_square_fringe_b", "f_square": "_square_f01"}
    inputs = square | {"load": "_square_load", "f": "frequency"} | of_board("ground_x")
    even = book.only(FITTED | SQUARE_GROUND)
    even.formula(sizing.least_b, B.floor, rename=inputs, when={"feed": "probe"})
    for when in (
        CLOSED_FORM,
        FITTED | RECTANGULAR_GROUND,
        FITTED | SQUARE_GROUND | {"feed": "line"},
    ):
        book.constant(B.floor, 0, when=when)
    book.formula(sizing.at_least, B, rename={"value": sized, "least": B.floor}, when=FITTED)


def _plan_for(book: Rulebook, place: str, when: When) -> None:
    for name in OF_PLACE:
        book.alias(f"{PLANNED}_{name}", of=f"{place}_{name}", when=when)


def _better_copper(book: Rulebook, latest: str, copper: Mapping[str, str]) -> dict[str, str]:
    """Declares the sides and the cut that bring the modes `latest` nearer to their aim."""
    better = {name: f"{latest}_next_{name}" for name in copper}
    step: Renames = {"aim": AIM, "modes": modes_of(latest), "a": copper["a"], "b": copper["b"]}
    sides = better["a"], better["b"]
    book.formula(sizing.better_rectangle, *sides, rename=step, when=NEARLY_SQUARE, cost=10)
    cut = {"cut": copper["cut"], "excess": f"{latest}_uncut_excess", "tilt": "_tilt"}
    book.formula(
        sizing.better_truncated,
        *sides,
        better["cut"],
        rename={**step, **cut},
        when=TRUNCATED,
        cost=15,
    )
    return better


def _closed_form_sides(book: Rulebook) -> None:
    line = {
        "eps_r": "_layer_eps_r",
        "h": "_layer_h",
        "feed_width": "_feed_width",
        "scale": STEPS["frequency_scale"],
        "f01": "_f01",
    }
    rectangle, square = CLOSED_FORM | NEARLY_SQUARE, CLOSED_FORM | TRUNCATED
    book.formula(cavity.sides, A, B, rename=line | {"f10": "_f10"}, when=rectangle, cost=400)
    book.formula(cavity.sides, A, "_b", rename=line | {"f10": "_f01"}, when=square, cost=400)
    book.alias(B, of="a_mm", when=square)
    book.formula(
        sizing.first_order_cut,
        CUT,
        rename={"side": "a_mm", "f10": "_f10", "f01": "_f01"},
        when=square,
    )
