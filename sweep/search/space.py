"""Lays out all the antennas of one construction that a request allows.

A **build** is a stack of parts with one of each choice, such as the shape and the connector. A
**dial** is a parameter with many ordered values, such as the ground. An antenna is a build with a
setting of each dial, and its **key** is its number in that grid.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from sweep.config.axes import Floats
from sweep.model.names import SHARE_OF
from sweep.model.parameters import PARAMETERS
from sweep.physics.fullwave import HEIGHTS
from sweep.search import parts, table
from sweep.search.constructions import CONSTRUCTIONS, Construction, Row
from sweep.search.limits import HEIGHT, SIDES, Sides
from sweep.search.request import Request, Value
from sweep.search.table import Indices, Table

ROUNDING = 1e-9


@dataclass(frozen=True)
class Space:
    construction: Construction
    request: Request
    builds: Table
    dials: dict[str, Floats]
    fixed: dict[str, Value]  # the parameters that all its antennas share

    @property
    def shape(self) -> tuple[int, ...]:
        return table.row_count(self.builds), *map(len, self.dials.values())

    @property
    def sides(self) -> list[str]:
        """Names the dials of the ground: one for a square, and two for a rectangle."""
        return [name for name in SIDES if name in self.dials]

    @property
    def largest(self) -> Sides:
        return Sides(self.dials["ground"][-1], self.dials[self.sides[-1]][-1])

    def places(self, keys: Indices) -> dict[str, Indices]:
        """Returns the index of each antenna's build, under `build`, and of each of its settings."""
        return dict(zip(["build", *self.dials], np.unravel_index(keys, self.shape), strict=True))

    def keys(self, places: dict[str, Indices]) -> Indices:
        """Returns the keys of these places. One beyond the end of a dial is taken as that end."""
        indices = np.broadcast_arrays(*(places[name] for name in ["build", *self.dials]))
        return np.ravel(np.ravel_multi_index(indices, self.shape, mode="clip"))

    def antennas(self, keys: Indices) -> Table:
        """Returns the parameters in which these antennas differ, and their height."""
        places = self.places(keys)
        settings = {name: values[places[name]] for name, values in self.dials.items()}
        return table.take(self.builds, places["build"]) | settings


def spaces(request: Request) -> Iterator[Space]:
    """Yields a space for each construction of which the request allows any antenna."""
    for construction in CONSTRUCTIONS:
        if not construction.takes(request):
            continue
        builds, dials = list(_builds(construction, request)), _dials(construction, request)
        if builds and all(map(len, dials.values())):
            fixed = _fixed(construction, request)
            varied = {*builds[0], *dials}
            shared = {name: value for name, value in fixed.items() if name not in varied}
            yield Space(construction, request, table.from_rows(builds), dials, shared)


def _builds(construction: Construction, request: Request) -> Iterator[Row]:
    usual = construction.choices(request)
    choices = {name: request.options(name, usual[name]) for name in usual}
    highest = request.bounds.get("max_height", np.inf)
    is_pin_searched = "probe_diameter" not in request.held
    for stack in construction.stacks(request):
        span = float(stack["thickness"]) + float(stack.get("air_gap", 0))
        if span > HEIGHTS[1] * request.wavelength + ROUNDING:  # beyond the model's range
            continue
        stack |= _tolerances_in_percent(request, stack)
        for options in product(*choices.values()):
            build = stack | dict(zip(choices, options, strict=True))
            height = round(sum(float(build[name]) for name in construction.height), 9)
            longest = parts.MOST_HEIGHT_OVER_PIN * float(build.get("probe_diameter", np.inf))
            if height <= highest and not (is_pin_searched and span > longest):
                yield build | {HEIGHT: height}


def _tolerances_in_percent(request: Request, stack: Row) -> Row:
    """Turns each tolerance that is a share of a part into its size, if the stack has that part."""
    wholes = {name: size for name, size in stack.items() if (name, size) != ("eps_r", 1)}  # not air
    return {
        name: round(percent / 100 * float(wholes[SHARE_OF[name]]), 9)
        for name, percent in request.percentages.items()
        if SHARE_OF[name] in wholes
    }


def _dials(construction: Construction, request: Request) -> dict[str, Floats]:
    others = {
        name: np.array(request.options(name, usual), float)
        for name, usual in construction.dials.items()
        if name not in request.settings.optimized
    }
    return _sides(construction, request) | others


def _sides(construction: Construction, request: Request) -> dict[str, Floats]:
    """Returns the values of each side of the ground, or those of the one side of a square."""
    most_x, most_y = request.max_size
    may_be_long = most_x != most_y or construction.wants_long_ground
    if "ground_y" in request.held or (may_be_long and "ground" not in request.held):
        largest = {"ground": most_x, "ground_y": most_y}
    else:
        largest = {"ground": min(most_x, most_y)}
    sides = {}
    for name, most in largest.items():
        usual = parts.grounds(request.wavelength)
        if usual[0] < most < usual[-1]:  # the whole space is tried, even if it is 82.5 mm
            usual = np.union1d(usual, [most])
        values = np.array(request.options(name, list(usual)), float)
        sides[name] = values[values <= most]
    return sides


def _fixed(construction: Construction, request: Request) -> dict[str, Value]:
    """Returns what is held and can apply, and the construction's own tolerances where none is."""
    given = {_in_one_way(name) for name in request.held}
    usual = construction.tolerances if request.settings.tolerances else {}
    fixed: dict[str, Value] = {
        name: float(size) for name, size in usual.items() if _in_one_way(name) not in given
    }
    fixed |= {**request.held, "feed": construction.feed}
    lacking = {"air_gap_tolerance", "feed_position_tolerance"} - construction.tolerances.keys()
    return {name: value for name, value in fixed.items() if name not in lacking}


def _in_one_way(name: str) -> str:
    """Gives one name to two parameters that say the same thing."""
    return (name in PARAMETERS and PARAMETERS[name].instead_of) or name
