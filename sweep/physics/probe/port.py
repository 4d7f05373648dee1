"""Models what lies between the line and the probe: the hole's capacitance, and a capacitor."""

from math import inf, nan, pi

from sweep.jit.elementary import larger
from sweep.jit.marks import formula

BLOCKING_PICOFARADS = 1000.0  # as good as a wire
LEAST_PICOFARADS = 1e-3
LEAD_NANOHENRIES = 0.4  # of a 0402 or 0603 chip across its gap


@formula
def siemens_per_ghz(picofarads: float) -> float:
    """Returns a capacitance's susceptance over the frequency."""
    return 2 * pi * picofarads / 1000


@formula
def lead_reactance(f: float) -> float:
    return 2 * pi * f * LEAD_NANOHENRIES


@formula
def capacitor_ohm_ghz(chip: float, gap: float, f: float) -> float:
    """Returns minus the reactance times the frequency, near f, of a chip in its gap."""
    return 1 / siemens_per_ghz(chip + gap) - lead_reactance(f) * f if chip != inf else 0.0


@formula
def matching_load(z0: float, f: float, b_per_ghz: float) -> tuple[float, float]:
    """Returns the resistance and reactance that the capacitance across the port turns into z0."""
    slope = b_per_ghz * f * z0
    resistance = z0 / (1 + slope * slope)
    return resistance, resistance * slope


@formula
def excess_reactance(xp: float, f: float, xc_ghz: float, wanted: float) -> float:
    """Returns the reactance of the probe and the capacitor, beyond what a match wants."""
    return xp - xc_ghz / f - wanted


@formula
def is_inductive(uncancelled: float, resistance: float, x: float) -> float:
    """Returns 1 if a matched feed at this x leaves a reactance to cancel, and otherwise 0."""
    return 1.0 if uncancelled + resistance * (x - 1 / x) / 2 > 0 else 0.0


@formula
def is_given(picofarads: float) -> float:
    """Returns 1 for a capacitor, and 0 for none."""
    return 1.0 if picofarads < inf else 0.0


@formula
def cancelling_capacitor(reactance: float, f: float, gap: float) -> float:
    """Returns the chip in pF that cancels a reactance together with its gap."""
    chip = larger(1000 / (2 * pi * f * reactance) - gap, LEAST_PICOFARADS)
    return chip if reactance > 0 else (BLOCKING_PICOFARADS if reactance <= 0 else nan)
