"""Declares what holds the patch and what covers it, and what those do to its modes."""

from dataclasses import replace

from sweep.model.parameters import PARAMETERS, SPACERS
from sweep.model.quantities.board import ON_BOARD, RATES, SIDES, STEPS, F, of_board
from sweep.model.quantities.groups import ALONG_A, ALONG_B, DRAWING, modes_of, names_of
from sweep.model.rules import (
    ABSENT,
    COVERED,
    FLOATING,
    GIVEN,
    SUPPORTED,
    UNCOVERED,
    Quantity,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import cover, modes, supports, temperature
from sweep.physics.modes import Modes

POST_STEPS = dict(zip(supports.Posts._fields, ("_post_diameter", *SPACERS[1:]), strict=True))
POSTS = gather(supports.Posts, **POST_STEPS)
FAULT = "_post_fault"
COVER_STEPS = {field: f"_cover_{field}" for field in cover.Cover._fields}
UNDER_COVER: Renames = {**ON_BOARD, "cover": gather(cover.Cover, **COVER_STEPS)}
CHANGES = ("rise", "more", "upward", "loss")  # the results of `cover.changes`
IN_RANGE = ("_posts_in_range", "_cover_in_range", "_temperature_in_range")


def _usual(name: str) -> Quantity:
    parameter = PARAMETERS[name]
    equation = f"as given, or {parameter.default_text}"
    return Quantity(name, parameter.long_name, parameter.unit.symbol, equation, is_detail=True)


def declare(book: Rulebook) -> None:
    _supports(book)
    _cover(book)
    _temperature(book)


def _supports(book: Rulebook) -> None:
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


def _cover(book: Rulebook) -> None:
    covered, bare = book.only(COVERED), book.only(UNCOVERED)
    for field, step in COVER_STEPS.items():
        covered.alias(step, of=f"cover_{field}")
        bare.constant(step, field == "eps_r")
    in_range = Quantity("_cover_in_range", is_boolean=True)
    covered.formula(
        cover.in_range, in_range, rename={"cover": UNDER_COVER["cover"], "f": "_resonance"}
    )
    bare.all_of(in_range)
    drifts = "_cover_slope", "_cover_bend", "_cover_eps_r_error"
    inputs: Renames = {**UNDER_COVER, "side": "_side", "f": "_square_floating_f10"}
    covered.formula(cover.drifts, *drifts, rename=inputs, cost=300)
    for step in drifts:
        bare.constant(step, 0)

    # A design starts from the bare square that its cover brings down to the frequency.
    bare.alias("_bare_frequency", of="frequency")
    f = "frequency"
    for better in ("_first_bare_frequency", "_bare_frequency"):
        side, changes = f"{better}_side", [f"{better}_{name}" for name in CHANGES]
        covered.formula(modes.square_side, side, rename={**ON_BOARD, "f": f}, cost=60)
        inputs = {**UNDER_COVER, "length": side, "width": side, "f": f}
        covered.formula(cover.changes, *changes, rename=inputs, cost=100)
        covered.formula(cover.bare_frequency, better, rename=F | {"rise": changes[0]})
        f = better


def _temperature(book: Rulebook) -> None:
    """Declares `_judged_band`: the working band, widened by any drift over the range."""
    for name, step in (("band", "_band"), ("temperature_range", "_range")):
        book.alias(step, of=name, when={name: GIVEN})
        book.constant(step, 0, when={name: ABSENT})
    book.alias("_judged_band", of="_band", when={"temperature_range": ABSENT})
    inputs: Renames = {**ON_BOARD, **F, "side": "_side", "band": "_band"}
    book.formula(
        temperature.swept_band,
        "_judged_band",
        rename={**inputs, "per": gather(temperature.Rates, **RATES)},
        when={"temperature_range": GIVEN},
        cost=60,
    )
    in_range = Quantity("_temperature_in_range", is_boolean=True)
    width = {"temperature_range": "_range"}
    book.formula(temperature.in_range, in_range, rename=width, when={"temperature": GIVEN})
    book.all_of(in_range, when={"temperature": ABSENT})


def declare_covered(book: Rulebook, prefix: str, bare: str, a: str, b: str) -> None:
    """Declares the modes `bare` of an a × b patch, once it is under its cover."""
    for field, name in names_of(Modes, prefix).items():
        is_changed = field in ALONG_A + ALONG_B
        book.alias(name, of=f"{bare}_{field}", when=UNCOVERED if is_changed else {})
    for fields, length, width in ((ALONG_A, a, b), (ALONG_B, b, a)):
        mode = dict(zip(modes.Mode._fields, (f"{bare}_{field}" for field in fields), strict=False))
        changes = {name: f"{prefix}_{fields[0]}_{name}" for name in CHANGES}
        inputs: Renames = {**UNDER_COVER, "length": length, "width": width, "f": mode["f"]}
        book.formula(cover.changes, *changes.values(), rename=inputs, when=COVERED, cost=100)
        del changes["upward"]
        outputs = [f"{prefix}_{field}" for field in fields]
        book.formula(
            cover.covered, *outputs, rename=mode | changes | {"length": length}, when=COVERED
        )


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
