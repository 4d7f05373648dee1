"""Estimates how far the εr and the loss tangent of a linear test board may be from the material's.

Each error moves the patch's frequency and its 1/Q. The laminate that was inferred has taken up
that move, so the error is worth the change of εr and loss tangent that would make the same move.
"""

from math import log
from typing import NamedTuple

import numpy as np

from sweep.antenna.design import Antenna
from sweep.antenna.text import sensitivity, trust
from sweep.retuning.trace import Real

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
        f"the etching, ±{etching:g} mm": of_change(sensitivity.etched(built, etching)),
    }


def total(doubts: dict[str, Doubt]) -> Doubt:
    """Returns the root of the sum of the squares, since the causes are independent."""
    return Doubt(*np.linalg.norm(list(doubts.values()), axis=0).tolist())


def _thickness_error(built: Antenna) -> float:
    percent = built.tolerances.thickness_tolerance_percent or USUAL_THICKNESS_PERCENT
    return built.tolerances.thickness_tolerance or percent / 100 * built.board.thickness
