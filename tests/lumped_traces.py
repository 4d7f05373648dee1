"""Makes the S11 of lumped circuits, as an analyser would measure it."""

from math import pi

import numpy as np

from sweep.retuning.trace import Trace

BAND = np.linspace(2.15, 2.65, 401)


def resonators(frequency, modes, q, henries=0.9e-9, delay=80e-12):
    """S11 of parallel RLC circuits, given as (GHz, Ω), behind an inductor and a 50 Ω line."""
    omega = 2e9 * pi * frequency
    impedance = 1j * omega * henries
    for ghz, ohms in modes:
        farads = q / (2e9 * pi * ghz * ohms)
        coil = 1 / ((2e9 * pi * ghz) ** 2 * farads)
        impedance = impedance + 1 / (1 / ohms + 1j * omega * farads + 1 / (1j * omega * coil))
    tangent = np.tan(omega * delay)
    seen = 50 * (impedance + 50j * tangent) / (50 + 1j * impedance * tangent)
    noise = 0.003 * np.random.default_rng(1).normal(size=2 * len(seen)).view(complex)
    return Trace(frequency, (seen - 50) / (seen + 50) + noise, 50.0)


def cp_patch(frequency=BAND, **options):
    """Equal modes that are f/Q apart, and so CP midway, at 2.37 GHz."""
    return resonators(frequency, [(2.37 * 0.99, 50), (2.37 * 1.01, 50)], 50, **options)


def save(measured, file):
    rows = np.column_stack([measured.frequency, measured.s11.real, measured.s11.imag])
    np.savetxt(file, rows, header=f"GHz S RI R {measured.z0}")
    return file
