"""A design beside its simulation, and the step from there to a better design."""

from dataclasses import replace
from math import asin, hypot, isinf, pi, sin, sqrt
from typing import Any

import numpy as np

from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna
from sweep.common import caller
from sweep.common.errors import ConfigError
from sweep.model.parameters import DIMENSIONS, NAMES
from sweep.physics import sizing
from sweep.physics.probe import placement as feed
from sweep.physics.probe import port
from sweep.solver.run import Simulation

GOAL = {"axial_ratio_db": 3.0, "s11_db": -10.0}
GOOD_ENOUGH = {"axial_ratio_db": 1.5, "s11_db": -14.0}  # leaves room for the mesh error
REACH = 0.15  # how far from the working frequency a patch may resonate and still be simulated
LINEAR = 0.1  # where the two hands differ by less than this, the patch has neither
STEPS = 6  # of the model, towards the sides that move the modes as far as the solver asks
COMPARED = (
    "cp_frequency_ghz",
    "axial_ratio_min_db",
    "hand",
    "patch_q",
    "axial_ratio_db",
    "input_resistance_ohm",
    "input_reactance_ohm",
    "s11_db",
    "gain_dbic",
)


def tuned_names(d: Antenna) -> list[str]:
    """What tuning may change."""
    return [name for name in (*DIMENSIONS, "cut_mm", "series_capacitor") if name in d]


def check_reach(d: Antenna) -> None:
    if max(abs(d[mode] / d["frequency"] - 1) for mode in ("f10_ghz", "f01_ghz")) > REACH:
        raise ConfigError(
            f"This patch resonates at {d['f10_ghz']:.4g} and {d['f01_ghz']:.4g} GHz, too far from "
            f"{d['frequency']:g} GHz for one simulation. "
            f"Save it with a {caller.argument('frequency')} between them."
        )


def curves_of(simulation: Simulation) -> Curves:
    response = simulation.response
    return Curves(response.frequency, response.impedance, response.axial_ratio_db)


def simulated(d: Antenna, simulation: Simulation) -> dict[str, Any]:
    """The solver's values under the names of the model's quantities."""
    curves, figures = curves_of(simulation), simulation.figures
    at = d["frequency"], curves.frequency
    impedance = complex(np.interp(*at, curves.impedance))
    sense = figures["circular_ratio"]
    return {
        "cp_frequency_ghz": figures["cp_frequency_ghz"],
        "axial_ratio_min_db": figures["axial_ratio_min_db"],
        "hand": "linear" if abs(sense - 1) < LINEAR else "rhcp" if sense > 1 else "lhcp",
        "patch_q": figures["q_total"],
        "axial_ratio_db": float(np.interp(*at, curves.axial_ratio_db)),
        "input_resistance_ohm": impedance.real,
        "input_reactance_ohm": impedance.imag,
        "s11_db": float(np.interp(*at, curves.s11_db(d["impedance"]))),
        "gain_dbic": float(np.interp(*at, simulation.response.gain_dbic)),
    }


def miss(values: dict[str, Any], goal: dict[str, float]) -> float:
    """In dB; not above 0 when both goals are met."""
    return float(max(values[name] - level for name, level in goal.items()))


def corrected(d: Antenna, simulation: Simulation, is_capacitor_free: bool) -> Antenna:
    """Moves each mode to where (5) wants it for its simulated Q, and scales the feed's weights.

    Each moves by the model's own estimate, so only the model's slopes have to be right.
    """
    figures = simulation.figures
    f10, f01 = _wanted_modes(d, figures)
    targets = d["f10_ghz"] * f10 / figures["f10_ghz"], d["f01_ghz"] * f01 / figures["f01_ghz"]
    shares = _feed_shares(d, figures, is_capacitor_free)
    new = d
    for _ in range(STEPS):
        copper = _nearer(new, *targets)
        new = d.changed(
            **copper, feed_x_mm=shares[0] * copper["a_mm"], feed_y_mm=shares[1] * copper["b_mm"]
        )
    return _with_best_capacitor(new, d, figures) if is_capacitor_free else new


