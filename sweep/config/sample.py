"""Draws the cases of a config's `sample`, which vary several inputs together."""

import warnings
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

from sweep.common.errors import ConfigError, Invalid
from sweep.config import schema
from sweep.config.axes import Floats
from sweep.model.parameters import Parameter


def shares(sample: schema.Sample) -> Iterator[Floats]:
    """Yields, for each input, how far along its range each case lies."""
    if not find_spec("scipy"):
        raise ConfigError.needs_extra("`sample`", "sample")
    from scipy.stats import qmc

    inputs, random = len(sample.parameters), np.random.default_rng(sample.seed)
    if sample.method == "random":
        yield from random.random((inputs, sample.count))
        return
    method = qmc.Sobol if sample.method == "sobol" else qmc.LatinHypercube
    with warnings.catch_warnings(action="ignore"):  # that Sobol's is best at a power of 2
        points = method(inputs, rng=random).random(sample.count)
    yield from points.T


def spread(span: schema.Span, parameter: Parameter, implied: str, along: Floats) -> Floats:
    """Lays the cases out over one input's range. `implied` is the unit of bare numbers."""
    low, high = (float(parameter.read(end, implied)) for end in (span.min, span.max))
    if low > high:
        raise Invalid(f"min ({low:g}) is above max ({high:g}). Swap them.")
    if not (parameter.is_in_range(low) and parameter.is_in_range(high)):
        raise Invalid("a range cannot end at a word such as `none`. Give two numbers.")
    if span.scale == "linear":
        return low + along * (high - low)
    if low <= 0:
        raise Invalid("a log scale cannot reach 0. Start above it.", "scale")
    return np.asarray(low * (high / low) ** along)
