"""Reads S11 from the text of a Touchstone file."""

import io
import re
import warnings

import numpy as np
from skrf.io.touchstone import Touchstone

from sweep.common.errors import Invalid, shown
from sweep.retuning.trace import Trace

# The words of the option line, in the order that scikit-rf wants. The first of each is the default.
OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
SAVE_AGAIN = "Save S11 from the analyser as Touchstone (.s1p)."


def parse(text: str, suffix: str) -> Trace:
    return _parsed(_plain(text), suffix)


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
