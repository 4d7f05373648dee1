"""Reads a long, clean CSV table quickly: pandas cuts the rows and reads the plain decimals.

It gives exactly the numbers that reading cell by cell gives, or it gives up. Every message about a
table that is not clean therefore comes from the slow way.
"""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from importlib.metadata import version
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common import units
from sweep.engine.execute import cores

PIECE = 2**21  # characters that a thread reads at a time
WIDEST = 32  # bytes of a cell that is read as bytes, which is far quicker than as a string

_PLAIN = {".": re.compile(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?"), ",": re.compile(r"[-+]?\d+(,\d+)?")}
# Since 3.1, pandas rounds every decimal correctly without being asked.
_VERSION = tuple(map(int, re.findall(r"\d+", version("pandas"))[:2]))
_EXACTLY = {"float_precision": "round_trip"} if _VERSION < (3, 1) else {}


@dataclass
class Decimals:
    """Holds a column of plain decimals in its parameter's unit. Its text is read on demand."""

    values: NDArray[np.float64]
    mark: str
    read_text: Callable[[], list[str]]

    @cached_property
    def text(self) -> list[str]:
        return self.read_text()

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[str]:
        return iter(self.text)


def columns(
    text: str, separator: str, skipped: int, first: Sequence[str], powers: dict[int, int | None]
) -> list[Any] | None:
    """Returns the columns under the `skipped` rows, or None if the table is not clean.

    `first` is their first row. `powers` has an entry for each column that names something: the
    power of ten that takes its bare numbers to its parameter's unit, or None if none does.
    """
    shows_comma = any(units.separator_shown(first[n]) == "," for n in powers)
    mark, other_mark = (",", ".") if shows_comma and separator != "," else (".", ",")
    plain = {
        n: power
        for n, power in powers.items()
        if power is not None and _PLAIN[mark].fullmatch(first[n])
    }
    # A comment, an empty row or a repeated header is noticed because it is not a number.
    if not plain or not separator.isascii():
        return None
    types: dict[int, Any] = {
        n: float if plain.get(n) == 0 else f"S{WIDEST}" for n in range(len(first))
    }
    types |= dict.fromkeys(powers.keys() - plain, object)  # such as laminates, which repeat
    read = partial(_read, text, skipped, sep=separator, decimal=mark)

    def read_text(n: int) -> list[str]:
        pieces = read(lambda _, cells: cells, dtype=object, usecols=[n])[n]
        return list(chain.from_iterable(pieces))

    def converted(n: int, cells: NDArray[Any]) -> Any:
        if n in plain:
            return _scaled(cells, plain[n], mark)
        return cells if n in powers else _texts(cells)

    import pandas as pd  # which is slow to import

    found: list[Any] = []
    try:
        table = read(converted, dtype=types)
        for n in range(len(first)):
            pieces = table[n]
            if n in plain:
                found.append(Decimals(np.concatenate(pieces), mark, partial(read_text, n)))
            elif n in powers:
                found.append(pd.Categorical.from_codes(*pd.factorize(np.concatenate(pieces))))
                if other_mark in "".join(found[n].categories):
                    return None
            else:
                found.append(list(chain.from_iterable(pieces)) if all(pieces) else read_text(n))
    except (ValueError, KeyError):
        return None
    return found


def floats(lines: bytes, mark: str = ".") -> NDArray[np.float64]:
    """Reads one decimal from each line, or raises ValueError."""
    frame = _frame(lines, sep="\x1f", decimal=mark, dtype=float, skip_blank_lines=False)
    values: NDArray[np.float64] = frame[0].to_numpy()
    return values


def _frame(data: bytes, **options: Any) -> Any:
    import pandas as pd  # which is slow to import

    exact = {"header": None, "na_filter": False, "skipinitialspace": True, **_EXACTLY}
    return pd.read_csv(io.BytesIO(data), **exact, **options)


def _read(
    text: str, skipped: int, convert: Callable[[int, NDArray[Any]], Any], **options: Any
) -> dict[int, list[Any]]:
    """Returns the pieces of each column, by its number. The cores share the pieces among them."""

    def read_piece(piece: slice) -> dict[int, Any]:
        frame = _frame(text[piece].encode(), skiprows=0 if piece.start else skipped, **options)
        return {n: convert(n, frame[n].to_numpy()) for n in frame}

    # An older pandas takes the GIL for each exact number, so its threads would only queue.
    with ThreadPoolExecutor(1 if _EXACTLY else cores()) as pool:
        pieces = list(pool.map(read_piece, _pieces(text)))
    if len(set(map(len, pieces))) > 1:
        raise ValueError("the rows differ in length")
    return {n: [piece[n] for piece in pieces] for n in pieces[0]}


def _pieces(text: str) -> Iterator[slice]:
    """Cuts the text between rows. A table with quotes stays whole, as a line may end in them."""
    size = len(text) if '"' in text else PIECE
    start = 0
    while stop := text.find("\n", start + size, -size // 2) + 1:  # the last is not left empty
        yield slice(start, stop)
        start = stop
    yield slice(start, None)


def _lines(column: NDArray[Any], ending: str = "") -> bytes:
    """Puts each cell and the ending on a line, or gives nothing if a cell was too wide to read."""
    cells = column.astype(f"S{WIDEST}", copy=False)
    longest = max(np.strings.str_len(cells).max(), 1)
    if longest == WIDEST:
        return b""
    padded = np.strings.add(cells.astype(f"S{longest}"), f"{ending}\n".encode())
    return padded.tobytes().translate(None, b"\0")


def _texts(column: NDArray[Any]) -> list[str]:
    """Decodes the cells, or gives nothing if one is too wide or has several lines."""
    *cells, _ = _lines(column).decode().split("\n")
    return cells if len(cells) == len(column) else []


def _scaled(column: NDArray[Any], power: int, mark: str) -> NDArray[np.float64]:
    """Scales by writing an exponent: 1614.4e-3 is the float nearest 1.6144; 1614.4/1000 is not."""
    values = floats(_lines(column, f"e{power}"), mark) if power else column
    if len(values) != len(column) or not np.isfinite(values).all():
        raise ValueError("a cell is not a plain decimal")
    return values