def _wanted_modes(d: Antenna, figures: dict[str, float]) -> tuple[float, float]:
    """The higher mode stays the higher, so that the patch keeps its hand."""
    f0, q10, q01 = d["frequency"], figures["q10"], figures["q01"]
    x = q10 / q01 * sqrt(figures["f01_ghz"] / figures["f10_ghz"]) / figures["weight_ratio"]
    way = 1 if d["f10_ghz"] >= d["f01_ghz"] else -1
    return f0 * sizing.above(way * x, q10), f0 * sizing.above(-way / x, q01)


def _nearer(d: Antenna, f10: float, f01: float) -> dict[str, float]:
    """Sides, and a cut, whose modes are nearer to these."""
    a, b = d["a_mm"], d["b_mm"]
    if not d.geometry.cut:
        return {"a_mm": a * d["f10_ghz"] / f10, "b_mm": b * d["f01_ghz"] / f01}
    size = d["f01_ghz"] / f01
    split = (f10 / f01 - 1) / (d["f10_ghz"] / d["f01_ghz"] - 1)
    # A difference of the sides splits the modes too, so it keeps in step with the cut.
    mean, apart = size * (a + b) / 2, size * split * (a - b) / 2
    return {"a_mm": mean + apart, "b_mm": mean - apart, "cut_mm": size * sqrt(split) * d["cut_mm"]}


def _matching_load(d: Antenna) -> tuple[float, float]:
    b_per_ghz = port.siemens_per_ghz(d.geometry.port_capacitance)
    return port.matching_load(d["impedance"], d["frequency"], b_per_ghz)


def _feed_shares(d: Antenna, figures: dict[str, float], is_capacitor_free: bool) -> list[float]:
    """Where the feed goes, as shares of a and b. The ratio of its two cosines stays."""
    geometry, x = d.geometry, figures["weight_ratio"]
    resistance, wanted = _matching_load(d)
    capacitor = 1 / (port.siemens_per_ghz(geometry.series_capacitance) * d["frequency"])
    series = 0 if is_capacitor_free else figures["probe_reactance_ohm"] - capacitor - wanted
    gain = sqrt(hypot(resistance, series) * (x + 1 / x) / figures["resistance_sum_ohm"])
    sides = geometry.a, geometry.b
    weights = [
        sin(pi * (at / side - 0.5)) for at, side in zip(geometry.feed.at, sides, strict=True)
    ]
    clearance = geometry.feed.diameter + feed.EDGE_CLEARANCE * geometry.height
    room = sin(pi * (0.5 - clearance / min(sides))) / max(map(abs, weights))
    return [0.5 + asin(min(gain, max(room, 1)) * weight) / pi for weight in weights]


def _with_best_capacitor(new: Antenna, old: Antenna, figures: dict[str, float]) -> Antenna:
    """It cancels the model's reactance, and what the model missed of the last simulation's."""

    def bare_reactance(antenna: Antenna) -> float:
        """At its CP frequency, behind both capacitances."""
        at_cp = antenna.changed(frequency=antenna["cp_frequency_ghz"])
        impedance = complex(at_cp["input_resistance_ohm"], at_cp["input_reactance_ohm"])
        per_picofarad = port.siemens_per_ghz(1.0) * at_cp["frequency"]
        inner = 1 / (1 / impedance - 1j * per_picofarad * antenna.geometry.port_capacitance)
        return inner.imag + 1 / (per_picofarad * antenna.geometry.series_capacitance)

    if isinf(new["series_capacitor"]):  # it has no gap, and one would shift its modes
        return new
    reactance = bare_reactance(new) + figures["reactance_ohm"] - bare_reactance(old)
    excess, gap = reactance - _matching_load(new)[1], new.geometry.gap_capacitance
    return new.changed(series_capacitor=port.cancelling_capacitor(excess, new["frequency"], gap))


def as_simulated(d: Antenna, values: dict[str, Any], is_capacitor_free: bool) -> Antenna:
    """A tuned design keeps its dimensions and the solver's figures, not the model's."""
    kept = {name: value for name, value in d.values.items() if name in NAMES}
    optimized = ("series_capacitor",) if is_capacitor_free else ()
    return replace(d, values=kept | values, settings=replace(d.settings, optimized=optimized))
