"""Reads a measured S11 from a Touchstone file."""

import io
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from skrf.io.touchstone import Touchstone

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid, shown
from sweep.common.text import decode, read_bytes

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

# The words of the option line, in the order that scikit-rf wants. The first of each is the default.
OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
MOST_REFLECTION = 1.5  # a calibration that has drifted passes 1 by a little
SAVE_AGAIN = "Save S11 from the analyser as Touchstone (.s1p)."


class Trace(NamedTuple):
    frequency: Real  # GHz, rising
    s11: Complex
    z0: float

    def between(self, low: float, high: float) -> "Trace":
        inside = (self.frequency >= low) & (self.frequency <= high)
        return Trace(self.frequency[inside], self.s11[inside], self.z0)

    def referred_to(self, z0: float) -> "Trace":
        step = (z0 - self.z0) / (z0 + self.z0)
        return Trace(self.frequency, (self.s11 - step) / (1 - step * self.s11), z0)

    @property
    def span(self) -> str:
        return f"{self.frequency[0]:.5g} to {self.frequency[-1]:.5g} GHz"


def read(file: Path) -> Trace:
    """Reads S11 from a file. Of several ports, it takes the first."""
    if file.is_file() and file.stat().st_size > limits.TOUCHSTONE_BYTES:
        most = limits.TOUCHSTONE_BYTES // 2**20
        raise ConfigError(f"{file}: is larger than the limit of {most} MiB. Save fewer points.")
    text, _ = decode(read_bytes(file, limits.TOUCHSTONE_BYTES), str(file))
    try:
        return _checked(_parsed(_plain(text), file.suffix))
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid}") from None


def _plain(text: str) -> str:
    """Removes the comments, some of which scikit-rf would take for a field solver's data."""
    lines = [line.partition("!")[0].strip() for line in text.split("\n")]
    if not any(line.startswith("#") for line in lines):
        raise Invalid(f"has no option line, such as `# Hz S RI R 50`. {SAVE_AGAIN}")
    has_decimal_comma = not any("." in line for line in lines if not line.startswith(("#", "[")))
    for index, line in enumerate(lines):
        line = line.replace(",", ".") if has_decimal_comma else line
        try:
            lines[index] = _options(line) if line.startswith("#") else _numbers(line)
        except ValueError:
            raise Invalid(
                f"line {index + 1}, {shown(line)}, is not Touchstone. {SAVE_AGAIN}"
            ) from None
    return "\n".join(filter(None, lines))


def _options(line: str) -> str:
    """Completes and orders the options, which may come in any order or not at all."""
    words, _, ohms = re.sub(r"\br\s+(\S+)(.*)", r"\2 | \1", line[1:].lower()).partition("|")
    given = set(words.split())
    if given.difference(*OPTIONS):
        raise ValueError(line)
    chosen = (next((word for word in kind if word in given), kind[0]) for kind in OPTIONS)
    return f"# {' '.join(chosen)} r {float(ohms or 50)}"


def _numbers(line: str) -> str:
    """Raises ValueError, as scikit-rf would, but while the line's number is still known."""
    return line if line.startswith("[") else " ".join(str(float(word)) for word in line.split())


def _parsed(text: str, suffix: str) -> Trace:
    stream = io.StringIO(text)
    stream.name = "trace" + (suffix if re.fullmatch(r"(?i)\.s[1-9]p", suffix) else ".s1p")
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = Touchstone(stream)
            hertz, matrices = parsed.get_sparameter_arrays()
    except (ValueError, IndexError, TypeError, AttributeError):
        raise Invalid(
            "its rows are not whole. A .s1p file has 3 numbers to a row and a .s2p file 9: "
            "check the name, and that the file was copied to its end."
        ) from None
    if not len(hertz):
        raise Invalid(f"has too few points: none. {SAVE_AGAIN}")
    z0 = float(np.asarray(parsed.z0)[0, 0].real)
    return Trace(hertz / 1e9, matrices[:, 0, 0], z0)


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
