"""Infers the laminate of a board from its measured frequency and Q."""

from sweep.antenna.design import Antenna
from sweep.common.errors import Invalid
from sweep.model.parameters import PARAMETERS
from sweep.retuning.circuit import Circuit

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
