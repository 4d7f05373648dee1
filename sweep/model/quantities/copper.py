"""From the paper's ratios to the sides, the cut and the feed point."""

from dataclasses import replace

from sweep.model.conditions import ABSENT, BEST, DESIGNED, GIVEN, NEARLY_SQUARE, TRUNCATED
from sweep.model.quantities.board import SIDES, F, declare_modes, modes_of
from sweep.model.quantities.criteria import X_LIMITS, Q
from sweep.model.rules import Is, Quantity, Renames, Rulebook, gather
from sweep.physics import cavity, feed, microstrip, paper, probe, sizing

Z0 = {"z0": "impedance"}
FITTED, CLOSED_FORM = {"length_model": "fitted"}, {"length_model": "kirschning_jansen"}
IS_TRUNCATED = Is("shape", "truncated")
ROUNDS = 3  # from a square to the sides; each leaves at most a fifth of the error in frequency

PROBE_REACTANCE = Quantity(
    "probe_reactance_ohm",
    "probe reactance",
    "ohm",
    "(η0/2π) k0 h (ln(2/(k0 r √εr)) − 0.5772), less what the patch's edges take",
    better="min",
)
A = Quantity("a_mm", "side a, along x", "mm", "resonant at f10 of (5), less fringing", "min")
B = Quantity("b_mm", "side b, along y", "mm", "resonant at f01 of (5), less fringing", "min")
CUT = Quantity("cut_mm", "leg of each cut corner", "mm", "about a √((f10/f01 − 1)/2)")


def declare(book: Rulebook) -> None:
    _best_x(book)
    book.formula(paper.mode_frequencies, "_f10", "_f01", rename=Q | {"f0": "frequency"})
    _fitted_sides(book)
    _closed_form_sides(book)
    book.constant(replace(CUT, is_lacking=True), 0, when=NEARLY_SQUARE)
    declare_modes(book, "_patch", "a_mm", "b_mm", "cut_mm")
    on_the_locus = "the best match on (8); NaN if none"
    book.formula(
        feed.position,
        Quantity("feed_x_mm", "feed from the left edge", "mm", on_the_locus),
        Quantity("feed_y_mm", "feed from the lower edge", "mm", on_the_locus),
        rename={
            **SIDES,
            **Z0,
            "modes": modes_of("_patch"),
            "series": "_series",
            "is_cancelled": Is("series_capacitor", BEST),
            "is_left_handed": Is("hand", "lhcp"),
        },
        cost=25,
    )


def _best_x(book: Rulebook) -> None:
    book.formula(
        probe.matched_reactance,
        PROBE_REACTANCE,
        rename=F | Z0 | {"edge": "_square_edge10"},
        when=DESIGNED,
        cost=10,
    )
    book.formula(
        probe.net_reactance,
        "_series",
        rename=F | {"xp": "probe_reactance_ohm", "xc_ghz": "_given_xc"},
    )
    # What x has to cancel. The closed forms keep to their own probe, and so to their own sides.
    book.constant("_uncancelled", 0, when={"series_capacitor": BEST})
    square: Renames = {
        "q": "_square_q10",
        "radiated": "_square_radiated_a",
        "is_truncated": IS_TRUNCATED,
    }
    for when in ({"series_capacitor": GIVEN}, {"series_capacitor": ABSENT} | FITTED):
        book.formula(
            feed.uncancelled,
            "_uncancelled",
            rename={**Z0, **square, "series": "_series"},
            when=when,
        )
    book.formula(
        cavity.probe_reactance,
        "_uncancelled",
        rename=F | {"eps_r": "_layer_eps_r", "t": "_layer_t", "diameter": "probe_diameter"},
        when={"series_capacitor": ABSENT} | CLOSED_FORM,
        cost=5,
    )
    interval = {"low": "feasible_x_min", "high": "feasible_x_max"}
    book.formula(
        feed.best_x,
        Quantity("x", "phase parameter x", "1", "with `x: best`, the feasible x that matches best"),
        rename=Z0 | X_LIMITS | interval | {"xp": "_uncancelled"},
        when={"x": BEST},
    )


def _fitted_sides(book: Rulebook) -> None:
    """Each round is a rule of its own, so that all of them share one compiled kernel."""
    has_own_q = Is("q_model", "fullwave")
    aim = gather(sizing.Aim, f="frequency", f10="_f10", f01="_f01", has_own_q=has_own_q)
    book.constant("_no_cut", 0)
    modes = modes_of("_square")
    a, b, cut = "_side", "_side", "_no_cut"
    for number in range(1, ROUNDS + 1):
        if number > 1:
            declare_modes(book, f"_round{number}", a, b, cut)
            modes = modes_of(f"_round{number}")
        new_a, new_b, new_cut = f"_a{number}", f"_b{number}", f"_cut{number}"
        book.formula(
            sizing.better_rectangle,
            new_a,
            new_b,
            rename={"aim": aim, "modes": modes, "a": a, "b": b},
            when=NEARLY_SQUARE,
            cost=10,
        )
        book.formula(
            sizing.better_truncated,
            new_a,
            new_cut,
            rename={"aim": aim, "modes": modes, "a": a, "cut": cut},
            when=TRUNCATED,
            cost=15,
        )
        book.alias(new_b, of=new_a, when=TRUNCATED)
        a, b, cut = new_a, new_b, new_cut
    book.alias(A, of=a, when=FITTED)
    book.alias(B, of=b, when=FITTED)
    book.alias(CUT, of=cut, when=FITTED | TRUNCATED)


def _closed_form_sides(book: Rulebook) -> None:
    line = {
        "eps_r": "_layer_eps_r",
        "h": "_layer_h",
        "probe": "probe_diameter",
        "scale": "frequency_scale",
        "f01": "_f01",
    }
    rectangle, square = CLOSED_FORM | NEARLY_SQUARE, CLOSED_FORM | TRUNCATED
    book.formula(microstrip.sides, A, B, rename=line | {"f10": "_f10"}, when=rectangle, cost=400)
    book.formula(microstrip.sides, A, "_b", rename=line | {"f10": "_f01"}, when=square, cost=400)
    book.alias(B, of="a_mm", when=square)
    book.formula(
        sizing.first_order_cut,
        CUT,
        rename={"side": "a_mm", "f10": "_f10", "f01": "_f01"},
        when=square,
    )
