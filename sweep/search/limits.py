"""Declares the limits that a request can set. Each bounds one quantity on one side."""

from math import ceil, floor, inf
from typing import NamedTuple

from sweep.common import units
from sweep.config.axes import Floats
from sweep.model.parameters import PARAMETERS, Parameter

HEIGHT = "height_mm"  # of the top of the patch; each construction says what adds up to it
SIZE = "size_mm"  # the longer side of the ground
SIDES = ("ground", "ground_y")
CONE_GAIN, CONE_AXIAL_RATIO = IN_THE_CONE = ("coverage_gain_dbic", "coverage_axial_ratio_db")
BEAMWIDTH = "beamwidth_deg"
PATTERN = (*IN_THE_CONE, BEAMWIDTH)


class Sides(NamedTuple):
    """Holds the sides of a ground along x and y, or the bounds on them, in mm."""

    x: float = inf
    y: float = inf

    def __str__(self) -> str:
        return f"{self.x:.12g} mm" if self.x == self.y else f"{self.x:.12g} x {self.y:.12g} mm"


MAX_SIZE = Parameter("max_size", "size", units.LENGTH, above=True)  # reads either of its `Sides`


class Limit(NamedTuple):
    keyword: Parameter  # reads and writes the bound
    quantity: str
    is_upper: bool
    words: str  # they take the bound, and by its name any parameter that is held
    step: float  # a relaxed bound is a multiple of this
    loosest: float  # relaxed any further, it would not be the same kind of antenna
    scale: float = 1  # misses by this much count alike, whichever limit they are of

    @property
    def name(self) -> str:
        return self.keyword.name

    def excess(self, values: Floats, bound: float) -> Floats:
        """Returns by how much the values break the bound. It is 0 or less where they keep it."""
        return (values - bound if self.is_upper else bound - values) / self.scale

    def bound_for(self, value: float) -> float:
        """Returns the tightest round bound that admits this value."""
        steps = round(value / self.step, 9)
        return round((ceil(steps) if self.is_upper else floor(steps)) * self.step, 9)


_DECLARED = (
    Limit(
        Parameter("max_height", "height", units.LENGTH, above=True),
        HEIGHT,
        is_upper=True,
        words="a height of at most {:g} mm",
        step=0.1,
        loosest=inf,
    ),
    Limit(
        Parameter("min_gain", "gain", units.DECIBELS, low=-100, high=100),
        "realized_gain_dbic",
        is_upper=False,
        words="a realized gain of at least {:g} dBic",
        step=0.1,
        loosest=-inf,
        scale=5,
    ),
    Limit(
        PARAMETERS["vswr"],
        "band_vswr",
        is_upper=True,
        words="a VSWR within {:g}",
        step=0.05,
        loosest=3,
        scale=2,
    ),
    Limit(
        PARAMETERS["axial_ratio_limit_db"],
        "band_axial_ratio_db",
        is_upper=True,
        words="an axial ratio within {:g} dB",
        step=0.1,
        loosest=6,
        scale=3,
    ),
    Limit(
        Parameter("min_coverage_gain", "gain in the cone", units.DECIBELS, low=-100, high=100),
        CONE_GAIN,
        is_upper=False,
        words="a gain of at least {:g} dBic out to {coverage:g}°",
        step=0.1,
        loosest=-inf,
        scale=5,
    ),
    Limit(
        Parameter("max_coverage_axial_ratio", "axial ratio", units.DECIBELS, high=100, above=True),
        CONE_AXIAL_RATIO,
        is_upper=True,
        words="an axial ratio within {:g} dB out to {coverage:g}°",
        step=0.1,
        loosest=20,
        scale=6,
    ),
    Limit(
        Parameter("min_beamwidth", "beamwidth", units.ANGLE, high=180, above=True),
        BEAMWIDTH,
        is_upper=False,
        words="a beamwidth of at least {:g}°",
        step=1,
        loosest=0,
        scale=50,
    ),
)
LIMITS = {limit.name: limit for limit in _DECLARED}
