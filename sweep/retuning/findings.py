"""Holds what one measurement showed, as numbers."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

from sweep.antenna.design import Antenna, for_json
from sweep.antenna.material import FITTED
from sweep.config import catalogue
from sweep.model.parameters import CHOICES, DIMENSIONS, PARAMETERS
from sweep.retuning import error_budget
from sweep.retuning.circuit import Figures, Resonance
from sweep.retuning.fit import Fit
from sweep.retuning.laminate import has_own_laminate
from sweep.retuning.next_board import NextBoard

# What a CP patch shares with the test board from which it is designed.
SAME_BOARD = (
    "frequency",
    "thickness",
    "eps_r",
    "loss_tangent",
    "air_gap",
    "solder_mask",
    "solder_mask_eps_r",
    "conductivity",
    "metal_thickness",
    "frequency_scale",
    "ground",
    "ground_y",
    "feed",
    "probe_diameter",
    "impedance",
)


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
    def doubts(self) -> dict[str, error_budget.Doubt]:
        """Returns the doubt of the laminate's figures by cause. Over air, none was inferred."""
        if not has_own_laminate(self.designed):
            return {}
        frequency_share = self.uncertainty.frequency_ghz / self.measured.frequency_ghz
        q_share = self.uncertainty.q_total / self.measured.q_total
        return error_budget.by_cause(self.built, frequency_share, q_share)

    @property
    def cp_parameters(self) -> dict[str, float | str]:
        """Returns the arguments with which `sweep.design` makes a CP patch on this board."""
        arguments: dict[str, float | str] = {}
        if (name := self.designed.laminate.name) and catalogue.is_shipped(name):
            arguments["laminate"] = name  # so that the order names the product
        known = {**self.built.parameters, **self.built.values}
        for name in (name for name in SAME_BOARD if name in known):
            if name in CHOICES:
                arguments[name] = str(known[name])
                continue
            parameter, value = PARAMETERS[name], float(f"{known[name]:.8g}")
            if value != parameter.default or name in ("eps_r", "loss_tangent"):
                arguments[name] = value if parameter.unit.bare else parameter.written(value)
        return arguments

    def record(self) -> dict[str, Any]:
        of_laminate = error_budget.total(self.doubts)._asdict() if self.doubts else {}
        return {
            **self.measured._asdict(),
            "uncertainty": self.uncertainty._asdict() | of_laminate,
            **super().record(),
            "parameters": self.cp_parameters,
            "next": None,
        }
