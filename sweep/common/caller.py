"""Speaks to the caller: reports progress, and names an option as a flag or as a Python argument."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[float, float], None]  # takes how much is done, and how much there is in all

_is_command_line = False


def unwatched(done: float, total: float) -> None:
    """Ignores the progress, for a caller who did not ask for it."""


@contextmanager
def command_line() -> Iterator[None]:
    global _is_command_line
    before, _is_command_line = _is_command_line, True
    try:
        yield
    finally:
        _is_command_line = before


def is_command_line() -> bool:
    return _is_command_line


def either(command: str, python: str) -> str:
    return command if _is_command_line else python


def flag(name: str) -> str:
    """Returns the flag that stands for a keyword: `air_gap` is `--air-gap`."""
    return "--" + name.replace("_", "-")


def argument(name: str) -> str:
    return either("-o" if name == "out" else flag(name), f"`{name}`")


def switch(name: str) -> str:
    """Writes an option that is turned on, as `--overwrite` or as `overwrite=True`."""
    return either(flag(name), f"{name}=True")


def listing(what: str) -> str:
    """Writes the command or the call that lists the quantities, parameters or laminates."""
    return either(f"`sweep list {what}`", f"sweep.{what}()")
