"""Reads a measured S11 from a network analyser's file."""

from pathlib import Path

import numpy as np

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid
from sweep.common.text import decode, read_bytes
from sweep.retuning import analyser_csv, touchstone
from sweep.retuning.touchstone import SAVE_AGAIN
from sweep.retuning.trace import NO_PHASE, Trace


def read(file: Path) -> Trace:
    """Reads S11 from a Touchstone or CSV file. Of several ports, it takes the first."""
    if file.is_file() and file.stat().st_size > limits.TOUCHSTONE_BYTES:
        most = limits.TOUCHSTONE_BYTES // 2**20
        raise ConfigError(f"{file}: is larger than the limit of {most} MiB. Save fewer points.")
    text, _ = decode(read_bytes(file, limits.TOUCHSTONE_BYTES), str(file))
    try:
        if touchstone.is_meant(text, file.suffix):
            return _checked(touchstone.parse(text, file.suffix))
        return _checked(analyser_csv.parse(text))
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid}") from None


def _checked(trace: Trace) -> Trace:
    if not 0 < trace.z0 < np.inf:
        raise Invalid(f"its reference impedance is {trace.z0:g} Ω. {SAVE_AGAIN}")
    known = trace.where(np.isfinite(trace.frequency))
    frequency, first = np.unique(known.frequency, return_index=True)
    trace = Trace(frequency, known.s11[first], trace.z0)
    if not len(frequency) or frequency[0] < 0 or trace.is_possible.mean() < 0.5:
        raise Invalid(
            "its values are not a reflection against frequency. Check that the option line or the "
            "header names their format (RI, MA or DB), and that a Touchstone file's name gives "
            "the number of ports."
        )
    if not trace.s11[trace.is_possible].imag.any():
        raise Invalid(NO_PHASE)
    return trace
