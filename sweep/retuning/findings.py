"""Holds what one measurement showed, as numbers."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

from sweep.antenna.design import Antenna, for_json
from sweep.antenna.material import FITTED
from sweep.model.parameters import DIMENSIONS
from sweep.retuning.circuit import Figures
from sweep.retuning.fit import Fit
from sweep.retuning.laminate import has_own_laminate
from sweep.retuning.next_board import NextBoard


@dataclass(frozen=True)
class Findings:
    designed: Antenna
    fit: Fit
    built: Antenna  # the same copper on the board that was inferred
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
        """Returns what a next board may change. It adds no cut or capacitor where there is none."""
        designed = self.designed.copper.dimensions()
        return {
            name: size
            for name, size in antenna.copper.dimensions().items()
            if name in DIMENSIONS or 0 < designed[name] < inf
        }

    def record(self) -> dict[str, Any]:
        """Returns the findings as `sweep retune --json` prints them."""
        fit, circuit, laminate = self.fit, self.fit.circuit, self.built.laminate
        modes = [
            {"frequency_ghz": mode.f, "q": mode.q, "resistance_ohm": mode.r}
            for mode in (circuit.low, circuit.high)
        ]
        figures = {"eps_r": laminate.eps_r, "loss_tangent": laminate.loss_tangent}
        return {
            **self.measured._asdict(),
            "uncertainty": self.uncertainty._asdict(),
            "modes": modes,
            **circuit.feed.record(),
            "delay_ps": 1000 * fit.connector.delay_ns,
            "residual_rms": fit.rms,
            "left_out_ghz": list(fit.left_out),
            **figures,
            "frequency_scale": self.built.board.frequency_scale,
            "laminate": {"name": FITTED, **figures} if has_own_laminate(self.designed) else None,
            "next": self.dimensions(self.next_board.antenna) | for_json(self.expected._asdict()),
        }
