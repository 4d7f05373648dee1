"""Reads S11 from a table of numbers that a network analyser exported.

The analysers share no format, but each names its columns in the same few words:

    Keysight PNA     Freq(Hz),S11(DB),S11(DEG)
    Rohde & Schwarz  freq[Hz];re:Trc1_S11;im:Trc1_S11;
    LibreVNA         Frequency,S11_Real,S11_Imaginary,
    Keysight ENA     Frequency, Formatted Data, Formatted Data
"""

import csv
import re
from typing import NamedTuple

import numpy as np

from sweep.common.errors import Invalid, shown
from sweep.retuning.trace import MOST_REFLECTION, NO_PHASE, Complex, Real, Trace

SEPARATORS = ";\t, "  # in the order in which they are tried; a comma may be a decimal one
COMMENT_MARKS = "!#%"
HEADER_LINES = 500  # the most that may come before the first row of numbers
Z0 = 50.0  # a table does not state it
PER_GHZ = {"ghz": 1.0, "mhz": 1e3, "khz": 1e6, "hz": 1e9}
# Without a unit, frequencies that stay under the first are in GHz, and under the second in MHz.
MOST_GHZ, MOST_MHZ = 200, 200_000

_OF_IMPEDANCE = {"z", "zin", "y", "ohm", "ohms", "ω", "impedance", "admittance"}
# The words that say what a column holds. The first kind that fits counts.
KINDS = {
    "frequency": {"f", "freq", "frequency", "stimulus", *PER_GHZ},
    "other": {"swr", "vswr", "delay", *_OF_IMPEDANCE},
    "real": {"re", "real"},
    "imaginary": {"im", "imag", "imaginary"},
    "phase": {"phase", "ang", "angle", "arg", "deg", "degree", "degrees", "°", "rad", "radians"},
    "loss": {"returnloss", "loss", "rl"},
    "decibels": {"db", "logmag", "mlog", "log"},
    "magnitude": {"mag", "magnitude", "linmag", "mlin", "lin", "abs", "amplitude"},
}
EXAMPLE = "`Frequency (Hz), S11 (dB), S11 (deg)` or `Frequency (Hz), S11 real, S11 imag`"


class Column(NamedTuple):
    name: str
    values: Real

    @property
    def kind(self) -> str | None:
        return _kind(self.name)

    @property
    def ports(self) -> str | None:
        """Returns `21` for a column of S21, and None for one that names no S-parameter."""
        named = re.search(r"(?<![a-z])s[(\[]?(\d),?(\d)", self.name.lower())
        return named[1] + named[2] if named else None


def parse(text: str) -> Trace:
    lines = [line.strip() for line in text.split("\n")]
    first, separator = _first_row(lines)
    values = _rows(lines, first, separator).T
    names = _names(lines[:first], separator, len(values))
    columns = list(map(Column, names, values))
    frequency = next((column for column in columns if column.kind == "frequency"), columns[0])
    others = [column for column in columns if column is not frequency]
    return Trace(_gigahertz(frequency), _reflection(_of_one_port(others)), Z0)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-zω]+|°", name.lower()))


def _kind(name: str) -> str | None:
    return next((kind for kind, words in KINDS.items() if words & _words(name)), None)


def _cells(line: str, separator: str) -> list[str]:
    """Cuts a line into cells. Some analysers end each line with a separator."""
    try:
        return next(
            csv.reader([line.rstrip(separator)], delimiter=separator, skipinitialspace=True)
        )
    except csv.Error:
        return [line]


def _numbers(line: str, separator: str) -> list[float] | None:
    try:
        return [float(cell.replace(",", ".") or "nan") for cell in _cells(line, separator)]
    except ValueError:
        return None


def _first_row(lines: list[str]) -> tuple[int, str]:
    """Finds the first line of numbers, and the separator between them."""
    for index, line in enumerate(lines[:HEADER_LINES]):
        for separator in SEPARATORS:
            if len(_numbers(line, separator) or ()) > 1:
                return index, separator
    raise Invalid(f"is neither Touchstone nor a table of numbers with columns such as {EXAMPLE}.")


