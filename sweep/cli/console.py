"""Prints for people: results to standard output, and progress and warnings to standard error."""

import logging
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from textwrap import TextWrapper

from sweep.common.caller import aligned

WIDTH = 100
NARROWEST_CELL = 16  # characters, below which wrapped text is hard to read

_CONTROL = re.compile(r"[\0-\t\v-\x1f\x7f-\x9f]")  # all but the line feed


def _as_text(message: object) -> str:
    """Escapes the control characters in a user's name or key, which a terminal would obey."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(message))


def warn(message: object) -> None:
    print(f"Warning: {_as_text(message)}", file=sys.stderr)


def fail(message: object) -> None:
    print(f"Error: {_as_text(message)}", file=sys.stderr)


class _Log(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


def show_log() -> None:
    logger = logging.getLogger("sweep")
    logger.handlers = [_Log()]
    logger.setLevel(logging.INFO)


def say(*sentences: str) -> None:
    """Prints each, wrapped. No line ends before a unit, or within backticks, which get pasted."""
    for sentence in sentences:
        unbroken = r"`[^`]*`|\d (%|mm|dB|[MG]Hz)"
        whole = re.sub(unbroken, lambda part: part[0].replace(" ", "\0"), sentence)
        indent = " " * (len(sentence) - len(sentence.lstrip()) + 2)
        lines = TextWrapper(WIDTH, "", indent, break_long_words=False, break_on_hyphens=False)
        print(lines.fill(whole).replace("\0", " "))


def table(header: Sequence[str], rows: Sequence[Sequence[str]], width: int | None = None) -> None:
    """Prints a table that fits the terminal, or else `width`. Without either, no row is broken."""
    cells = [[_as_text(cell).replace("\n", " ") for cell in row] for row in (header, *rows) if row]
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else width
    print(*_fitted(cells, width) if width else aligned(cells), sep="\n")


def _fitted(rows: list[list[str]], width: int) -> list[str]:
    """Wraps the long cells, or else sets the table in parts, each led by the first column."""
    for cell_width in range(width, NARROWEST_CELL - 1, -4):
        lines = aligned([line for row in rows for line in _wrapped(row, cell_width)])
        if max(map(len, lines)) <= width:
            return lines
    if len(rows[0]) <= 2:
        return aligned(rows)
    count = len(rows[0]) - 1
    while count > 2 and max(map(len, aligned([row[:count] for row in rows]))) > width:
        count -= 1
    left, right = [row[:count] for row in rows], [[row[0], *row[count:]] for row in rows]
    return [*_fitted(left, width), "", *_fitted(right, width)]


def _wrapped(row: list[str], cell_width: int) -> Iterator[tuple[str, ...]]:
    """Yields the lines of one row. Names and numbers are never broken."""
    wrapper = TextWrapper(cell_width, break_long_words=False, break_on_hyphens=False)
    return zip_longest(*map(wrapper.wrap, row), fillvalue="")


@contextmanager
def progress(label: str) -> Iterator[Callable[[float, float], None]]:
    """Shows progress as a bar on a terminal, and in a log as a line for each tenth."""
    if not sys.stderr.isatty():
        last = -1

        def log(done: float, total: float) -> None:
            nonlocal last
            if (tenth := int(10 * done / total)) != last:
                last = tenth
                print(f"{label}: {100 * done // total:.0f} %", file=sys.stderr, flush=True)

        yield log
        return
    from rich import progress as bars
    from rich.console import Console

    name = bars.TextColumn("{task.description}", markup=False)
    columns = name, bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeRemainingColumn()
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
