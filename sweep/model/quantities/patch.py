"""Declares the modes of a patch: of a bare rectangle, and with its feed and its cut corners."""

from collections.abc import Mapping

from sweep.model.quantities import installed
from sweep.model.quantities.board import BOARD, ON_BOARD, TURNED_BOARD
from sweep.model.quantities.feeds import declare_lacking, each_feed
from sweep.model.quantities.groups import ALONG_A, ALONG_B, effect_of, modes_of, names_of
from sweep.model.rules import (
    DESIGNED,
    EXISTING,
    NEARLY_SQUARE,
    RECTANGULAR_GROUND,
    SQUARE_GROUND,
    TRUNCATED,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import effect, modes, outline
from sweep.physics.effect import Effect
from sweep.physics.modes import Modes

UNTURNED = dict(zip(Modes._fields[-len(modes.UNTURNED) :], modes.UNTURNED, strict=True))
# The figures of the first square from which a design starts: each is a mean over its two modes.
MEANS = {
    "_square_q": ("_square_q10", "_square_q01"),
    "_square_edge": ("_square_edge10", "_square_edge01"),
    "_square_radiated": ("_square_radiated_a", "_square_radiated_b"),
}


def declare(book: Rulebook) -> None:
    for feed, own in each_feed(book):
        feed.declare_parts(own)
    declare_lacking(book)
    start: Renames = {**ON_BOARD, "f": "_bare_frequency"}
    book.formula(modes.square_side, "_side", rename=start, when=DESIGNED, cost=60)
    book.alias("_side", of="_mean_side", when=EXISTING)
    declare_rectangle(book, "_square", "_side", "_side")
    for mean, (first, second) in MEANS.items():
        book.alias(mean, of=first, when=SQUARE_GROUND)
        both = {"first": first, "second": second}
        book.formula(modes.mean, mean, rename=both, when=RECTANGULAR_GROUND)


def declare_rectangle(book: Rulebook, prefix: str, a: str, b: str) -> None:
    """Declares the modes of a rectangle as it is installed, before its feed shifts them.

    Each has a rule of its own: a kernel with the outputs of both would not be vectorized.
    """
    plain = names_of(Modes, f"{prefix}_plain")
    first, second = ([plain[name] for name in names] for names in (ALONG_A, ALONG_B))
    for feed, own in each_feed(book):
        feed.declare_mode(own, first, BOARD, length=a, width=b)
    if a == b:  # on a square ground, a square's second mode is a copy of its first
        for name, same in zip(second, first, strict=True):
            book.alias(name, of=same, when=SQUARE_GROUND)
    for feed, own in each_feed(book.only(RECTANGULAR_GROUND) if a == b else book):
        feed.declare_mode(own, second, TURNED_BOARD, length=b, width=a)
    for name, value in UNTURNED.items():
        book.constant(plain[name], value)
    _on_its_outline(book, prefix, a, b)
    installed.declare_covered(book, f"{prefix}_covered", f"{prefix}_floating", a, b)
    installed.declare_held(book, prefix, f"{prefix}_covered", a, b)


def _on_its_outline(book: Rulebook, prefix: str, a: str, b: str) -> None:
    """Corrects the plain modes, each of which saw a square as long as the ground along itself."""
    plain, of_outline = f"{prefix}_plain", f"{prefix}_outline"
    square, rectangular = book.only(SQUARE_GROUND), book.only(RECTANGULAR_GROUND)
    for field, name in names_of(Modes, f"{prefix}_floating").items():
        square.alias(name, of=f"{plain}_{field}")
    for name in names_of(Effect, of_outline).values():
        square.constant(name, 0)
    inputs: Renames = {**ON_BOARD, "bare": modes_of(plain), "a": a, "b": b}
    rectangular.formula(
        outline.effect, *names_of(Effect, of_outline).values(), rename=inputs, cost=250
    )
    rectangular.formula(
        effect.changed,
        *names_of(Modes, f"{prefix}_floating").values(),
        rename={"modes": modes_of(plain), "effect": effect_of(of_outline)},
        cost=15,
    )


def declare_fed(
    book: Rulebook, prefix: str, bare: str, copper: Mapping[str, str], place: str
) -> None:
    """Declares the modes `bare` with the feed at this place, and with the cut if there is one.

    `copper` names `a`, `b` and `cut`.
    """
    uncut, fed = f"{prefix}_uncut", names_of(Modes, prefix)
    for feed, own in each_feed(book):
        feed.declare_loaded(own, uncut, bare, place, copper)
    for field, name in fed.items():
        book.alias(name, of=f"{uncut}_{field}", when=NEARLY_SQUARE)

    *of_cut, field_real, field_imag = fed.values()
    inputs: Renames = {
        **ON_BOARD,
        **copper,
        "uncut": modes_of(uncut),
        "is_upper_left": "_is_upper_left",
    }
    book.formula(modes.with_cut, *of_cut, rename=inputs, when=TRUNCATED, cost=40)
    turned: Renames = {
        "uncut": modes_of(uncut),
        "cut": gather(Modes, **fed | {field: f"{uncut}_{field}" for field in Modes._fields[-2:]}),
        "weight_x": f"{place}_cosine_x",
        "weight_y": f"{place}_cosine_y",
    }
    book.formula(modes.turned_field, field_real, field_imag, rename=turned, when=TRUNCATED, cost=15)
