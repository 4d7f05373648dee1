"""Reads a parameter's value: a scalar, a range, a list of both, or the options of a choice."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import isinf, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common import limits, units
from sweep.common.document import is_list
from sweep.common.errors import Invalid, Key, shown
from sweep.common.text import plain_name
from sweep.config import schema
from sweep.model.parameters import CHOICES, Choice, Parameter
from sweep.model.study import Input

Floats = NDArray[np.float64]

CHECKED_AT_ONCE = 2**16  # values, so that each piece is read from memory once
REACH = Fraction(1, 10**9)  # of a step: a range that ends this near `stop` includes it
SMALLEST = 1e-100  # on a log scale
KEPT_DIGITS = 14


def read(parameter: Parameter, value: Any, implied: str = "") -> Floats:
    """Reads a scalar as an array with no dimension, and anything else with one.

    `implied` is the unit of bare numbers.
    """
    if isinstance(value, Mapping):
        return _range(parameter, schema.validate(schema.Range, value), implied)
    if not is_list(value):
        scalar = value.item() if hasattr(value, "item") else value
        return np.array(float(parameter.read(scalar, implied)))
    _check_length(len(value))
    if is_numeric(value):
        return read_array(parameter, np.array(value), implied)
    return _joined(parameter, value, implied)[0]


def gaps_in_ranges(parameter: Parameter, value: Any, implied: str = "") -> NDArray[np.bool] | None:
    """Says of each gap between an axis's points whether it lies in a range. None if it has none."""
    entries = value if isinstance(value, list | tuple) else [value]
    if not any(isinstance(entry, Mapping) for entry in entries):
        return None
    return _joined(parameter, entries, implied)[1]


def read_options(choice: Choice, value: Any) -> NDArray[np.str_]:
    """Reads one option of a choice as a scalar, or a list of them as an axis."""
    if not is_list(value):
        return np.array(choice.read(value))
    _check_length(len(value))
    options = []
    for number, entry in enumerate(value):
        try:
            options.append(choice.read(entry))
        except Invalid as invalid:
            raise Invalid(str(invalid), number) from None
    return np.array(options)


def _joined(parameter: Parameter, entries: Any, implied: str) -> tuple[Floats, NDArray[np.bool]]:
    """Joins values and ranges into one axis, and says which of its gaps lie in a range.

    Where a range meets its neighbour, they share that point.
    """
    values: list[float] = []
    ranges: list[slice] = []  # of the gaps
    follows_range = False
    for number, entry in enumerate(entries):
        is_range = isinstance(entry, Mapping)
        try:
            if is_range:
                piece = read(parameter, entry, implied).tolist()
            elif isinstance(entry, str) and re.search(r"\d\s+1$", entry):  # 1 would pass for a unit
                raise Invalid(f"{shown(entry)} is two numbers. Put a comma between them.")
            else:
                parts = re.split("[，、]", entry) if isinstance(entry, str) else [entry]
                piece = [float(parameter.read(part, implied)) for part in parts]
        except Invalid as invalid:
            raise Invalid(str(invalid), number, *invalid.path) from None
        if (is_range or follows_range) and values[-1:] == piece[:1]:
            del values[-1]
        if is_range:
            ranges.append(slice(len(values), len(values) + len(piece) - 1))
        values += piece
        follows_range = is_range
        _check_length(len(values))
    gaps = np.zeros(len(values) - 1, bool)
    for span in ranges:
        gaps[span] = True
    return np.array(values), gaps


def read_array(parameter: Parameter, values: NDArray[np.number], implied: str = "") -> Floats:
    """Checks and scales an array of numbers at once.

    A float64 array that needs no scaling is not copied.
    """
    factor = parameter.unit.factor(implied)
    floats = np.ascontiguousarray(values, float)
    if factor != 1:
        floats = floats * float(factor) if factor > 1 else floats / float(1 / factor)
    if zero := parameter.unit.zero(implied):
        floats = np.round(floats + float(zero), KEPT_DIGITS - 3)
    for start in range(0, len(floats), CHECKED_AT_ONCE):
        piece = floats[start : start + CHECKED_AT_ONCE]
        if not (parameter.allows(piece.min()) and parameter.allows(piece.max())):
            index = next(n for n, value in enumerate(piece) if not parameter.allows(value))
            _check_entry(parameter, piece[index], start + index)
    return floats


