"""Reads a measured S11 from a network analyser's file."""

from pathlib import Path

import numpy as np

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid
from sweep.common.text import decode, read_bytes
from sweep.retuning import touchstone
from sweep.retuning.touchstone import SAVE_AGAIN
from sweep.retuning.trace import Trace

MOST_REFLECTION = 1.5  # a calibration that has drifted passes 1 by a little


def read(file: Path) -> Trace:
    """Reads S11 from a file. Of several ports, it takes the first."""
    if file.is_file() and file.stat().st_size > limits.TOUCHSTONE_BYTES:
        most = limits.TOUCHSTONE_BYTES // 2**20
        raise ConfigError(f"{file}: is larger than the limit of {most} MiB. Save fewer points.")
    text, _ = decode(read_bytes(file, limits.TOUCHSTONE_BYTES), str(file))
    try:
        return _checked(touchstone.parse(text, file.suffix))
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid}") from None


def _checked(trace: Trace) -> Trace:
    if not 0 < trace.z0 < np.inf:
        raise Invalid(f"its reference impedance is {trace.z0:g} Ω. {SAVE_AGAIN}")
    is_known = np.isfinite(trace.frequency) & np.isfinite(trace.s11)
    frequency, first = np.unique(trace.frequency[is_known], return_index=True)
    s11 = trace.s11[is_known][first]
    if not len(s11) or frequency[0] < 0 or np.median(abs(s11)) > MOST_REFLECTION:
        raise Invalid(
            "its values are not a reflection against frequency. Check that the option line names "
            "their format (RI, MA or DB), and that the name gives the number of ports."
        )
    return Trace(frequency, s11, trace.z0)
