"""The circuit of a fed patch, against complex arithmetic and figures worked by hand."""

from math import inf, isnan, log, log10, pi

import numpy as np
import pytest

from sweep.physics import modes, response, tolerance, verdict
from sweep.physics.board import Board, turned
from sweep.physics.modes import Drawing
from sweep.physics.probe import circuit, holes
from sweep.physics.probe.holes import Probe
from sweep.physics.response import Circuit

FR4 = Board(4.4, 1.6, 0, 0, 1, 5.8e7, 0.02, inf, inf, 0.035, 1)
SMA = Probe(pin=1.27, drill=1.47, ground_hole=3.05)
# Its modes are in quadrature at 2 GHz, with the one along x the higher.
CP = Circuit(2.02, 1.98, 50, 50, 60, 60, 1, 1, rp=15, xp_per_ghz=8, xc_ghz=10, b_per_ghz=0.003)


def test_the_impedance_and_the_reflection_are_those_of_the_network():
    f = 2.013
    resonators = sum(60 / (1 + 50j * (f / mode - mode / f)) for mode in (2.02, 1.98))
    z = 1 / (1 / (15 + 8j * f - 10j / f + resonators) + 0.003j * f)
    assert response.impedance(CP, f) == pytest.approx((z.real, z.imag))
    assert response.reflected_power(CP, f, 50) == pytest.approx(abs((z - 50) / (z + 50)) ** 2)


def test_a_field_along_y_that_lags_is_right_handed():
    assert response.circularity(CP, 2) == pytest.approx(1, abs=1e-3)
    assert response.HANDS[int(response.hand(CP))] == "rhcp"


def test_the_power_that_the_pin_radiates_is_lost_to_the_gain():
    gain, _ = response.gain(CP, 2, 50, efficiency_percent=100, directivity=1)
    assert gain == pytest.approx(10 * log10(60 / 75), abs=0.02)


@pytest.mark.parametrize("f", [1.998, 2.002])
def test_the_margin_runs_from_the_nearer_edge_of_the_band(f):
    """Equal modes of Q 50 are within 3 dB over 0.347/Q, so to 0.347 % on each side of 2 GHz."""
    found = verdict.margin_percent(CP, f, 0.004, 50, 10, 3, 2)
    assert found == pytest.approx(0.347 - 0.1 - 0.1, abs=0.02)


def test_a_chip_has_its_gap_beside_it_and_its_leads_in_series():
    omega = 2 * pi * 2.4e9
    ohms = 1 / (omega * 3.2e-12) - omega * 0.4e-9
    assert circuit.capacitor_ohm_ghz(3, 0.2, 2.4) / 2.4 == pytest.approx(ohms)


def test_the_wall_of_a_capacitors_gap_is_a_short_coaxial_line():
    thin, thick = (holes.of_capacitor_gap(FR4._replace(metal_thickness=t), SMA)[1] for t in (0, 1))
    assert thick - thin == pytest.approx(2 * pi * 8.854e-3 / log(3.07 / 2.07), 1e-3)


def test_the_probe_is_the_plating_in_the_laminate_and_the_pin_in_the_air():
    width = holes.probe_width(FR4._replace(thickness=1, air_gap=3), Probe(1, 3, 8))
    assert width**2 == pytest.approx((1 * 3**2 + 3 * 1**2) / 4)


@pytest.mark.parametrize(("is_upper_left", "cut_away"), [(0, (1, 1)), (1, (1, 29))])
def test_a_feed_in_a_cut_corner_is_off_the_copper(is_upper_left, cut_away):
    for corner in ((1, 1), (1, 29)):
        drawing = Drawing(30, 30, 5, is_upper_left, *corner)
        assert response.is_on_copper(drawing) == (corner != cut_away)


def test_etching_moves_every_edge_outward_and_leaves_the_feed_in_place():
    grown = tolerance.drawing_as_built(Drawing(30, 31, 4, 0, 9, 10), np.array([0, 0, 2.0, 0, 0, 0]))
    # The cut's edge x + y = 4 moves out by 1, to x + y = 4 − √2, and the corner to (−1, −1).
    assert grown == pytest.approx((32, 33, 6 - 2**0.5, 0, 10, 11))


def test_each_mode_sees_the_ground_along_its_own_side():
    oblong = FR4._replace(ground_x=45, ground_y=70)
    both = circuit.of_rectangle(oblong, SMA, 29, 29)
    along_x, along_y = (
        circuit.of_rectangle(FR4._replace(ground_x=side, ground_y=side), SMA, 29, 29)
        for side in (45, 70)
    )
    assert (both.f10, both.f01) == (along_x.f10, along_y.f01)
    assert both.f10 != both.f01
    assert isnan(modes.mode(oblong, 50, 40).f)
    assert modes.mode(turned(oblong), 50, 40).f > 0
