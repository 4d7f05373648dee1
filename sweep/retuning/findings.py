"""Holds what one measurement showed, and finds the copper that will be CP on that board.

Each error moves the patch's frequency and its 1/Q. The laminate that was inferred has taken up
that move, so the error is worth the change of εr and loss tangent that would make the same move.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf, isnan, log
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from sweep.antenna.design import Antenna, for_json
from sweep.common.errors import Invalid
from sweep.config import catalogue
from sweep.designing import trust
from sweep.designing.explain import problems
from sweep.designing.request import conflict
from sweep.fabrication.artwork import FITTED
from sweep.model.parameters import CHOICES, DIMENSIONS, PARAMETERS, Role, with_role
from sweep.retuning import feeds
from sweep.retuning.circuit import Circuit, Figures, Resonance, predicted
from sweep.retuning.fit import Fit
from sweep.retuning.trace import Real

POLARIZATION_WEIGHT = 30  # against S11: the match gives way, and the axial ratio does not
STEP = 1e-4  # of the unknowns, for their slopes
REACH = 0.1, 1.0  # of the search, in the logarithms of the size and of the split


class NextBoard(NamedTuple):
    antenna: Antenna
    expected: Circuit  # the model's, with what the model missed of the measured board


def design_next(built: Antenna, measured: Circuit, is_capacitor_free: bool) -> NextBoard:
    """Designs the next board by small steps of the model, so only its slopes have to be right."""
    missed = predicted(built).departure_to(measured)
    working, z0 = np.array([built.specification.frequency]), built.specification.impedance
    size, split = measured.centre / built.specification.frequency, 1 / (measured.q * measured.split)
    if built.geometry.is_line_fed:
        adjustments = feeds.line_adjustments(built)
    else:
        adjustments = feeds.probe_adjustments(built, size, is_capacitor_free)

    def candidate(unknowns: Real) -> NextBoard:
        """Applies the logarithms of factors on the size, the split and the feed's adjustments."""
        size, split, *factors = np.exp(unknowns).tolist()
        copper = built.copper.scaled(size, split, built.response.modes)
        for adjustment, factor in zip(adjustments, factors, strict=True):
            copper = adjustment.apply(copper, factor)
        antenna = built.with_copper(copper)
        if not antenna.is_buildable:
            raise Invalid(_cannot_be_built(built, measured, antenna))
        # What the model misses of a cut's split shrinks with the cut. It is not made to grow with
        # it, since the fit's error in a small split would grow too.
        share = min(split, 1.0) if built.geometry.cut else 1.0
        carried = missed._replace(split=share * missed.split)
        return NextBoard(antenna, predicted(antenna).departed(carried))

    def errors(unknowns: Real) -> Real:
        expected = candidate(unknowns).expected
        wrong = (
            POLARIZATION_WEIGHT * expected.cross_polar(working),
            expected.reflection(working, z0),
        )
        return np.concatenate(wrong).view(float)

    start = np.log([size, split])
    lower = [*(start - REACH), *(adjustment.least for adjustment in adjustments)]
    upper = [*(start + REACH), *(adjustment.most for adjustment in adjustments)]
    found = least_squares(
        errors,
        [*start, *(adjustment.start for adjustment in adjustments)],
        jac=lambda unknowns: approx_fprime(unknowns, errors, STEP),
        bounds=(lower, upper),
        x_scale=[1 / measured.q, 1, *(adjustment.scale for adjustment in adjustments)],
        ftol=1e-4,
        xtol=1e-4,
    )
    return candidate(found.x)


def _cannot_be_built(built: Antenna, measured: Circuit, following: Antenna) -> str:
    """Says what the fit found, so that it is not lost, and why no next board follows from it."""
    found = measured.figures(built.specification.frequency, built.specification.impedance)
    cause = conflict(following)
    return (
        f"the board's axial ratio is least at {found.cp_frequency_ghz:#.5g} GHz "
        f"({found.axial_ratio_min_db:.1f} dB), and it acts as εr {built.laminate.eps_r:.4g} and "
        f"tan δ {built.laminate.loss_tangent:.2g}. But the next board cannot be built: "
        f"{cause.message if cause else problems(following)[-1]}"
    )