def _check_entry(parameter: Parameter, value: float, index: int) -> None:
    try:
        parameter.check(value)
    except Invalid as invalid:
        raise Invalid(str(invalid), index) from None


def is_numeric(value: Any) -> bool:
    return getattr(getattr(value, "dtype", None), "kind", "O") in "fiu" and value.ndim == 1


def _end(parameter: Parameter, value: Any, implied: str, key: Key) -> Fraction:
    try:
        end = parameter.read(value, implied)
    except Invalid as invalid:
        raise Invalid(str(invalid), key) from None
    if plain_name(value) in parameter.words or isinf(end):
        raise Invalid(
            f"a range cannot end at {value}. List it after the range: [{{...}}, {value}].", key
        )
    return Fraction(end)


def _check_length(count: int, *path: Key) -> None:
    if count < 1:
        raise Invalid("the list is empty. Give at least one value.", *path)
    if count > limits.AXIS_LENGTH:
        raise Invalid(
            f"this axis would have {Decimal(count):.3g} points, over the limit of "
            f"{limits.AXIS_LENGTH:,}. Use a larger step or fewer points.",
            *path,
        )


def _range(parameter: Parameter, spec: schema.Range, implied: str) -> Floats:
    start = _end(parameter, spec.start, implied, "start")
    stop = _end(parameter, spec.stop, implied, "stop")
    if (spec.num is None) == (spec.step is None):
        raise Invalid("a range takes either `num` or `step`. Give exactly one of them.")
    if spec.num is None:
        step = _step(parameter, spec, implied, stop - start)
        count = int((stop - start) / step + REACH) + 1
        _check_length(count, "step")
        return _even(start, step, count)
    _check_length(spec.num, "num")
    if spec.num == 1 and start != stop:
        raise Invalid("one point cannot hold both start and stop. Use 2 or more.", "num")
    if spec.scale == "linear":
        return _even(start, (stop - start) / max(spec.num - 1, 1), spec.num)
    if float(min(start, stop)) < SMALLEST:
        raise Invalid("a log scale cannot reach 0. Start above it.", "scale")
    values = np.geomspace(float(start), float(stop), spec.num)
    values[1:-1] = tidy(values[1:-1])
    return values


def tidy(values: Floats) -> Floats:
    """Rounds off the noise of arithmetic, so that 0.01 is not 0.010000000000000002."""
    magnitude = np.floor(np.log10(np.maximum(values, SMALLEST)))
    scale = 10.0 ** (KEPT_DIGITS - 1 - magnitude)
    tidied: Floats = np.rint(values * scale) / scale
    return tidied


def _step(parameter: Parameter, spec: schema.Range, implied: str, span: Fraction) -> Fraction:
    if spec.scale == "log":
        raise Invalid("a log scale has no even step. Give `num` instead.", "step")
    try:
        step = Fraction(units.read(spec.step, replace(parameter.unit, zeros={}), implied))
    except Invalid as invalid:
        raise Invalid(str(invalid), "step") from None
    if step == 0 or step < 0 < span:
        raise Invalid("this step never reaches `stop`. Make it larger than 0.", "step")
    return -abs(step) if span < 0 else abs(step)


def _even(start: Fraction, step: Fraction, count: int) -> Floats:
    """Gives even steps, each the float nearest its exact decimal, so that 1.225 passes (12)."""
    scale = lcm(start.denominator, step.denominator)
    first, stride = int(start * scale), int(step * scale)
    if max(scale, abs(first) + abs(stride) * count) < 2**53:
        return (first + stride * np.arange(count, dtype=np.int64)) / scale
    return np.fromiter(((first + stride * n) / scale for n in range(count)), float, count)


def feed_of(given: Mapping[str, Input]) -> Input:
    return given.get("feed", Input(np.array(CHOICES["feed"].default)))


def implied_shape(given: Mapping[str, Input]) -> Input | None:
    """Returns the shape at each point, if a patch is to be designed for a line and has none."""
    feed, shape = feed_of(given), CHOICES["shape"]
    is_line = feed.values == "line"
    if "shape" in given or "a_mm" in given or not np.any(is_line):
        return None
    return Input(np.where(is_line, "truncated", str(shape.default)), feed.dim, shape.long_name)
