"""Fits the ground, the feeds, the metal and the cuts: `python -m calibration.fit`.

It writes sweep/physics/fitted.json and the tables in physics/pattern. Only rows whose `use` is
`fit` take part.
"""

import importlib
from collections.abc import Mapping
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from calibration import aperture, boards, cuts, grounds, holes, lines, metal, outlines, pattern_fit
from calibration.regression import Polynomial, Regression, by_letter
from calibration.sparse_fit import store
from sweep import physics
from sweep.physics import fitted, fullwave, ground, modes
from sweep.physics.fullwave_variables import Stack
from sweep.physics.probe import pin


def _ground_terms(degree: int, proportions: str) -> tuple[str, ...]:
    """Lists each wave, times each power of the ground's smallness, times each proportion."""
    parts = product(("", "c", "s"), range(degree + 1), ("", *proportions.split()))
    return tuple(wave + "v" * power + rest for wave, power, rest in parts)


# For each: its terms, and the penalty on their size. Both were chosen by cross-validation.
_ECHO_TERMS = _ground_terms(2, "n t e k nn nt nk tt te tk ee nnt")
GROUND_FITS = {
    "GROUND_RADIATION": (_ECHO_TERMS, 1e-5),
    "GROUND_SHIFT": (_ECHO_TERMS, 1e-6),
    "GROUND_BROADSIDE": (_ground_terms(3, "t e k"), 1e-4),
}
PENALTY_PER_LETTER = 1.5
OUTLINE_PENALTY = 5e-5
OF_PAIRS = ("OUTLINE_FIELD", "OUTLINE_PHASE")
# These fits have few terms, chosen by leaving one of the `fit` rows out at a time.
TERMS = {
    "PROBE_SHIFT": ("", "d", "dh", "hh"),
    "PROBE_RESISTANCE": ("", "d", "e", "h", "he", "hh"),
    "PROBE_REACTANCE": ("", "s", "ss", "h", "dh"),
    "CUT_SPLIT": ("r", "cr", "re", "rG", "ccr", "hhe"),
    "CUT_SHIFT": ("c", "he", "hh"),
    "CUT_RADIATION_HIGH": ("", "rG"),
    "CUT_RADIATION_LOW": ("r", "cc"),
    "CUT_COUPLING": ("",),
    "METAL_EXTENSION": ("e", "le", "lGG"),
    "HOLE_SHIFT": ("", "e", "dh", "hh"),
    "PORT_CAPACITANCE": ("e", "u", "eu"),
    "GAP_CAPACITANCE": ("",),
    "LINE_RESISTANCE": ("",),
    "LINE_REACTANCE": ("", "l", "h"),
    "LINE_RISE": ("",),
    "LINE_RADIATION": ("", "e"),
    "LINE_FIELD": ("", "e"),
    "LINE_END_FIELD": ("",),
    "LINE_LOSS": ("",),
}
PASSES = 20  # each of those fits rests on the others, so they are repeated until they agree


def finite_grounds() -> pd.DataFrame:
    """Returns each finite ground beside its stack's endless one."""
    table = pd.read_csv(grounds.DATA)
    endless = table[np.isinf(table.ground)][["stack", "f_ghz", "q"]]
    return table[np.isfinite(table.ground)].merge(endless, on="stack", suffixes=("", "_endless"))


def ground_regressions(table: pd.DataFrame) -> dict[str, Regression]:
    waves, echoes, upward = [], [], []
    for row in table.itertuples():
        stack = Stack(row.eps_r, row.thickness, row.air_gap, 0.0, 1.0, np.inf)
        mode = stack, row.ground, row.length, row.f_ghz_endless
        waves.append(ground.one_way(*mode))
        echoes.append(ground.there_and_back(*mode))
        losses = fullwave.losses(stack, 0.0, row.length, row.width, row.f_ghz_endless)
        directivity = fullwave.directivity(stack, row.length, row.width)
        upward.append(directivity * losses.space_wave / (losses.space_wave + losses.surface_wave))

    def regression(waves: list[ground.Wave], values: pd.Series) -> Regression:
        variables = by_letter(ground.LETTERS, [wave.variables for wave in waves])
        return Regression(variables, np.array([wave.fading for wave in waves]), values.to_numpy())

    more_radiated = table.q_endless / table.q
    rise = 2 * table.q_endless * (table.f_ghz / table.f_ghz_endless - 1)
    return {
        "GROUND_RADIATION": regression(echoes, np.log(more_radiated)),
        "GROUND_SHIFT": regression(echoes, rise),
        "GROUND_BROADSIDE": regression(waves, np.log(table.directivity / upward)),
    }


def fit_ground(name: str, problem: Regression) -> Polynomial:
    terms, penalty = GROUND_FITS[name]
    return ridge(terms, problem.columns(terms), problem.values, penalty)


def ridge(
    terms: tuple[str, ...], columns: np.ndarray, values: np.ndarray, penalty: float
) -> Polynomial:
    """Fits by ridge regression, which keeps the coefficients small where the data are thin."""
    sizes = [PENALTY_PER_LETTER ** (2 * len(term.replace("v", ""))) for term in terms]
    normal = columns.T @ columns + penalty * np.diag(sizes)
    return dict(zip(terms, np.linalg.solve(normal, columns.T @ values), strict=True))


def outline_terms(name: str) -> tuple[str, ...]:
    """Lists each wave or part of the resonance, times a power of the outline and a proportion."""
    powers = ("", "r") if name in OF_PAIRS else ("r", "rr")
    parts = product(("", "c", "s", "cc", "cs", "p", "q"), powers, ("", "e", "n"))
    return tuple(map("".join, parts))


