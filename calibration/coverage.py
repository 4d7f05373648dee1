"""Checks that each fit's data reach all of `in_model_range`: `python -m calibration.coverage`.

Two variables that rise together in a fit's data cannot be told apart, and the fit may then be wrong
where only one of them is large. So this draws antennas from the whole range, cuts each variable's
span into thirds, and looks for a pair of thirds that holds antennas of the range but no data.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import inf

import numpy as np

from calibration import fit
from calibration.regression import Regression, by_letter
from sweep.physics import fullwave, ground, metal, modes
from sweep.physics.board import COPPER, Board, C, stack_of
from sweep.physics.probe import circuit, holes
from sweep.physics.probe import pin as pin_model

ANTENNAS = 3000
LEAST_SHARE = 0.01  # of the antennas; a pair of thirds with fewer is only grazed by the range
Variables = Mapping[str, np.ndarray]


def _antenna(random: np.random.Generator) -> dict[str, tuple[float, ...]] | None:
    """Draws one antenna, and returns each fit's variables, or None if it is out of range."""

    def even_in_log(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    height, gap_share = random.uniform(*fullwave.HEIGHTS), max(random.uniform(-1.5, 0.95), 0.0)
    eps_r = max(even_in_log(0.8, fullwave.MOST_EPS_R), 1.0)
    pin = random.uniform(0.4, 3)
    stack = (eps_r, height * (1 - gap_share), height * gap_share, 0.0, 1.0, inf)
    side = fullwave.square_side(fullwave.Stack(*stack), C)  # in wavelengths, as the stack is
    wavelength = pin / (side * random.uniform(0.005, pin_model.MOST_PROBE))
    f, side, drill = C / wavelength, side * wavelength, holes.usual_drill(pin)
    ground_side = side * even_in_log(ground.LEAST_SIZE, 12)
    board = Board(
        *(eps_r, stack[1] * wavelength, stack[2] * wavelength, 0.0, 1.0, COPPER, 0.0),
        ground_x=ground_side,
        ground_y=ground_side,
        metal_thickness=wavelength * even_in_log(1e-4, metal.MOST_WAVELENGTHS),
        frequency_scale=1.0,
    )
    hole = max(pin * random.uniform(1.9, 3.6), drill + holes.LEAST_HOLE_OVER_DRILL)
    probe = holes.Probe(pin, drill, hole)
    cut = side * random.uniform(0.03, modes.MOST_CUT)
    hole_area = circuit.hole_area(board, probe, 0.0)
    is_feed_in_range = circuit.in_range(board, probe, hole_area, 0.0, side, side)
    if not (is_feed_in_range and modes.in_range(board, f, side, side, cut)):
        return None
    half_wave = side + 2 * fullwave.fringe(stack_of(board), side, side)
    at_probe = pin_model.variables(board, probe, f, random.uniform(0.1, pin_model.MOST_WEIGHTS))
    return {
        "ground": ground.one_way(stack_of(board), ground_side, side, f).variables,
        "probe": at_probe,
        "holes": at_probe[1:],
        "metal": metal.variables(board, half_wave),
        "cuts": modes.cut_variables(board, side, side, cut),
    }


def _without(letter: str, regression: Regression) -> Regression:
    """Drops a variable that is not fitted, as the feed's place is not in the holes' shift."""
    kept = {name: values for name, values in regression.variables.items() if name != letter}
    return regression._replace(variables=kept)


def regressions() -> dict[str, Regression]:
    """Returns one fit of each kind. The others of its kind have the same data and variables."""
    direct, on_the_model = fit.direct_regressions("fit"), fit.resting_on_the_model()
    return {
        "ground": fit.ground_regressions(fit.finite_grounds())["GROUND_BROADSIDE"],
        "probe": on_the_model["PROBE_SHIFT"],
        "holes": _without("s", on_the_model["HOLE_SHIFT"]),
        "metal": direct["METAL_EXTENSION"],
        "cuts": direct["CUT_SPLIT"],
    }


def claimed_thirds(claimed: Variables, data: Variables) -> Iterator[tuple[str, bool]]:
    """Yields each pair of thirds in the range, such as `d3 h1`, and whether data lie in it."""
    edges = {letter: np.linspace(v.min(), v.max(), 4)[1:-1] for letter, v in claimed.items()}

    def cells(variables: Variables, pair: tuple[str, str]) -> list[str]:
        first, second = (1 + np.searchsorted(edges[letter], variables[letter]) for letter in pair)
        return [f"{pair[0]}{i} {pair[1]}{j}" for i, j in zip(first, second, strict=True)]

    for pair in combinations(claimed, 2):
        names, counts = np.unique(cells(claimed, pair), return_counts=True)
        with_data = set(cells(data, pair))
        for name in names[counts >= LEAST_SHARE * counts.sum()]:
            yield str(name), name in with_data


def survey(antennas: int = ANTENNAS) -> dict[str, dict[str, bool]]:
    """Returns for each kind of fit the pairs of thirds in the range, and whether each has data."""
    random = np.random.default_rng(0)
    drawn = [found for _ in range(antennas) if (found := _antenna(random))]
    found = {}
    for kind, regression in regressions().items():
        claimed = by_letter("".join(regression.variables), (antenna[kind] for antenna in drawn))
        found[kind] = dict(claimed_thirds(claimed, regression.variables))
    return found


if __name__ == "__main__":
    for kind, thirds in survey().items():
        print(kind, len(thirds), "without data:", [name for name in thirds if not thirds[name]])