ROUNDS = 6  # of the laminate's two figures, each of which moves the other's a little


def has_own_laminate(antenna: Antenna) -> bool:
    """Says whether εr is to blame for a shift. Over air or foam, a height is likelier."""
    return not antenna.geometry.has_ground_plate


def as_measured(antenna: Antenna, measured: Circuit) -> Antenna:
    """Returns the same copper, on the board that gives it the measured frequency and Q."""
    if not has_own_laminate(antenna):
        scale = antenna.board.frequency_scale * measured.centre / antenna.response.centre_ghz
        if not PARAMETERS["frequency_scale"].allows(scale):
            raise Invalid("resonates over 20 % from the model. Check the heights and the sides.")
        return antenna.changed(frequency_scale=round(scale, 6))
    built = antenna.changed(frequency_scale=1)
    for _ in range(ROUNDS):
        eps_r = built.laminate.eps_r * (built.response.centre_ghz / measured.centre) ** 2
        loss = built.laminate.loss_tangent + 1 / measured.q - 1 / built.response.patch_q
        built = built.changed(eps_r=round(eps_r, 4), loss_tangent=round(max(loss, 0.0), 5))
    return built


# Where the design states no tolerance.
USUAL_THICKNESS_PERCENT, USUAL_ETCHING_MM = 10.0, 0.05
LOSS_ERROR = 0.15  # the model's, of the radiation and the copper's loss together
EPS_R_STEP, LOSS_STEP = 0.01, 0.001  # for the slopes


class Doubt(NamedTuple):
    """Holds how far each figure of the laminate may be off, either way."""

    eps_r: float
    loss_tangent: float


def by_cause(built: Antenna, frequency_share: float, q_share: float) -> dict[str, Doubt]:
    """Returns the doubt from each cause. The shares are the fit's own uncertainties."""
    laminate, damping = built.laminate, 1 / built.response.patch_q

    def move(changed: Antenna) -> Real:
        shift = log(changed.response.centre_ghz / built.response.centre_ghz)
        return np.array([shift, 1 / changed.response.patch_q - damping])

    per_eps_r = move(built.changed(eps_r=laminate.eps_r + EPS_R_STEP)) / EPS_R_STEP
    per_loss = move(built.changed(loss_tangent=laminate.loss_tangent + LOSS_STEP)) / LOSS_STEP
    to_laminate = np.linalg.inv(np.column_stack([per_eps_r, per_loss]))

    def of_change(changed: Antenna) -> Doubt:
        return Doubt(*abs(to_laminate @ move(changed)).tolist())

    def of_independent(in_frequency: float, in_damping: float) -> Doubt:
        return Doubt(*np.hypot(*(to_laminate * [in_frequency, in_damping]).T).tolist())

    other_losses = damping - per_loss[1] * laminate.loss_tangent
    model_percent, thickness = trust.model_error_percent(built), _thickness_error(built)
    etching = built.tolerances.etching_tolerance or USUAL_ETCHING_MM
    thicker = built.scaled(1 + thickness / built.board.thickness, "thickness")
    return {
        "the fit": of_independent(frequency_share, q_share * damping),
        f"the model, ±{model_percent:.2g} % in frequency": of_independent(
            model_percent / 100, LOSS_ERROR * other_losses
        ),
        f"the thickness, ±{thickness:.2g} mm": of_change(thicker),
        f"the etching, ±{etching:g} mm": of_change(trust.etched(built, etching)),
    }


def total(doubts: dict[str, Doubt]) -> Doubt:
    """Returns the root of the sum of the squares, since the causes are independent."""
    return Doubt(*np.linalg.norm(list(doubts.values()), axis=0).tolist())


def _thickness_error(built: Antenna) -> float:
    percent = built.tolerances.thickness_tolerance_percent or USUAL_THICKNESS_PERCENT
    return built.tolerances.thickness_tolerance or percent / 100 * built.board.thickness


# What a CP patch shares with the test board from which it is designed.
SAME_BOARD = ("frequency", *with_role(Role.BOARD), "feed", "probe_diameter", "impedance")


