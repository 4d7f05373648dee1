"""Reads a measured S11 from a network analyser's file."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid
from sweep.common.text import decode, read_bytes
from sweep.retuning import analyser_csv, touchstone
from sweep.retuning.touchstone import SAVE_AGAIN
from sweep.retuning.trace import NO_PHASE, Trace

MOST_SCATTER = 0.02  # in S11, about the mean of the rows that have one frequency
FEW_ROWS = 4  # so many may scatter more, as where the segments of a noisy sweep meet


def read(file: Path) -> Trace:
    """Reads S11 from a Touchstone or CSV file. Of several ports, it takes the first."""
    if file.is_file() and file.stat().st_size > limits.TOUCHSTONE_BYTES:
        most = limits.TOUCHSTONE_BYTES // 2**20
        raise ConfigError(f"{file}: is larger than the limit of {most} MiB. Save fewer points.")
    text, _ = decode(read_bytes(file, limits.TOUCHSTONE_BYTES), str(file))
    text = re.sub("[−–‐‑]", "-", text)
    try:
        if touchstone.is_meant(text, file.suffix):
            return _checked(touchstone.parse(text, file.suffix))
        return _checked(analyser_csv.parse(text))
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid}") from None


def _checked(trace: Trace) -> Trace:
    if not 0 < trace.z0 < np.inf:
        raise Invalid(f"its reference impedance is {trace.z0:g} Ω. {SAVE_AGAIN}")
    is_known = np.isfinite(trace.frequency)
    if lacking := np.isfinite(trace.s11[~is_known]).sum():
        raise Invalid(f"has no frequency in {lacking} of its rows. Fill them in, or delete them.")
    trace = trace.where(is_known)
    if not is_known.any() or trace.frequency.min() < 0 or trace.is_possible.mean() < 0.5:
        raise Invalid(
            "its values are not a reflection against frequency. Check that the option line or the "
            "header names their format (RI, MA or DB), and that a Touchstone file's name gives "
            "the number of ports."
        )
    if not trace.s11[trace.is_possible].imag.any():
        raise Invalid(NO_PHASE)
    return _merged(trace)


def _merged(trace: Trace) -> Trace:
    """Sorts the rows, and averages those that have one frequency if they agree."""
    frequency, first, place = np.unique(trace.frequency, return_index=True, return_inverse=True)
    good = trace.is_possible
    means = pd.Series(trace.s11[good]).groupby(place[good]).mean()
    s11 = trace.s11[first]
    s11[means.index] = means
    if (abs(trace.s11[good] - s11[place[good]]) > MOST_SCATTER).sum() <= FEW_ROWS:
        return Trace(frequency, s11, trace.z0)
    found = f"its {len(place)} rows have only {len(frequency)} different frequencies"
    steps = np.diff(trace.frequency)
    if steps.min() < 0 < steps.max():
        raise Invalid(f"{found}, since it holds several sweeps that differ. Keep one of them.")
    raise Invalid(
        f"{found}, as when a spreadsheet has rounded them. Use the analyser's own file, or show "
        "all the digits of the frequencies before saving."
    )
