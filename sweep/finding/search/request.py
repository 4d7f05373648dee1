"""Holds what a search is asked for: its goal, its limits, and the parts that it must keep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import ceil, floor, inf
from typing import Any, NamedTuple

from sweep.common import units
from sweep.common.caller import frequency_text
from sweep.config.axes import Floats
from sweep.config.catalogue import Laminate
from sweep.model.parameters import DIGITS, PARAMETERS, Parameter
from sweep.model.study import Settings
from sweep.physics.board import C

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


Value = float | str


@dataclass(frozen=True)
class Request:
    """Holds a request, in GHz and mm. A part that it does not hold is searched."""

    held: Mapping[str, Value]  # parameters, among them `frequency` and `band`
    settings: Settings
    catalogue: Sequence[Laminate]
    named: tuple[Laminate, ...] = ()  # if there are any, only these are searched
    bounds: Mapping[str, float] = field(default_factory=dict)  # of limits, by their keywords
    max_size: Sides = field(default_factory=Sides)
    percentages: Mapping[str, float] = field(default_factory=dict)  # tolerances in % of a part

    @property
    def frequency(self) -> float:
        return float(self.held["frequency"])

    @property
    def band(self) -> float:
        return float(self.held["band"])

    @property
    def wavelength(self) -> float:
        return C / self.frequency

    @property
    def laminates(self) -> Sequence[Laminate]:
        return self.named or self.catalogue

    @property
    def limits(self) -> list[tuple[Limit, float]]:
        """Lists each limit that applies, with its bound."""
        usual = {name: PARAMETERS[name].default for name in LIMITS if name in PARAMETERS}
        bounds: dict[str, Any] = {**usual, **self.held}
        for name, bound in self.bounds.items():  # one may tighten the specification's own
            bounds[name] = min(bound, bounds.get(name, bound))
        return [(limit, float(bounds[name])) for name, limit in LIMITS.items() if name in bounds]

    @property
    def pattern_figures(self) -> Sequence[str]:
        """Names the figures of the pattern that the request shows an interest in."""
        if "coverage" in self.held:
            return PATTERN
        return [BEAMWIDTH] if "min_beamwidth" in self.bounds else []

    def options(self, name: str, usual: Sequence[Any]) -> Sequence[Any]:
        """Returns the values to try for a parameter: the one that is held, or else the usual."""
        return [self.held[name]] if name in self.held else usual

    def changed(self, name: str, value: float | Sides) -> "Request":
        """Returns the request with another value of a parameter, or another bound of a limit."""
        if isinstance(value, Sides):
            return replace(self, max_size=value)
        if name in PARAMETERS:
            return replace(self, held={**self.held, name: value})
        return replace(self, bounds={**self.bounds, name: value})

    def freed(self, *names: str) -> "Request":
        """Returns the request with these parameters, or `laminate`, left to the search."""
        if "ground" in names:  # it stands for both sides
            names = (*names, "ground_y")
        held = {name: value for name, value in self.held.items() if name not in names}
        return replace(self, held=held, named=() if "laminate" in names else self.named)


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


def band_text(frequency: float, band: float) -> str:
    """Writes a band by its edges, as `902-928 MHz`."""
    if not band:
        return frequency_text(frequency, DIGITS)
    low, high = (1000 * (frequency + side * band / 2) for side in (-1, 1))
    return f"{low:.{DIGITS}g}-{high:.{DIGITS}g} MHz"
