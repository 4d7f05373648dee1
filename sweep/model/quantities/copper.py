"""From the paper's ratios to the sides, the cut and the feed point."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sweep.model.conditions import ABSENT, BEST, DESIGNED, EXISTING, GIVEN, NEARLY_SQUARE, TRUNCATED
from sweep.model.quantities.board import (
    SIDES,
    F,
    declare_fed,
    declare_load,
    declare_rectangle,
    modes_of,
)
from sweep.model.quantities.criteria import X_LIMITS, Q
from sweep.model.rules import Is, Quantity, Renames, Rulebook, When, gather
from sweep.physics import cavity, microstrip, paper, sizing
from sweep.physics.probe import holes, port
from sweep.physics.probe import pin as probe
from sweep.physics.probe import placement as feed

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
COPPER = SIDES | {"cut": "cut_mm"}
AIM = gather(sizing.Aim, f="frequency", f10="_f10", f01="_f01", has_own_q=Is("q_model", "fullwave"))
MATCH = gather(
    feed.Match,
    resistance="_wanted_resistance",
    series="_series",
    is_cancelled=Is("series_capacitor", BEST),
    has_gap="_has_gap",
    is_left_handed=Is("hand", "lhcp"),
)
PLANNED = ("_planned_cosine_x", "_planned_cosine_y")  # the feed's, for which the sides were found


def declare(book: Rulebook) -> None:
    _best_x(book)
    _holes(book)
    book.formula(paper.mode_frequencies, "_f10", "_f01", rename=Q | {"f0": "frequency"})
    _fitted_sides(book)
    _closed_form_sides(book)
    book.constant(replace(CUT, is_lacking=True), 0, when=NEARLY_SQUARE)
    declare_rectangle(book, "_rectangle", "a_mm", "b_mm")
    declare_load(book, "_rectangle", "a_mm", "b_mm")
    declare_fed(book, "_planned", "_rectangle", COPPER, PLANNED)
    on_the_locus = "the best match on (8); NaN if none"
    book.formula(
        feed.position,
        Quantity("feed_x_mm", "feed from the left edge", "mm", on_the_locus),
        Quantity("feed_y_mm", "feed from the lower edge", "mm", on_the_locus),
        rename={**SIDES, "modes": modes_of("_planned"), "match": MATCH},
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
        port.excess_reactance,
        "_series",
        rename=F
        | {"xp": "probe_reactance_ohm", "xc_ghz": "_given_xc", "wanted": "_wanted_reactance"},
    )
    square: Renames = {
        "q": "_square_q10",
        "radiated": "_square_radiated_a",
        "is_truncated": IS_TRUNCATED,
    }
    book.formula(
        feed.uncancelled,
        "_left_at_x_1",
        rename={**square, "z0": "_wanted_resistance", "series": "_series"},
    )
    # What x has to cancel. The closed forms keep to their own probe, and so to their own sides.
    book.constant("_uncancelled", 0, when={"series_capacitor": BEST})
    for when in ({"series_capacitor": GIVEN}, {"series_capacitor": ABSENT} | FITTED):
        book.alias("_uncancelled", of="_left_at_x_1", when=when)
    book.formula(
        cavity.probe_reactance,
        "_uncancelled",
        rename=F | {"eps_r": "_layer_eps_r", "t": "_layer_t", "diameter": "probe_diameter"},
        when={"series_capacitor": ABSENT} | CLOSED_FORM,
        cost=5,
    )
    x = Quantity("x", "phase parameter x", "1", "with `x: best`, the feasible x that matches best")
    inputs = X_LIMITS | {"low": "feasible_x_min", "high": "feasible_x_max", "xp": "_uncancelled"}
    for model, z0 in ((FITTED, "_wanted_resistance"), (CLOSED_FORM, "impedance")):
        book.formula(feed.best_x, x, rename=inputs | {"z0": z0}, when={"x": BEST} | model)


def _holes(book: Rulebook) -> None:
    """A capacitor's gap shifts the modes, so whether there is one is settled before the sides."""
    given, best, absent = ({"series_capacitor": state} for state in (GIVEN, BEST, ABSENT))
    book.formula(port.is_given, "_has_gap", rename={"picofarads": "series_capacitor"}, when=given)
    book.constant("_has_gap", 0, when=absent)
    book.constant("_has_gap", 1, when=best | EXISTING)
    left = {"uncancelled": "_left_at_x_1", "resistance": "_wanted_resistance"}
    book.formula(port.is_inductive, "_has_gap", rename=left, when=best | DESIGNED)
    areas = {"in_the_ground": "_ground_hole_area", "in_the_patch": "_gap_area"}
    book.formula(
        holes.total_area,
        "_hole_area",
        rename=areas | {"has_capacitor": "_has_gap"},
        when={"series_capacitor": (GIVEN, BEST)},
    )
    book.alias("_hole_area", of="_ground_hole_area", when=absent)


def _fitted_sides(book: Rulebook) -> None:
    """Each round is a rule of its own, so that all of them share their compiled kernels."""
    book.constant("_no_cut", 0)
    copper, bare, latest = {"a": "_side", "b": "_side", "cut": "_no_cut"}, "_square", "_square"
    for number in range(1, ROUNDS + 1):
        if number > 1:
            bare = f"_rectangle{number}"
            declare_rectangle(book, bare, copper["a"], copper["b"])
        cosines = _plan_feed(book, bare, latest, copper)
        latest = f"_round{number}"
        declare_fed(book, latest, bare, copper, cosines)
        copper = _better_copper(book, latest, copper)
        if number == 1:
            _alias_each(book, PLANNED, cosines, CLOSED_FORM)
    _alias_each(book, PLANNED, cosines, FITTED)
    book.alias(A, of=copper["a"], when=FITTED)
    book.alias(B, of=copper["b"], when=FITTED)
    book.alias(CUT, of=copper["cut"], when=FITTED | TRUNCATED)


def _alias_each(book: Rulebook, names: Sequence[str], of: Sequence[str], when: When) -> None:
    for name, source in zip(names, of, strict=True):
        book.alias(name, of=source, when=when)


def _plan_feed(book: Rulebook, bare: str, latest: str, copper: Mapping[str, str]) -> list[str]:
    """Declares the feed's cosines on the rectangle `bare`, judged by the modes `latest`."""
    cosines = [f"{bare}_cosine_x", f"{bare}_cosine_y"]
    rename: Renames = {
        "aim": AIM,
        "match": MATCH,
        "modes": modes_of(latest),
        "a": copper["a"],
        "b": copper["b"],
        "load": declare_load(book, bare, copper["a"], copper["b"]),
        "is_truncated": IS_TRUNCATED,
        "is_upper_left": "_is_upper_left",
    }
    book.formula(feed.planned_cosines, *cosines, rename=rename, cost=25)
    return cosines


def _better_copper(book: Rulebook, latest: str, copper: Mapping[str, str]) -> dict[str, str]:
    """Declares the sides and the cut that bring the modes `latest` nearer to their aim."""
    better = {name: f"{latest}_next_{name}" for name in copper}
    step: Renames = {"aim": AIM, "modes": modes_of(latest), "a": copper["a"]}
    book.formula(
        sizing.better_rectangle,
        better["a"],
        better["b"],
        rename={**step, "b": copper["b"]},
        when=NEARLY_SQUARE,
        cost=10,
    )
    book.formula(
        sizing.better_truncated,
        better["a"],
        better["cut"],
        rename={**step, "cut": copper["cut"]},
        when=TRUNCATED,
        cost=15,
    )
    book.alias(better["b"], of=better["a"], when=TRUNCATED)
    return better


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
