"""Makes the openEMS data on line-fed patches: `python -m calibration.lines`.

It simulates each row of the table that has no result yet, in about a minute. A row is a truncated
patch with its line, on one mesh. The line feeds the mode along y, and the cuts couple that to the
mode along x. The line hardly touches the second, which is therefore the control for the first.
"""

from collections.abc import Callable
from itertools import product, repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from calibration import outlines, tables
from calibration.regression import Regression, by_letter
from sweep.antenna.geometry import LOWER_LEFT, Geometry
from sweep.antenna.records import Copper
from sweep.antenna.response import Chain, within_cone
from sweep.physics import modes, response
from sweep.physics.board import COPPER, Board, C
from sweep.physics.fullwave_variables import Stack
from sweep.physics.line import circuit, junction
from sweep.physics.line import run as line_run
from sweep.physics.modes import Drawing, Modes
from sweep.verifying import run, scene, spectrum

DATA = Path(__file__).parent / "data" / "openems-lines.csv"
CELLS = 3
# In degrees: θ from broadside, and φ from x. The fields are shares of that along y at broadside.
DIRECTIONS = np.array([(0, 0), *product((25, 45, 65), range(0, 360, 45))])
CONE = 60.0  # degrees
REACH = 1.0  # of the fit, to either side of the CP frequency, in units of 1/Q


def geometry_of(row: Any) -> Geometry:
    """Builds the antenna of a row, which is of thin copper and has no mask."""
    stack = Stack(row.eps_r, row.thickness, 0.0, 0.0, 1.0, COPPER)
    board = Board(*stack, row.loss_tangent, row.ground_x, row.ground_y, 0.0, frequency_scale=1.0)
    copper = Copper(row.a_mm, row.b_mm, row.a_mm / 2, 0.0, row.cut_mm, None, LOWER_LEFT)
    width = line_run.line_width(board, 50.0)
    line = line_run.Line(row.transformer_width, row.transformer_length, width, row.line_length)
    return Geometry.of(board, copper, line)


def arguments_of(row: Any) -> dict[str, Any]:
    """Returns the same antenna, as `sweep.design` takes it."""
    sizes = {name: f"{getattr(row, name)} mm" for name in ("thickness", "ground_y")}
    numbers = {
        name: getattr(row, name) for name in ("eps_r", "loss_tangent", "a_mm", "b_mm", "cut_mm")
    }
    of_line = ("transformer_width", "transformer_length", "line_length")
    return {
        **sizes | numbers | {f"{name}_mm": getattr(row, name) for name in of_line},
        "frequency": f"{row.frequency} GHz",
        "ground": f"{row.ground_x} mm",
        "metal_thickness": "0 mm",
        "feed": "line",
        "coverage": CONE,
    }


def at_the_patch(whole: spectrum.Response, geometry: Geometry) -> spectrum.Response:
    """Takes the line out, but for the radiation among its losses, which is itself fitted."""
    radiated = line_run.radiated_nepers(geometry.board, whole.frequency.mean())
    chain = Chain.of_line(50.0, -radiated, 0.0).then(geometry.line.chain(whole.frequency))
    return whole.behind(chain)


