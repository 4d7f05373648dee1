"""Prints for people: results to standard output, and progress and warnings to standard error."""

import logging
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from sweep.common.wording import aligned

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


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    cells = [[_as_text(cell).replace("\n", " ") for cell in row] for row in (header, *rows) if row]
    for line in aligned(cells):
        print(line)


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