def outline_system(name: str, problem: Regression) -> tuple[np.ndarray, np.ndarray]:
    """Returns the columns and values. Of a field, only the ratio of a pair's rows is fitted."""
    columns, values = problem.columns(outline_terms(name)), problem.values
    if name in OF_PAIRS:
        return columns[::2] - columns[1::2], values[::2] - values[1::2]
    return columns / np.reshape(problem.scale, (-1, 1)), values / problem.scale


def fit_outline(name: str, problem: Regression) -> Polynomial:
    return ridge(outline_terms(name), *outline_system(name, problem), OUTLINE_PENALTY)


def board_regressions() -> dict[str, Regression]:
    """Returns what the model's present coefficients still miss of the solver's figures."""
    solver = rows_of(boards.DATA, "fit")
    model, rows = boards.predict(solver), list(solver.itertuples())
    f, ones = np.sqrt(model.f10_ghz * model.f01_ghz).to_numpy(), np.ones(len(solver))
    feeds = [boards.geometry_of(row).probe for row in rows]
    each_board, probes = [feed.board for feed in feeds], [feed.probe for feed in feeds]
    at_feed = map(pin.variables, each_board, probes, f, model.weight_x**2 + model.weight_y**2)
    of_pin = by_letter(pin.LETTERS, list(at_feed))
    copper = map(modes.cut_variables, each_board, solver.a_mm, solver.b_mm, solver.cut_mm)
    cut = by_letter(modes.CUT_LETTERS, list(copper))
    is_cut = solver.cut_mm.to_numpy() > 0

    def missed(name: str) -> np.ndarray:
        return np.asarray(solver[name] / model[name] - 1)

    rise = (missed("f10_ghz") + missed("f01_ghz")) / 2
    allowance = np.maximum(0.0025, 0.1 / model.q_total.to_numpy())
    currents = 1 - (model.weight_x**2 + model.weight_y**2) / 2
    rod = np.asarray(list(map(pin.rod_area, each_board, probes)) * currents / model.area)
    unit = np.array([ohms for _, ohms in map(pin.between_plates, each_board, probes, f)])
    reactance = np.asarray(solver.probe_reactance_ohm - model.probe_reactance_ohm)
    # The solver's two resistances also take up the probe's own.
    resistance = (solver.resistance_sum_ohm - model.probe_resistance_ohm) / model.resistance_sum_ohm
    area = cut["c"] ** 2
    return {
        "PROBE_SHIFT": Regression(of_pin, rod, rise, allowance).rows(~is_cut),
        "PROBE_RESISTANCE": Regression(of_pin, ones, resistance.to_numpy() - 1),
        "PROBE_REACTANCE": Regression(of_pin, unit, reactance, np.sqrt(unit)),
        "CUT_COUPLING": Regression(cut, area, -missed("weight_ratio")).rows(is_cut),
    }


def rows_of(file: Path, use: str) -> pd.DataFrame:
    """Returns the rows of a table that have this use, and have been simulated."""
    table = pd.read_csv(file).query("use == @use")
    return table.dropna(subset=table.columns[-1])


def direct_regressions(use: str) -> dict[str, Regression]:
    """Returns the fits whose data are the polynomial's own values."""
    return cuts.regressions(rows_of(cuts.DATA, use)) | metal.regressions(rows_of(metal.DATA, use))


def resting_on_the_model() -> dict[str, Regression]:
    """Returns the fits whose data are what the model's present coefficients still miss."""
    return board_regressions() | holes.regressions(rows_of(holes.DATA, "fit"))


def improved(name: str, problem: Regression) -> Polynomial:
    """Takes one Gauss-Newton step from the present coefficients."""
    present = getattr(fitted, name)
    return {t: present.get(t, 0.0) + more for t, more in problem.solve(TERMS[name]).items()}


def adopt(polynomials: Mapping[str, Polynomial]) -> None:
    """Makes the model in this process use them."""
    vars(fitted).update(polynomials)
    for module in (ground, pin, physics.probe.holes, physics.metal, modes):
        importlib.reload(module)


def main() -> None:
    problems = ground_regressions(finite_grounds())
    settled = {name: fit_ground(name, problem) for name, problem in problems.items()}
    settled["HOLE_LEAKAGE"] = aperture.fit()
    direct = direct_regressions("fit")
    settled |= {name: problem.solve(TERMS[name]) for name, problem in direct.items()}
    unsettled = [name for name in TERMS if name not in settled and not name.startswith("LINE")]
    trial = {name: dict.fromkeys(TERMS[name], 0.0) for name in unsettled}
    for _ in range(PASSES):
        adopt(settled | trial)
        left = resting_on_the_model()
        trial = {name: improved(name, left[name]) for name in unsettled}
    adopt(settled | trial)
    of_line = lines.regressions(rows_of(lines.DATA, "fit"))
    settled |= trial | {name: problem.solve(TERMS[name]) for name, problem in of_line.items()}
    rectangles = rows_of(outlines.DATA, "fit")
    of_outline = outlines.regressions(rectangles)
    store(settled | {name: fit_outline(name, problem) for name, problem in of_outline.items()})
    pattern_fit.write(pattern_fit.fit(rectangles))
    importlib.reload(pattern_fit.mode)
    pattern_fit.write(pattern_fit.fit_connector(rows_of(lines.DATA, "fit")))


if __name__ == "__main__":
    main()
