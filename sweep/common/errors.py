"""Defines the errors and the warning, and the wording that their messages share."""

import difflib
import errno
import inspect
import warnings
from collections.abc import Iterable
from typing import Self

Key = str | int  # one step of a path into a config


class ConfigError(ValueError):
    """Reports bad input, with its place and its remedy. The command exits with status 2."""

    @classmethod
    def needs_extra(cls, what: str, extra: str) -> Self:
        return cls(
            f"{what} needs an optional part of cp-patch-sweep. "
            f'Install it from the project\'s folder with: pip install ".[{extra}]"'
        )


class Invalid(ValueError):
    """Reports a cause and a remedy from code that does not know the place. `path` leads deeper."""

    def __init__(self, message: str, *path: Key) -> None:
        super().__init__(message)
        self.path = path


class RunError(RuntimeError):
    """Reports good input that could not be carried out. The command exits with status 1."""


class SweepWarning(UserWarning):
    """Warns of a result that may not mean what its user expects."""


def warn(message: str) -> None:
    """Issues a `SweepWarning` that points at the caller's own line, however deep it arises."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "sweep":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SweepWarning, stacklevel=level)


def explained(error: Exception) -> str:
    """Returns the message of a failure, with a remedy where the system's own has none."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "The disk is full. Free some space, or write to another disk."
    return str(error) or type(error).__name__


def shown(value: object, width: int = 60) -> str:
    """Quotes a user's value for a message, shortened and with control characters escaped."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    return repr(text if len(text) <= width else text[: width - 1] + "…")


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word[:80].lower(), by_lower_case, 1, cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """Returns a "did you mean", or failing that `otherwise`, or failing that the choices."""
    known = list(known)
    if match := nearest(word, known):
        return f"Did you mean '{match}'?"
    return otherwise or f"Choose from: {', '.join(known) or 'none'}."