def coupled_modes(bare: spectrum.Response, angle: float) -> dict[str, float]:
    """Fits two coupled modes to the impedance at the patch's edge, and to the field at broadside.

    `field_y` is the field along y over that along x, for modes of equal amplitude.
    """
    first = spectrum.measure(bare)
    centre, q = first.cp_frequency_ghz, first.q_total
    near = abs(bare.frequency / centre - 1) < REACH / q
    f, z = bare.frequency[near], bare.impedance[near]
    ex = np.cos(angle) * bare.ex[near] - np.sin(angle) * bare.ey[near]
    ey = np.sin(angle) * bare.ex[near] + np.cos(angle) * bare.ey[near]

    def amplitudes(values: np.ndarray, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        f_x, f_y, q_x, q_y, coupling = values[:5]
        of_x, of_y = 1 / q_x + 1j * (f / f_x - f_x / f), 1 / q_y + 1j * (f / f_y - f_y / f)
        along_y = 1 / (of_y + coupling**2 / of_x)
        return 1j * coupling * along_y / of_x, along_y

    def misses(values: np.ndarray) -> np.ndarray:
        along_x, along_y = amplitudes(values, f)
        missed = [(values[5] * along_y + 1j * values[6] * f / centre - z) / abs(z).max()]
        # The box's far field turns slowly with the frequency, and the line adds a part along y.
        for field, parts in ((ex, [along_x, along_x * f]), (ey, [along_y, along_y * f, f])):
            columns = np.transpose(parts)
            missed.append((columns @ np.linalg.lstsq(columns, field)[0] - field) / abs(field).max())
        return np.concatenate(missed).view(float)

    start = np.array([centre, centre, q, q, 1 / q, 2 * first.resistance_ohm / q, 10.0])
    found = least_squares(misses, start, x_scale=abs(start)).x
    at = abs(f - centre).argmin()
    along_x, along_y = amplitudes(found, f[at])
    field_y = ey[at] / ex[at] * along_x / along_y
    names = ("f_x", "f_y", "q_x", "q_y", "coupling", "edge_over_q", "reactance_ohm")
    return dict(zip(names, found, strict=True)) | {
        "field_y_real": field_y.real,
        "field_y_imag": field_y.imag,
    }


def without_a_line(row: Any) -> tuple[Modes, dict[str, float]]:
    """Returns the model's bare modes, and what `coupled_modes` finds of them when cut and fed."""
    board, a, b = geometry_of(row).board, row.a_mm, row.b_mm
    bare = modes.of_sides(modes.mode(board, a, b)[:5], modes.mode(board, b, a)[:5])
    x, y = circuit.cosines(bare, a, b)
    cut = modes.cut_modes(board, bare, Drawing(a, b, row.cut_mm, 0.0, a / 2, 0.0), x, y)
    c = response.circuit_of(cut, *response.weights(cut, x, y), 0.0, 0.0)
    f = bare.f10 * np.linspace(1 - spectrum.SPAN, 1 + spectrum.SPAN, spectrum.POINTS)
    first, second = (1 / (1 + 1j * detuning) for detuning in response.detuning(c, f))
    curves = c.r10 * first + c.r01 * second, c.field10 * first, c.field01 * second
    return bare, coupled_modes(spectrum.Response(f, *curves), np.pi / 4)


def radiated_by_the_line(row: Any, f: float) -> float:
    """Returns the nepers that the solver's gain lacks, once the line's heat is allowed for."""
    geometry = geometry_of(row)
    board, line = geometry.board, geometry.line.line
    efficiency, directivity = modes.radiation(board, row.a_mm, row.b_mm)
    gain = efficiency / 100 * directivity / 10 ** (row.both_hands_dbi / 10)
    return np.log(gain) / 2 - line_run.heat_nepers(board, line, f)


def regressions(table: pd.DataFrame) -> dict[str, Regression]:
    """Returns the fits of `junction`, from rows whose patch is centred on a square ground."""
    rows = list(table.itertuples())
    bare, controls = zip(*map(without_a_line, rows), strict=True)
    control = pd.DataFrame(controls, index=table.index)
    boards, f = [geometry_of(row).board for row in rows], [found.f10 for found in bare]
    a, b, width = table.a_mm, table.b_mm, table.transformer_width
    point = by_letter(junction.LETTERS, map(junction.variables, boards, width, f))
    at_patch, in_phase, in_quadrature = np.transpose(
        list(map(junction.moments, boards, bare, a, width, table.line_length, repeat(50.0)))
    )

    def added(figure: Callable[[pd.DataFrame], pd.Series]) -> np.ndarray:
        return np.asarray(figure(table) - figure(control))

    field = added(lambda t: np.log(t.field_y_real + 1j * t.field_y_imag))
    of_end = Regression(point, in_quadrature, field.imag)
    end_field = in_phase * of_end.solve(("",))[""]
    more = added(lambda t: 1 / t.q_y - 1 / t.q_x) / [found.radiated_b for found in bare]
    unit = np.array(list(map(junction.reactance_unit, boards, f)))
    lost = list(map(radiated_by_the_line, rows, f))
    covered = np.array(list(map(junction.covered, boards, a, b, width)))
    return {
        "LINE_RESISTANCE": Regression(
            point, np.ones(len(a)), added(lambda t: np.log(t.edge_over_q))
        ),
        "LINE_REACTANCE": Regression(point, unit, added(lambda t: t.reactance_ohm), unit),
        "LINE_RISE": Regression(point, covered, added(lambda t: t.f_y / t.f_x)),
        "LINE_RADIATION": Regression(point, at_patch, np.log(1 + more)),
        "LINE_FIELD": Regression(point, at_patch, field.real - end_field),
        "LINE_END_FIELD": of_end,
        "LINE_LOSS": Regression(point, np.asarray(table.thickness * f / C), np.array(lost)),
    }


def simulate(row: Any) -> dict[str, float]:
    geometry = geometry_of(row)
    [recording] = run.record(geometry, row.frequency, [CELLS], lambda *_: None).values()
    whole = recording.response()
    bare = at_the_patch(whole, geometry)
    found = spectrum.measure(bare)
    at = abs(whole.frequency - found.cp_frequency_ghz).argmin()
    gain = (abs(whole.ex[at]) ** 2 + abs(whole.ey[at]) ** 2) / whole.impedance[at].real
    cuts = recording.pattern(found.cp_frequency_ghz)
    least_gain, worst_ratio = within_cone(cuts, CONE)
    field = recording.far_field(found.cp_frequency_ghz, *DIRECTIONS.T).T
    return {
        **coupled_modes(bare, scene.mode_angle(geometry)),
        **outlines.as_columns(field / field[0, 1], DIRECTIONS),
        "cp_frequency_ghz": found.cp_frequency_ghz,
        "axial_ratio_min_db": found.axial_ratio_min_db,
        "gain_dbic": whole.gain_dbic[at],
        "coverage_gain_dbic": least_gain,
        "coverage_axial_ratio_db": worst_ratio,
        "both_hands_dbi": 10 * np.log10(gain),
    }


if __name__ == "__main__":
    tables.fill(DATA, "both_hands_dbi", simulate)
