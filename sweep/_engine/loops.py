"""The engine's own compiled pieces: ranges, masks and counts."""

from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._physics.elementary import formula, larger, routine

Flat = NDArray[Any]
SHORT = 16  # a loop below this length is not worth starting


@formula
def within(value: float, low: float, high: float) -> bool:
    return (low <= value) & (value <= high)


@formula
def both(first: bool, second: bool) -> bool:
    return first & second


@formula
def is_number(value: float) -> bool:
    return value == value


@formula
def as_number(flag: bool) -> float:
    return 1.0 if flag else 0.0


@formula
def number_where(value: float, keep: bool) -> float:
    return value if keep else nan


@formula
def count_where(count: int, keep: bool) -> int:
    return count if keep else 0


@formula
def worse_miss(so_far: float, value: float, low: float, high: float, scale: float) -> float:
    """The larger of `so_far` and how far `value` lies outside its range, over `scale`."""
    miss = (low - value if value < low else (0.0 if value <= high else value - high)) / scale
    return larger(miss, so_far) if so_far == so_far else nan


@formula
def _points_below(axis: Flat, bound: float, inclusive: bool) -> int:
    last = len(axis) - 1
    if bound < axis[0]:
        return 0
    if bound > axis[last]:
        return last + 1
    if axis[0] < bound < axis[last]:  # on an even axis the first guess is right
        guess = min(int((bound - axis[0]) * (last / (axis[last] - axis[0]))), last - 1)
        if axis[guess] < bound < axis[guess + 1]:
            return guess + 1
    low, high = 0, last + 1
    while low < high:
        middle = (low + high) >> 1
        if axis[middle] < bound or (inclusive and axis[middle] == bound):
            low = middle + 1
        else:
            high = middle
    return low


@routine
def count_within(axis: Flat, low: Flat, high: Flat, counts: Flat) -> None:
    """For each range, how many points of the sorted `axis` it holds."""
    for i in range(len(counts)):
        if not low[i] <= high[i]:
            counts[i] = 0
        elif i and low[i] == low[i - 1] and high[i] == high[i - 1]:
            counts[i] = counts[i - 1]
        else:
            counts[i] = _points_below(axis, high[i], True) - _points_below(axis, low[i], False)


@routine
def mask_within(axis: Flat, low: Flat, high: Flat, inner: Flat, mask: Flat) -> None:
    """mask[o, j, i] = low[o, i] ≤ axis[j] ≤ high[o, i], with a long loop innermost."""
    n, m = len(axis), inner[0]
    outer = len(low) // m
    if m >= SHORT:
        for o in range(outer):
            lows, highs = low[o * m : (o + 1) * m], high[o * m : (o + 1) * m]
            for j in range(n):
                value, row = axis[j], mask[(o * n + j) * m : (o * n + j + 1) * m]
                for i in range(m):
                    row[i] = within(value, lows[i], highs[i])
    elif m == 1 and n >= SHORT:
        for o in range(outer):
            least, most, row = low[o], high[o], mask[o * n : (o + 1) * n]
            if least <= most:
                for j in range(n):
                    row[j] = within(axis[j], least, most)
            else:
                for j in range(n):
                    row[j] = False
    else:
        cube, lows, highs = mask.reshape(outer, n, m), low.reshape(outer, m), high.reshape(outer, m)
        run = max(SHORT, 8192 // (n * m))  # keeps the strided writes in the first cache
        for start in range(0, outer, run):
            for j in range(n):
                for i in range(m):
                    value = axis[j]
                    for o in range(np.uint64(start), np.uint64(min(start + run, outer))):
                        cube[o, j, i] = within(value, lows[o, i], highs[o, i])


@routine
def count_rows(flags: Flat, counts: Flat) -> None:
    """The number of ones in each of len(counts) equal rows of bytes."""
    n = len(flags) // len(counts)
    for o in range(len(counts)):
        row, count = flags[o * n : (o + 1) * n], np.uint32(0)
        for j in range(n):
            count = np.uint32(count + row[j])
        counts[o] = count
