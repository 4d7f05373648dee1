"""Declares the ways to build an antenna, and lays out all those of one that a request allows.

Lengths are in mm. docs/find.md gives the same lists.

A **build** is a stack of parts with one of each choice, such as the shape and the connector. A
**fine parameter** has many ordered values, as the ground does. An antenna is a build with a value
of each fine parameter, and its **key** is its number in that grid.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import ceil, floor, inf, isclose, isnan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.antenna import connectors
from sweep.config.axes import Floats
from sweep.config.catalogue import CONNECTORS, Laminate, dielectric_of
from sweep.engine import execute
from sweep.engine.reductions import Column
from sweep.engine.schedule import Schedule
from sweep.finding.search.request import HEIGHT, SIDES, Request, Sides, Value
from sweep.model.names import SHARE_OF
from sweep.model.parameters import CHOICES, PARAMETERS, THERMAL, lacking_parameters
from sweep.model.study import Input, Settings
from sweep.model.wiring import Wiring
from sweep.physics.board import COPPER, Board, is_sheet_metal
from sweep.physics.fullwave import HEIGHTS, MOST_EPS_R_OVER_AIR
from sweep.physics.line.run import line_width

Table = dict[str, NDArray[Any]]
Indices = NDArray[np.intp]

_AXIS = "case"


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def from_rows(rows: Sequence[Mapping[str, Any]]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def take(table: Table, rows: Indices | NDArray[np.bool]) -> Table:
    return {name: column[rows] for name, column in table.items()}


def joined(tables: Sequence[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def evaluate(
    table: Table, fixed: Mapping[str, float | str], settings: Settings, names: Sequence[str]
) -> Table:
    """Computes these quantities for each row."""
    if not row_count(table):
        return {name: np.empty(0) for name in names}
    choice = next((name for name in table if name in CHOICES), None)
    if choice is None:
        return _swept(table, fixed, settings, names)
    # A sweep would design every row in each shape, so each option has a sweep of its own.
    others = {name: column for name, column in table.items() if name != choice}
    groups = {option: np.flatnonzero(table[choice] == option) for option in CHOICES[choice].options}
    results = [
        evaluate(take(others, rows), {**fixed, choice: option}, settings, names)
        for option, rows in groups.items()
        if len(rows)
    ]
    return take(joined(results), np.argsort(np.concatenate(list(groups.values()))))


def _swept(
    table: Table, fixed: Mapping[str, float | str], settings: Settings, names: Sequence[str]
) -> Table:
    """Runs the rows as the cases of one sweep."""
    inputs = {n: Input(np.array(v, float if n in PARAMETERS else None)) for n, v in fixed.items()}
    inputs |= {name: Input(table[name], _AXIS) for name in table if name in PARAMETERS}
    wiring = Wiring(inputs, settings)
    columns = {name: Column(wiring[name]) for name in names}
    schedule = Schedule({_AXIS: row_count(table)}, columns, [], is_one_of_many=True)
    found = execute.in_memory(schedule, execute.Workers(execute.cores()))
    return {name: np.broadcast_to(values, row_count(table)) for name, values in found.items()}


# Spacers come in whole millimetres, and a washer adds half of one. Long ones come in steps of 5.
SPACERS = (*(half / 2 for half in range(1, 60)), *map(float, range(30, 201, 5)))
SHEETS = (0.5, 0.8, 1.0, 1.5)
THINNEST_ON_SPACERS = 0.5  # a thinner laminate sags, and does not keep its gap

STANDARD_PIN = 1.27  # an SMA's
# In GHz. Above the first, an N connector dwarfs the patch; below the second, none needs a thin pin.
THICK_PINS_UP_TO, THIN_PINS_FROM = 1.5, 3.0
MOST_HEIGHT_OVER_PIN = 20  # a more slender pin bends

# fmt: off
_E24 = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30,
        33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
# fmt: on
_DECADES = [digits / divisor for divisor in (100, 10, 1) for digits in _E24]
# In pF. Below these a chip's own tolerance decides, and above them it is as good as a wire.
CAPACITORS = (*(value for value in _DECADES if 0.56 <= value <= 47), inf)  # inf is none

# Values of x. One under 1 cancels some of the probe's reactance, whatever (11) and (12) say.
PHASES = tuple(fortieths / 40 for fortieths in range(20, 51))

LEAST_GROUND = 20  # it takes an SMA's flange, off its centre
# In wavelengths. No patch in the model's range fits a smaller ground, and a larger adds nothing.
GROUND_WAVELENGTHS = (1 / 6, 2)


def pins(frequency: float) -> list[float]:
    """Returns the pins of the connectors that suit a frequency."""
    least = 0 if frequency >= THIN_PINS_FROM else STANDARD_PIN
    most = inf if frequency <= THICK_PINS_UP_TO else STANDARD_PIN
    return [connector.pin for connector in CONNECTORS if least <= connector.pin <= most]


def grounds(wavelength: float) -> Floats:
    """Returns the sides to which a ground is cut: every whole millimetre."""
    least, most = (max(share * wavelength, LEAST_GROUND) for share in GROUND_WAVELENGTHS)
    return np.arange(floor(least), ceil(most) + 1, dtype=float)


Row = dict[str, Value]
Choices = dict[str, Sequence[Value]]

UNLISTED_TOLERANCE = 0.02  # of εr, for a laminate that states none


class Construction(NamedTuple):
    name: str
    stacks: Callable[[Request], Iterator[Row]]
    choices: Callable[[Request], Choices]  # each of these is tried on each stack
    fine: Mapping[str, Sequence[float]]  # these and the ground are tuned on the promising ones
    height: Sequence[str]  # the parameters that add up to it
    tolerances: Mapping[str, float]  # unless the request gives its own
    feed: str = "probe"
    wants_long_ground: bool = False  # so rectangles are tried even within a square

    def takes(self, request: Request) -> bool:
        """Says whether its feed is the one that is held, or else has every part that is."""
        if "feed" in request.held:
            return request.held["feed"] == self.feed
        return {*request.held, *request.settings.optimized}.isdisjoint(
            lacking_parameters(self.feed)
        )


def _boards(request: Request) -> Iterator[Row]:
    if not request.held.get("air_gap"):
        for laminate in request.laminates:
            if not is_sheet_metal(laminate.eps_r):
                yield from _layers(request, laminate, laminate.thicknesses)


def _boards_for_a_line(request: Request) -> Iterator[Row]:
    """Yields none unless the patch may be truncated, at the corners that the hand needs."""
    if "truncated" in request.options("shape", ["truncated"]) and "cut_corners" not in request.held:
        ohms = float(request.held.get("impedance", PARAMETERS["impedance"].default or 0))
        yield from (board for board in _boards(request) if _takes_a_connector(board, ohms))


def _takes_a_connector(stack: Row, ohms: float) -> bool:
    """Says whether an ordinary edge-mounted SMA fits the board, and stays clear of its line."""
    eps_r, thickness = float(stack["eps_r"]), float(stack["thickness"])
    foil = PARAMETERS["metal_thickness"].default or 0
    board = Board(eps_r, thickness, 0, 0, 1, COPPER, 0, inf, inf, foil, frequency_scale=1)
    return connectors.fits(board, line_width(board, ohms))


def _boards_over_air(request: Request) -> Iterator[Row]:
    gaps = [gap for gap in request.options("air_gap", SPACERS) if gap > 0]
    for laminate in request.laminates:
        if not is_sheet_metal(laminate.eps_r) and laminate.eps_r <= MOST_EPS_R_OVER_AIR:
            stiff = [h for h in laminate.thicknesses if h >= THINNEST_ON_SPACERS]
            for board in _layers(request, laminate, stiff):
                yield from (board | {"air_gap": gap} for gap in gaps)


def _sheets(request: Request) -> Iterator[Row]:
    """Yields sheets on spacers, and on foam in the thicknesses that it is sold in."""
    if not request.held.get("air_gap"):
        for laminate in request.laminates:
            if is_sheet_metal(laminate.eps_r):
                yield from _layers(request, laminate, laminate.thicknesses or SPACERS)


def _layers(request: Request, laminate: Laminate, sold: Sequence[float]) -> Iterator[Row]:
    """Yields a laminate as each thickness arrives. Only a named one takes any that is not sold."""
    is_listed = not isnan(laminate.eps_r_tolerance)
    assumed = round(UNLISTED_TOLERANCE * laminate.eps_r, 3)
    drift: Row = {
        name: getattr(laminate, name) for name in THERMAL if "temperature" in request.held
    }
    sizes = [*sold, *(dielectric_of(laminate.name, stock) for stock in sold)]
    for thickness in request.options("thickness", sold):
        if request.named or any(isclose(thickness, size, rel_tol=0.005) for size in sizes):
            yield drift | {
                "laminate": laminate.name,
                "eps_r": laminate.eps_r,
                "loss_tangent": laminate.loss_tangent,
                "eps_r_tolerance": laminate.eps_r_tolerance if is_listed else assumed,
                "thickness": dielectric_of(laminate.name, thickness),
            }


def _probe_fed(request: Request) -> Choices:
    return {"shape": CHOICES["shape"].options, "probe_diameter": pins(request.frequency)}


def _probe_fed_sheets(request: Request) -> Choices:
    return {"metal_thickness": SHEETS, **_probe_fed(request)}


def _line_fed(request: Request) -> Choices:
    return {"shape": ["truncated"]}


_ETCHED = {
    "thickness_tolerance_percent": 10,
    "etching_tolerance": 0.05,
    "feed_position_tolerance": 0.1,
}
_CUT = {"thickness_tolerance": 0.2, "etching_tolerance": 0.2, "feed_position_tolerance": 0.2}
_MATCH = {"series_capacitor": CAPACITORS, "x": PHASES}

CONSTRUCTIONS = (
    Construction(
        "plain board",
        stacks=_boards,
        choices=_probe_fed,
        fine=_MATCH,
        height=("thickness",),
        tolerances=_ETCHED,
    ),
    Construction(
        "board over air",
        stacks=_boards_over_air,
        choices=_probe_fed,
        fine=_MATCH,
        height=("thickness", "air_gap"),
        tolerances=_ETCHED | {"air_gap_tolerance": 0.1},
    ),
    Construction(
        "sheet metal",
        stacks=_sheets,
        choices=_probe_fed_sheets,
        fine=_MATCH,
        height=("thickness", "metal_thickness"),
        tolerances=_CUT,
    ),
    Construction(
        "line-fed board",
        stacks=_boards_for_a_line,
        choices=_line_fed,
        fine={"x": [1.0]},
        height=("thickness",),
        tolerances={name: size for name, size in _ETCHED.items() if not name.startswith("feed")},
        feed="line",
        wants_long_ground=True,
    ),
)


ROUNDING = 1e-9


@dataclass(frozen=True)
class Space:
    construction: Construction
    request: Request
    builds: Table
    fine: dict[str, Floats]
    fixed: dict[str, Value]  # the parameters that all its antennas share

    @property
    def shape(self) -> tuple[int, ...]:
        return row_count(self.builds), *map(len, self.fine.values())

    @property
    def sides(self) -> list[str]:
        """Names the sides of the ground: one for a square, and two for a rectangle."""
        return [name for name in SIDES if name in self.fine]

    @property
    def largest(self) -> Sides:
        return Sides(self.fine["ground"][-1], self.fine[self.sides[-1]][-1])

    def places(self, keys: Indices) -> dict[str, Indices]:
        """Returns the index of each antenna's build, under `build`, and of each of its settings."""
        return dict(zip(["build", *self.fine], np.unravel_index(keys, self.shape), strict=True))

    def keys(self, places: dict[str, Indices]) -> Indices:
        """Returns the keys of these places. One beyond the end is taken as that end."""
        indices = np.broadcast_arrays(*(places[name] for name in ["build", *self.fine]))
        return np.ravel(np.ravel_multi_index(indices, self.shape, mode="clip"))

    def antennas(self, keys: Indices) -> Table:
        """Returns the parameters in which these antennas differ, and their height."""
        places = self.places(keys)
        settings = {name: values[places[name]] for name, values in self.fine.items()}
        return take(self.builds, places["build"]) | settings


def spaces(request: Request) -> Iterator[Space]:
    """Yields a space for each construction of which the request allows any antenna."""
    for construction in CONSTRUCTIONS:
        if not construction.takes(request):
            continue
        builds, fine = list(_builds(construction, request)), _fine_parameters(construction, request)
        if builds and all(map(len, fine.values())):
            fixed = _fixed(construction, request)
            varied = {*builds[0], *fine}
            shared = {name: value for name, value in fixed.items() if name not in varied}
            yield Space(construction, request, from_rows(builds), fine, shared)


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
            longest = MOST_HEIGHT_OVER_PIN * float(build.get("probe_diameter", np.inf))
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


def _fine_parameters(construction: Construction, request: Request) -> dict[str, Floats]:
    others = {
        name: np.array(request.options(name, usual), float)
        for name, usual in construction.fine.items()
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
        usual = grounds(request.wavelength)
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
