"""Declares what holds the patch, and what that does to its modes."""

from dataclasses import replace

from sweep.model.parameters import PARAMETERS, SPACERS
from sweep.model.quantities.board import ON_BOARD, SIDES, STEPS, of_board
from sweep.model.quantities.groups import DRAWING, modes_of, names_of
from sweep.model.rules import (
    ABSENT,
    FLOATING,
    GIVEN,
    SUPPORTED,
    Quantity,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import supports
from sweep.physics.modes import Modes

POST_STEPS = dict(zip(supports.Posts._fields, ("_post_diameter", *SPACERS[1:]), strict=True))
POSTS = gather(supports.Posts, **POST_STEPS)
FAULT = "_post_fault"


def _usual(name: str) -> Quantity:
    parameter = PARAMETERS[name]
    equation = f"as given, or {parameter.default_text}"
    return Quantity(name, parameter.long_name, parameter.unit.symbol, equation, is_detail=True)


def declare(book: Rulebook) -> None:
    diameter, eps_r, x, y = map(_usual, SPACERS)
    for quantity in (diameter, eps_r, x, y):
        book.constant(replace(quantity, is_lacking=True), 0, when=FLOATING)
    for step in ("_post_diameter", "_supports_error", FAULT):
        book.constant(step, 0, when=FLOATING)

    held, side = book.only(SUPPORTED), {"side": "_side"}
    held.formula(supports.usual_diameter, diameter, rename=of_board("eps_r", "air_gap") | side)
    held.formula(supports.usual_eps_r, eps_r)
    for own, other, ground in ((x, y, STEPS["ground_x"]), (y, x, STEPS["ground_y"])):
        inputs: Renames = {**ON_BOARD, **side, "ground": ground}
        held.formula(supports.usual_place, own, rename=inputs, when={other.name: ABSENT})
        held.alias(own, of=other.name, when={other.name: GIVEN})
    held.formula(supports.where_needed, "_post_diameter", rename=ON_BOARD)
    factors = {"of_a": "_rectangle_held_a", "of_b": "_rectangle_held_b"}
    held.formula(supports.shift_error, "_supports_error", rename=factors)
    placed: Renames = {**ON_BOARD, "posts": POSTS}
    feed = {"hole": "ground_hole", "pin": "_feed_width"}
    held.formula(supports.fault, FAULT, rename={**placed, **feed, "drawing": DRAWING}, cost=5)
    in_range = Quantity("_posts_in_range", is_boolean=True)
    held.formula(supports.in_range, in_range, rename={**placed, **SIDES})
    book.all_of(in_range, when=FLOATING)


def declare_held(book: Rulebook, prefix: str, floating: str, a: str, b: str) -> None:
    """Declares the modes `floating` of an a × b patch, once it is on its supports."""
    f10, f01, *others = names_of(Modes, prefix).items()
    for field, name in others:
        book.alias(name, of=f"{floating}_{field}")
    for field, name in (f10, f01):
        book.alias(name, of=f"{floating}_{field}", when=FLOATING)
    factors = {"of_a": f"{prefix}_held_a", "of_b": f"{prefix}_held_b"}
    inputs: Renames = {**ON_BOARD, "posts": POSTS, "bare": modes_of(floating), "a": a, "b": b}
    book.formula(supports.shifts, *factors.values(), rename=inputs, when=SUPPORTED, cost=30)
    frequencies = {"f10": f"{floating}_f10", "f01": f"{floating}_f01"}
    book.formula(supports.scaled, f10[1], f01[1], rename=frequencies | factors, when=SUPPORTED)
