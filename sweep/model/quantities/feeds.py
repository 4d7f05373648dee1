"""Lists the kinds of feed, and says which steps the rules of each must supply.

The patch's rules name no feed. They call `each_feed` where they need one of these steps.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import nan
from typing import Protocol

from sweep.model.quantities import line, probe
from sweep.model.rules import Group, Quantity, Rulebook


class FeedRules(Protocol):
    """Declares one kind of feed. Where a function takes `copper`, that names `a` and `b`."""

    @property
    def OWN(self) -> tuple[Quantity, ...]:
        """Lists the quantities that other kinds of feed lack."""

    def declare_parts(self, book: Rulebook) -> None:
        """Declares the feed's own sizes, and `_feed_width`, which a patch's side must exceed."""

    def declare_mode(
        self, book: Rulebook, outputs: Sequence[str], board: Group, length: str, width: str
    ) -> None:
        """Declares a mode's frequency, Q, edge resistance, fringe and radiated part of 1/Q."""

    def declare_match(self, book: Rulebook) -> None:
        """Declares `_wanted_resistance`, `_uncancelled`, which x must cancel, and `_tilt`.

        `sizing.better_truncated` explains the last.
        """

    def declare_plan(
        self, book: Rulebook, place: str, bare: str, latest: str, copper: Mapping[str, str]
    ) -> None:
        """Declares the place at which the rectangle `bare` is fed, given the modes `latest`."""

    def declare_load(self, book: Rulebook, bare: str, copper: Mapping[str, str]) -> None:
        """Declares how strongly the feed can load the modes `bare`, under a name of its own."""

    def declare_loaded(
        self, book: Rulebook, prefix: str, bare: str, place: str, copper: Mapping[str, str]
    ) -> None:
        """Declares the modes `bare` with the feed at this place, and `<prefix>_excess`.

        That is the part of f10 − f01 which a truncated patch's sides are to make up for.
        """

    def declare_position(self, book: Rulebook, x: Quantity, y: Quantity) -> None:
        """Declares the feed point for the modes `_planned`."""

    def declare_circuit(self, book: Rulebook) -> None:
        """Declares `groups.AT_FEED`, `OF_LINE` and `LINE_END`, `_xc` and `_b_per_ghz`."""

    def declare_range(self, book: Rulebook, in_range: Quantity) -> None:
        """Declares whether the stated accuracy holds for the feed."""

    def declare_yield(self, book: Rulebook) -> None:
        """Declares `groups.TOLERANCED_FEED` and `SURROUNDINGS`."""


FEEDS: dict[str, FeedRules] = {"probe": probe, "line": line}


def each_feed(book: Rulebook) -> Iterator[tuple[FeedRules, Rulebook]]:
    """Yields each kind of feed, with a view of the book whose rules hold only for that kind."""
    for name, feed in FEEDS.items():
        yield feed, book.only({"feed": name})


def declare_lacking(book: Rulebook) -> None:
    """Declares each feed's own quantities for the other kinds, so that one sweep can have both."""
    for name, feed in FEEDS.items():
        others = tuple(other for other in FEEDS if other != name)
        for quantity in feed.OWN:
            book.constant(replace(quantity, is_lacking=True), nan, when={"feed": others})
