"""Finds a sweep's frequency, which a config gives as `frequency` or as `wavelength`."""

from collections.abc import Collection, Hashable, Mapping

from sweep.model.study import Input
from sweep.physics.constants import C


def has_frequency(names: Collection[Hashable]) -> bool:
    """Says whether these parameters fix a frequency. Without one, a sweep has only ratios."""
    return "frequency" in names or "wavelength" in names


def frequency_of(inputs: Mapping[str, Input]) -> Input:
    """Returns the frequency in GHz, on its own axis. `has_frequency` must hold for the inputs."""
    if "frequency" in inputs:
        return inputs["frequency"]
    wavelength = inputs["wavelength"]
    return Input(C / wavelength.values, wavelength.dim)
