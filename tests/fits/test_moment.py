"""The moment method, against figures from a separate program and against the laws it must obey."""

import numpy as np
import pandas as pd
import pytest
from helpers import DATA
from scipy import integrate

from calibration.moment import Layers, frequency_and_q, solve

REFERENCE = pd.read_csv(DATA / "layers.csv").fillna(1.0)
C = 299.792458


def layers_of(row):
    return Layers(
        row.eps_r, row.thickness_mm, row.air_gap_mm, row.solder_mask_mm, row.solder_mask_eps_r
    )


@pytest.mark.slow
def test_frequency_and_q_match_the_reference():
    for row in REFERENCE.itertuples():
        f, q = frequency_and_q(layers_of(row), row.loss_tangent, row.a_mm, row.b_mm)
        assert f == pytest.approx(row.f10_ghz, rel=2e-4), row
        assert q == pytest.approx(row.q, rel=2e-3), row


def test_the_parts_add_up_to_the_reference_q_of_lossy_boards():
    for row in REFERENCE[REFERENCE.loss_tangent == 0.02].itertuples():
        mode = solve(layers_of(row), row.a_mm, row.b_mm)
        damping = mode.space_wave + mode.surface_wave + 0.02 * mode.board_share
        assert 1 / damping == pytest.approx(row.q, rel=2e-3), row


def test_air_carries_no_surface_wave():
    """The two powers come from separate integrals, on separate paths."""
    mode = solve(Layers(1.0, 6.0), 70.0, 70.0)
    assert abs(mode.surface_wave) < 1e-4 * mode.space_wave


@pytest.mark.parametrize("eps_r", [2.2, 10.2])
def test_a_thin_board_has_the_surface_wave_of_a_short_current(eps_r):
    """Jackson and Alexopoulos. The patch's own size, which they leave out, is felt at low εr."""
    mode = solve(Layers(eps_r, 0.2), 50.0, 50.0)
    k0h = 2 * np.pi * mode.frequency / C * 0.2
    ratio = 3 * np.pi / 4 * k0h * (1 - 1 / eps_r) ** 3 / (1 - 1 / eps_r + 0.4 / eps_r**2)
    assert mode.surface_wave / mode.space_wave == pytest.approx(ratio, rel=0.3 / eps_r)


def test_thin_air_has_the_directivity_of_a_cosine_current():
    def intensity(theta, phi):
        x, y = np.pi / 2 * np.sin(theta) * np.cos(phi), np.pi / 2 * np.sin(theta) * np.sin(phi)
        current = np.cos(x) / (1 - (2 * x / np.pi) ** 2) * np.sinc(y / np.pi)
        pair = np.cos(theta) ** 2 * (1 - (np.sin(theta) * np.cos(phi)) ** 2)  # with its image
        return current**2 * pair * np.sin(theta)

    power = 4 * integrate.dblquad(intensity, 0, np.pi / 2, 0, np.pi / 2, epsabs=1e-5)[0]
    mode = solve(Layers(1.0, 0.1), 75.0, 75.0)
    assert mode.directivity == pytest.approx(4 * np.pi / power, rel=0.005)


def test_the_board_share_is_the_pull_of_its_permittivity():
    """By perturbation, df/f = −(share/2) dε/ε."""
    low, mode, high = (solve(Layers(eps_r, 0.5, 0.5), 60.0, 60.0) for eps_r in (3.96, 4.0, 4.04))
    pull = -2 * np.log(high.frequency / low.frequency) / np.log(4.04 / 3.96)
    assert mode.board_share == pytest.approx(pull, rel=0.01)