@dataclass(frozen=True)
class Findings:
    """Holds what the measurement of any patch shows."""

    designed: Antenna
    fit: Fit
    built: Antenna  # the same copper on the board that was inferred

    def record(self) -> dict[str, Any]:
        """Returns the findings as `sweep retune --json` prints them."""
        fit, laminate = self.fit, self.built.laminate
        figures = {"eps_r": laminate.eps_r, "loss_tangent": laminate.loss_tangent}
        return {
            "modes": [
                {"frequency_ghz": mode.f, "q": mode.q, "resistance_ohm": mode.r}
                for mode in fit.circuit.modes
            ],
            **fit.circuit.feed.record(),
            "delay_ps": 1000 * fit.connector.delay_ns,
            "residual_rms": fit.rms,
            "left_out_ghz": list(fit.left_out),
            **figures,
            "frequency_scale": self.built.board.frequency_scale,
            "laminate": {"name": FITTED, **figures} if has_own_laminate(self.designed) else None,
        }


@dataclass(frozen=True)
class CpFindings(Findings):
    next_board: NextBoard

    @property
    def _working(self) -> tuple[float, float]:
        return self.designed.specification.frequency, self.designed.specification.impedance

    @cached_property
    def measured(self) -> Figures:
        return self.fit.circuit.figures(*self._working)

    @cached_property
    def uncertainty(self) -> Figures:
        return self.fit.uncertainties(*self._working)

    @cached_property
    def expected(self) -> Figures:
        return self.next_board.expected.figures(*self._working)

    def dimensions(self, antenna: Antenna) -> dict[str, float]:
        """Returns what a next board may change. It adds no cut, capacitor or transformer."""
        designed = self.designed.copper.dimensions()
        if not self.designed.copper.transformer_length_mm:
            designed["transformer_width_mm"] = 0.0
        return {
            name: size
            for name, size in antenna.copper.dimensions().items()
            if name in DIMENSIONS or 0 < designed[name] < inf
        }

    def record(self) -> dict[str, Any]:
        return {
            **self.measured._asdict(),
            "uncertainty": self.uncertainty._asdict(),
            **super().record(),
            "next": self.dimensions(self.next_board.antenna) | for_json(self.expected._asdict()),
        }


@dataclass(frozen=True)
class LinearFindings(Findings):
    """Holds what a linear test board shows of its laminate."""

    @cached_property
    def measured(self) -> Resonance:
        return self.fit.circuit.resonance(self.designed.specification.impedance)

    @cached_property
    def uncertainty(self) -> Resonance:
        z0 = self.designed.specification.impedance
        return Resonance(*self.fit.intervals(lambda circuit: circuit.resonance(z0)))

    @cached_property
    def doubts(self) -> dict[str, Doubt]:
        """Returns the doubt of the laminate's figures by cause. Over air, none was inferred."""
        if not has_own_laminate(self.designed):
            return {}
        frequency_share = self.uncertainty.frequency_ghz / self.measured.frequency_ghz
        q_share = self.uncertainty.q_total / self.measured.q_total
        return by_cause(self.built, frequency_share, q_share)

    @property
    def cp_parameters(self) -> dict[str, float | str]:
        """Returns the arguments with which `sweep.design` makes a CP patch on this board."""
        arguments: dict[str, float | str] = {}
        if (name := self.designed.laminate.name) and catalogue.shipped(name):
            arguments["laminate"] = name  # so that the order names the product
        known = {**self.built.parameters, **self.built.values}
        for name in (name for name in SAME_BOARD if name in known):
            if name in CHOICES:
                arguments[name] = str(known[name])
                continue
            parameter, value = PARAMETERS[name], float(f"{known[name]:.8g}")
            if parameter.instead_of or isnan(value):
                continue
            if value != parameter.default or name in ("eps_r", "loss_tangent"):
                arguments[name] = (
                    value if parameter.unit.bare and value < inf else parameter.written(value)
                )
        return arguments

    def record(self) -> dict[str, Any]:
        of_laminate = total(self.doubts)._asdict() if self.doubts else {}
        return {
            **self.measured._asdict(),
            "uncertainty": self.uncertainty._asdict() | of_laminate,
            **super().record(),
            "parameters": self.cp_parameters,
            "next": None,
        }
