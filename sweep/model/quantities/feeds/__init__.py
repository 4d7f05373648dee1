"""Lists the kinds of feed, and says which steps the rules of each must supply.

The patch's rules name no feed. They call each of `FEEDS` where they need one of these steps.
"""

from collections.abc import Mapping, Sequence
from typing import Protocol

from sweep.model.quantities.feeds import probe
from sweep.model.rules import Group, Quantity, Renames, Rulebook


class FeedRules(Protocol):
    """Declares one kind of feed. Where a function takes `copper`, that names `a` and `b`."""

    def declare_parts(self, book: Rulebook) -> None:
        """Declares the feed's own sizes, and `_feed_width`, which a patch's side must exceed."""

    def declare_mode(
        self, book: Rulebook, outputs: Sequence[str], board: Group, length: str, width: str
    ) -> None:
        """Declares a mode's frequency, Q, edge resistance, fringe and radiated part of 1/Q."""

    def declare_match(self, book: Rulebook) -> None:
        """Declares `_wanted_resistance`, and `_uncancelled`: the reactance that x must cancel."""

    def declare_plan(
        self,
        book: Rulebook,
        cosines: Sequence[str],
        bare: str,
        latest: str,
        copper: Mapping[str, str],
    ) -> None:
        """Declares the cosines at which the rectangle `bare` is fed, given the modes `latest`."""

    def declare_load(self, book: Rulebook, bare: str, copper: Mapping[str, str]) -> None:
        """Declares how strongly the feed can load the modes `bare`, under a name of its own."""

    def declare_shift(
        self, book: Rulebook, outputs: Sequence[str], bare: str, cosines: Sequence[str]
    ) -> None:
        """Declares f10 and f01 of the modes `bare`, with the feed at these cosines."""

    def declare_position(self, book: Rulebook, x: Quantity, y: Quantity) -> None:
        """Declares the feed point for the modes `_planned`."""

    def declare_circuit(self, book: Rulebook) -> None:
        """Declares the steps of `groups.AT_FEED`, `_xc` and `_b_per_ghz`, for modes `_patch`."""

    def declare_range(self, book: Rulebook, in_range: Quantity) -> None:
        """Declares whether the stated accuracy holds for the feed."""

    def declare_yield(
        self, book: Rulebook, shares: Sequence[Quantity], worst: Quantity, inputs: Renames
    ) -> None:
        """Declares the yield with its sampling error, and the tolerance that hurts most."""


FEEDS: tuple[FeedRules, ...] = (probe,)
