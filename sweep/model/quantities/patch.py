"""Declares the modes of a patch: of a bare rectangle, and with its feed and its cut corners."""

from collections.abc import Mapping, Sequence

from sweep.model.conditions import DESIGNED, EXISTING, NEARLY_SQUARE, TRUNCATED
from sweep.model.quantities.board import BOARD, IS_ALWAYS_SQUARE, ON_BOARD, TURNED_BOARD, F
from sweep.model.quantities.feeds import FEEDS
from sweep.model.rules import Rulebook, gather
from sweep.physics import modes

# The fields of `Modes` that belong to each side's mode, and those that every rectangle shares.
ALONG_A = ("f10", "q10", "edge10", "fringe_a", "radiated_a")
ALONG_B = ("f01", "q01", "edge01", "fringe_b", "radiated_b")
UNTURNED = {"cosine": 1, "sine": 0, "coupling": 1}
# The figures of the first square from which a design starts: each is a mean over its two modes.
MEANS = {
    "_square_q": ("_square_q10", "_square_q01"),
    "_square_edge": ("_square_edge10", "_square_edge01"),
    "_square_radiated": ("_square_radiated_a", "_square_radiated_b"),
}


def declare(book: Rulebook) -> None:
    for feed in FEEDS:
        feed.declare_parts(book)
    book.formula(modes.square_side, "_side", rename={**ON_BOARD, **F}, when=DESIGNED, cost=60)
    book.alias("_side", of="_mean_side", when=EXISTING)
    declare_rectangle(book, "_square", "_side", "_side")
    for mean, (first, second) in MEANS.items():
        if _has_equal_modes("_side", "_side"):
            book.alias(mean, of=first)
        else:
            book.formula(modes.mean, mean, rename={"first": first, "second": second})


def _has_equal_modes(a: str, b: str) -> bool:
    """Says whether the wiring gives both modes the same inputs, so that one can be copied."""
    return a == b and IS_ALWAYS_SQUARE


def declare_rectangle(book: Rulebook, prefix: str, a: str, b: str) -> None:
    """Declares the modes of a rectangle, before its feed shifts them.

    Each has a rule of its own: a kernel with the outputs of both would not be vectorized.
    """
    first, second = ([f"{prefix}_{name}" for name in names] for names in (ALONG_A, ALONG_B))
    for feed in FEEDS:
        feed.declare_mode(book, first, BOARD, length=a, width=b)
    if _has_equal_modes(a, b):
        for name, same in zip(second, first, strict=True):
            book.alias(name, of=same)
    else:
        for feed in FEEDS:
            feed.declare_mode(book, second, TURNED_BOARD, length=b, width=a)
    for name, value in UNTURNED.items():
        book.constant(f"{prefix}_{name}", value)


def declare_fed(
    book: Rulebook, prefix: str, bare: str, copper: Mapping[str, str], cosines: Sequence[str]
) -> None:
    """Declares the modes `bare` with the feed at these cosines, and with the cut if there is one.

    `copper` names `a`, `b` and `cut`.
    """
    uncut = {name: f"{bare}_{name}" for name in modes.Modes._fields}
    uncut |= {"f10": f"{prefix}_uncut_f10", "f01": f"{prefix}_uncut_f01"}
    for feed in FEEDS:
        feed.declare_shift(book, (uncut["f10"], uncut["f01"]), bare, cosines)
    book.formula(
        modes.with_cut,
        *(f"{prefix}_{name}" for name in uncut),
        rename={
            **ON_BOARD,
            **copper,
            "uncut": gather(modes.Modes, **uncut),
            "is_upper_left": "_is_upper_left",
        },
        when=TRUNCATED,
        cost=40,
    )
    for name, source in uncut.items():
        book.alias(f"{prefix}_{name}", of=source, when=NEARLY_SQUARE)
