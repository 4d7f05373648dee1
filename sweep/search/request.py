"""Holds what a search is asked for, in plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sweep.config.catalogue import Laminate
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Settings
from sweep.physics.board import C
from sweep.search.limits import BEAMWIDTH, LIMITS, PATTERN, Limit, Sides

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
