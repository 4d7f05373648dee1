"""Defines the engine's own formulas."""

from math import nan

import numpy as np

from sweep.engine.grid import Array
from sweep.jit.elementary import larger
from sweep.jit.marks import formula, routine
from sweep.jit.primitives import bits_of

# A key is an integer that sorts as a float does. The compiler can vectorize the least of many
# integers, but not of floats, which may be NaN.
NO_KEY = 2**63 - 1  # of NaN, and after every other
_MAGNITUDE = 2**63 - 1  # all the bits of a float but its sign
_SIGN_SHIFT = 63


@formula
def within(value: float, low: float, high: float) -> bool:
    return (low <= value) & (value <= high)


@formula
def is_number(value: float) -> bool:
    return value == value  # only NaN differs from itself, and this test vectorizes


@formula
def as_number(mask: bool) -> float:
    return 1.0 if mask else 0.0


@formula
def worse_miss(so_far: float, value: float, low: float, high: float, scale: float) -> float:
    """Gives the larger of `so_far` and how far `value` lies outside its range, over `scale`."""
    miss = (low - value if value < low else (0.0 if value <= high else value - high)) / scale
    return larger(miss, so_far) if is_number(so_far) else nan


@formula
def key_of(value: float, sign: float) -> int:
    """Gives the key of sign × value. Read as integers, negative floats run backwards."""
    bits = bits_of(sign * value + 0.0)  # adding zero makes −0 into 0
    key = bits ^ ((bits >> _SIGN_SHIFT) & _MAGNITUDE)
    return key if is_number(value) else NO_KEY


def keys_of(values: Array, sign: Array) -> Array:
    """Does what `key_of` does, for arrays."""
    return np.where(np.isnan(values), NO_KEY, _mirrored(np.asarray(sign * values + 0.0)))


def values_of(keys: Array, sign: float) -> Array:
    """Undoes `keys_of`."""
    with np.errstate(invalid="ignore"):
        return np.where(keys == NO_KEY, np.nan, sign * _mirrored(keys).view(float) + 0.0)


def _mirrored(numbers: Array) -> Array:
    bits = numbers.view(np.int64)
    return np.asarray(bits ^ ((bits >> _SIGN_SHIFT) & _MAGNITUDE))


@formula
def narrowed(axis: Array, start: int, stop: int, low: float, high: float) -> tuple[int, int]:
    """Finds the part of axis[start:stop] from `low` to `high`, as a new start and stop.

    The axis rises. The part is flatnonzero(within(axis[start:stop], low, high)) + start.
    """
    if start >= stop or not low <= high:
        return start, start
    first, last = axis[start], axis[stop - 1]
    if last < low or high < first:
        return start, start
    new_start = _search(axis, start, stop, low, False) if first < low else start
    new_stop = _search(axis, start, stop, high, True) if high < last else stop
    return new_start, new_stop


@formula
def _search(axis: Array, start: int, stop: int, bound: float, is_right: bool) -> int:
    """Does np.searchsorted, for a bound between the ends of axis[start:stop], which differ."""
    first, last = axis[start], axis[stop - 1]
    steps = (bound - first) * ((stop - 1 - start) / (last - first))
    if 0 <= steps < stop - 1 - start:  # on an even axis, this guess is right
        guess = start + int(steps)
        if axis[guess] < bound < axis[guess + 1]:
            return guess + 1
    while start < stop:
        middle = (start + stop) >> 1
        value = axis[middle]
        if value < bound or (is_right and value == bound):
            start = middle + 1
        else:
            stop = middle
    return start


@formula
def length(start: int, stop: int) -> int:
    return stop - start


@formula
def is_ahead(key: int, place: int, other_key: int, other_place: int) -> bool:
    return key < other_key or (key == other_key and place < other_place)


@routine
def enter(key: int, place: int, keys: Array, places: Array, first: int, last: int) -> None:
    """Puts a point that is ahead of the slot `last` in its order among the slots from `first`."""
    slot = last
    while slot > first and is_ahead(key, place, keys[slot - 1], places[slot - 1]):
        keys[slot], places[slot] = keys[slot - 1], places[slot - 1]
        slot -= 1
    keys[slot], places[slot] = key, place
