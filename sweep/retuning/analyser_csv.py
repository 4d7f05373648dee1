"""Reads S11 from a table of numbers that a network analyser exported.

The analysers share no format, but each names its columns in the same few words:

    Keysight PNA     Freq(Hz),S11(DB),S11(DEG)
    Rohde & Schwarz  freq[Hz];re:Trc1_S11;im:Trc1_S11;  or  freq[Hz];dbTrc1_S11;angTrc1_S11;
    LibreVNA         Frequency,S11_Real,S11_Imaginary,
    Keysight ENA     Frequency, Formatted Data, Formatted Data
"""

import csv
import re
from typing import NamedTuple

import numpy as np

from sweep.common.errors import Invalid, shown
from sweep.common.units import separator_shown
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

_JOINTS = re.compile(r"(?<=[A-Za-z][a-z]|dB)(?=[A-Z])")  # as in dbTrc1 and ReS11, but not in kHz
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,. '’])\d{3}((?:\1\d{3})*(?:(?!\1)[.,]\d*)?)")
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)[;,\t]")  # a spreadsheet's, and no comment


class Series(NamedTuple):
    name: str
    values: Real

    @property
    def kind(self) -> str | None:
        return _kind(self.name)

    @property
    def ports(self) -> str | None:
        """Returns `21` for a column of S21, and None for one that names no S-parameter."""
        named = re.search(r"(?<![a-z])s[(\[]?(\d),?(\d)", _spaced(self.name))
        return named[1] + named[2] if named else None


def parse(text: str) -> Trace:
    lines = [line.strip() for line in text.split("\n")]
    first, separator = _first_row(lines)
    columns = _columns(lines, first, separator)
    frequency = next((column for column in columns if column.kind == "frequency"), columns[0])
    is_stuck = len(set(frequency.values)) < len(frequency.values) / 10
    if is_stuck and separator == "," and not frequency.name:
        raise Invalid(
            "its first column hardly changes, as when commas stand both within the numbers and "
            "between them. Save it with decimal points and no thousands separators."
        )
    others = [column for column in columns if column is not frequency]
    return Trace(_gigahertz(frequency), _reflection(_of_one_port(others)), Z0)


def _spaced(name: str) -> str:
    return _JOINTS.sub(" ", name).lower()


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-zω]+|°", _spaced(name)))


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


def _number(cell: str, decimal_marks: str = ".,") -> float | None:
    """Reads a cell: NaN if it is empty, None if it is text. The marks decide what 1,520 means."""
    grouped = _THOUSANDS.fullmatch(cell := cell.strip())
    if grouped and (grouped[2] or grouped[1] not in decimal_marks):
        cell = cell.replace(grouped[1], "")
    try:
        return float(cell.replace(",", ".") or "nan")
    except ValueError:
        return None


def _first_row(lines: list[str]) -> tuple[int, str]:
    """Finds the first row and its separator. Only under a header may it have text in it."""
    above = ""
    for index, line in enumerate(lines[:HEADER_LINES]):
        for separator in SEPARATORS:
            numbers = list(map(_number, _cells(line, separator)))
            is_plain = len(numbers) > 1 and None not in numbers
            if is_plain or all(
                _is_under(above, row, separator) for row in lines[index : index + 2]
            ):
                return index, separator
        above = line or above
    raise Invalid(f"is neither Touchstone nor a table of numbers with columns such as {EXAMPLE}.")


def _is_under(header: str, line: str, separator: str) -> bool:
    """Says whether a line has several numbers, with one where the header names a frequency."""
    cells = _cells(line, separator)
    names = _header_cells(header, separator, len(cells)) or _cells(header, separator)
    pairs = zip(names, cells, strict=False)
    kinds = [_kind(name) for name, cell in pairs if _number(cell) is not None]
    return len(kinds) > 1 and "frequency" in kinds and line[0] not in COMMENT_MARKS


