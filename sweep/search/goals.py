"""Declares what a search can be asked to do best."""

from typing import NamedTuple

from sweep.search.limits import CONE_GAIN, HEIGHT, SIZE

MARGIN, YIELD = "margin_percent", "yield_percent"


class Goal(NamedTuple):
    quantity: str
    is_more_better: bool
    words: str = ""
    slack: float = 0  # a score within this share of the best is a near equal

    @property
    def sign(self) -> int:
        return 1 if self.is_more_better else -1


GOALS = {
    "margin": Goal(MARGIN, True, "widest margin", 0.03),
    "yield": Goal(YIELD, True, "highest yield", 0.01),
    "gain": Goal("realized_gain_dbic", True, "highest gain", 0.01),
    "size": Goal(SIZE, False, "smallest ground", 0.02),
    "height": Goal(HEIGHT, False, "least height", 0.02),
    "coverage": Goal(CONE_GAIN, True, "highest gain in the cone", 0.01),
}