def _rows(lines: list[str], first: int, separator: str) -> Real:
    """Reads the rows to the end of the file, or to the `END` of Keysight's first block."""
    rows: list[list[float]] = []
    for number, line in enumerate(lines[first:], first + 1):
        if line.upper().startswith("END"):
            break
        if not line.strip(separator) or line[0] in COMMENT_MARKS:
            continue
        row = _numbers(line, separator)
        if row is None or (rows and len(row) != len(rows[0])):
            raise Invalid(
                f"line {number}, {shown(line)}, is not a row of {len(rows[0])} numbers like those "
                "above it. Correct it, or export the trace again."
            )
        rows.append(row)
    return np.array(rows)


def _names(above: list[str], separator: str, count: int) -> list[str]:
    """Returns the columns' names. They may be in a comment, with their units in a second row."""
    texts = [line.lstrip(COMMENT_MARKS + " ") for line in above]
    rows = [_header_cells(text, separator, count) for text in texts if text]
    headers = [row for row in rows if len(row) == count and "frequency" in map(_kind, row)]
    if not headers:
        return [""] * count
    return [" ".join(parts) for parts in zip(*headers[-2:], strict=True)]


def _header_cells(line: str, separator: str, count: int) -> list[str]:
    """Cuts a header into names. Where spaces separate the columns, a name may have some too."""
    ways = [_cells(line, separator)]
    if separator == " ":
        ways += [re.split(between, line) for between in (r", +|\s\s+", r" +(?![ (\[])")]
    return next((cells for cells in ways if len(cells) == count), [])


def _gigahertz(frequency: Column) -> Real:
    stated = [unit for unit in PER_GHZ if unit in _words(frequency.name)]
    highest = np.nan_to_num(frequency.values).max()
    likely = "ghz" if highest < MOST_GHZ else "mhz" if highest < MOST_MHZ else "hz"
    return frequency.values / PER_GHZ[stated[0] if stated else likely]


def _of_one_port(columns: list[Column]) -> list[Column]:
    """Returns the columns of the lowest port's reflection, and those that name no S-parameter."""
    named = sorted({column.ports for column in columns if column.ports})
    reflections = [ports for ports in named if ports[0] == ports[1]]
    if named and not reflections:
        raise Invalid(f"holds S{named[0]}, which is a transmission. Export S11.")
    kept, ports = [], None
    for column in columns:
        # A phase or an imaginary part that names no S-parameter belongs to the column before it.
        ports = column.ports or (ports if column.kind in ("phase", "imaginary") else None)
        if ports in (None, *reflections[:1]):
            kept.append(column)
    return kept


def _reflection(columns: list[Column]) -> Complex:
    by_kind = {column.kind: column for column in reversed(columns)}  # the first of each kind
    sizes = [by_kind[kind] for kind in ("decibels", "loss", "magnitude") if kind in by_kind]
    sizes += [column for column in columns if column.ports and not column.kind]  # `S11` or `|S11|`
    with np.errstate(all="ignore"):  # a wild value is a bad point, which the fit leaves out
        if "real" in by_kind and "imaginary" in by_kind:
            return by_kind["real"].values + 1j * by_kind["imaginary"].values
        if sizes and "phase" in by_kind:
            turn = np.exp(1j * _radians(by_kind["phase"]))
            return np.asarray(_magnitude(sizes[0]) * turn, complex)
        if "phase" in by_kind:
            raise Invalid(f"has the phase of S11, but not its magnitude. Export both: {EXAMPLE}.")
        return _of_unnamed([column for column in columns if column.kind is None])


def _magnitude(size: Column) -> Real:
    """Reads a magnitude. LibreVNA's is in dB without saying so, and a return loss has any sign."""
    is_negative = np.median(np.nan_to_num(size.values)) < 0
    if size.kind in ("magnitude", None) and not is_negative:
        return size.values
    sign = -1 if size.kind == "loss" and not is_negative else 1
    return 10 ** (sign * size.values / 20)


def _radians(phase: Column) -> Real:
    return phase.values if _words(phase.name) & {"rad", "radians"} else np.radians(phase.values)


def _of_unnamed(columns: list[Column]) -> Complex:
    """Takes the first two columns for the real and imaginary parts, if they can be those."""
    if len(columns) < 2 or not columns[1].values.any():  # an ENA fills the second with zeros
        raise Invalid(NO_PHASE)
    s11 = columns[0].values + 1j * columns[1].values
    if np.median(abs(np.nan_to_num(s11))) > MOST_REFLECTION:
        raise Invalid(f"does not say what its columns hold. Give it a header such as {EXAMPLE}.")
    return s11