def _rows(lines: list[str], first: int, separator: str) -> dict[int, list[str]]:
    """Gives the cells by line, to the end of the file or the `END` of Keysight's first block."""
    rows = {}
    for index, line in enumerate(lines[first:], first):
        if re.match(r"(?i)END\b(?!.*[;,\t].*\d)", line):
            break
        if line.strip(separator) and (line[0] not in COMMENT_MARKS or _ERROR_CELL.match(line)):
            rows[index] = _cells(line, separator)
    return rows


def _columns(lines: list[str], first: int, separator: str) -> list[Series]:
    """Reads the columns of numbers. One that is mostly text or empty, as notes are, is left out."""
    width = len(_cells(lines[first], separator))
    while first and _is_spoilt_row(_cells(lines[first - 1], separator), width):
        first -= 1
    rows = _rows(lines, first, separator)
    # A row may lack its note, so that the header is wider than the first row.
    counts = sorted({width, *map(len, rows.values())}, reverse=True)
    headers = (_names(lines[:first], separator, count) for count in [*counts, counts[0] + 1])
    names = next(filter(any, headers), [""] * width)
    cells = [cell for row in list(rows.values())[:HEADER_LINES] for cell in row]
    shown_marks = {separator_shown(cell) for cell in cells if _number(cell) is not None}
    marks = "".join(filter(None, shown_marks)) or ".,"
    table = [[_number(cell, marks) for cell in row] for row in rows.values()]
    columns, faults = [], [len(row) > len(names) for row in table]
    for place, name in enumerate(names):
        values = [row[place] if place < len(row) else None for row in table]
        column = Series(name, np.array(values, float))
        if column.kind or column.ports or not name or np.isnan(column.values).mean() < 0.5:
            columns.append(column)
            faults = [fault or value is None for fault, value in zip(faults, values, strict=True)]
    if any(faults):
        index = list(rows)[faults.index(True)]
        raise Invalid(
            f"line {index + 1}, {shown(lines[index])}, is not a row of {len(columns)} numbers like "
            "the others. Correct it, or export the trace again."
        )
    return columns


def _is_spoilt_row(cells: list[str], width: int) -> bool:
    """Tells a row with a faulty cell from the text that comes before a table."""
    is_number = [_number(cell) is not None for cell in cells if cell]
    is_like_a_row = sum(is_number) > width / 2 or (len(is_number) == width and is_number[0])
    return is_like_a_row and not any(map(_kind, cells))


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


def _gigahertz(frequency: Series) -> Real:
    stated = [unit for unit in PER_GHZ if unit in _words(frequency.name)]
    highest = np.nan_to_num(frequency.values).max()
    likely = "ghz" if highest < MOST_GHZ else "mhz" if highest < MOST_MHZ else "hz"
    return frequency.values / PER_GHZ[stated[0] if stated else likely]


def _of_one_port(columns: list[Series]) -> list[Series]:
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


def _reflection(columns: list[Series]) -> Complex:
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


def _magnitude(size: Series) -> Real:
    """Reads a magnitude. LibreVNA's is in dB without saying so, and a return loss has any sign."""
    is_negative = np.median(np.nan_to_num(size.values)) < 0
    if size.kind in ("magnitude", None) and not is_negative:
        return size.values
    sign = -1 if size.kind == "loss" and not is_negative else 1
    return 10 ** (sign * size.values / 20)


def _radians(phase: Series) -> Real:
    return phase.values if _words(phase.name) & {"rad", "radians"} else np.radians(phase.values)


def _of_unnamed(columns: list[Series]) -> Complex:
    """Takes the first two columns for the real and imaginary parts, if they can be those."""
    if len(columns) < 2 or not columns[1].values.any():  # an ENA fills the second with zeros
        raise Invalid(NO_PHASE)
    s11 = columns[0].values + 1j * columns[1].values
    if np.median(abs(np.nan_to_num(s11))) > MOST_REFLECTION:
        raise Invalid(f"does not say what its columns hold. Give it a header such as {EXAMPLE}.")
    return s11
