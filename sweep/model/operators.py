"""Defines the steps of a user's expression. Each means what it means in NumPy."""

from collections.abc import Callable
from math import nan
from typing import Any

import numpy as np

from sweep.jit import primitives
from sweep.jit.marks import formula


@formula
def add(a: float, b: float) -> float:
    return a + b


@formula
def subtract(a: float, b: float) -> float:
    return a - b


@formula
def multiply(a: float, b: float) -> float:
    return a * b


@formula
def divide(a: float, b: float) -> float:
    return a / b


@formula
def power(a: float, b: float) -> float:
    return np.float64(np.power(a, b))


@formula
def square(a: float) -> float:
    return a * a


@formula
def negative(a: float) -> float:
    return -a


@formula
def less(a: float, b: float) -> bool:
    return a < b


@formula
def less_equal(a: float, b: float) -> bool:
    return a <= b


@formula
def greater(a: float, b: float) -> bool:
    return a > b


@formula
def greater_equal(a: float, b: float) -> bool:
    return a >= b


@formula
def equal(a: float, b: float) -> bool:
    return a == b


@formula
def not_equal(a: float, b: float) -> bool:
    return a != b


@formula
def both(a: bool, b: bool) -> bool:
    return a & b


@formula
def either(a: bool, b: bool) -> bool:
    return a | b


@formula
def opposite(a: bool) -> bool:
    return not a


@formula
def where(condition: bool, a: float, b: float) -> float:
    return a if condition else b


@formula
def minimum(a: float, b: float) -> float:
    return a if a <= b else (b if b < a else nan)


@formula
def maximum(a: float, b: float) -> float:
    return a if a >= b else (b if b > a else nan)


@formula
def absolute(a: float) -> float:
    return abs(a)


@formula
def sqrt(a: float) -> float:
    return primitives.sqrt(a)


@formula
def exp(a: float) -> float:
    return np.float64(np.exp(a))


@formula
def log(a: float) -> float:
    return np.float64(np.log(a))


@formula
def log2(a: float) -> float:
    return np.float64(np.log2(a))


@formula
def log10(a: float) -> float:
    return np.float64(np.log10(a))


@formula
def sin(a: float) -> float:
    return np.float64(np.sin(a))


@formula
def cos(a: float) -> float:
    return np.float64(np.cos(a))


@formula
def tan(a: float) -> float:
    return np.float64(np.tan(a))


@formula
def asin(a: float) -> float:
    return np.float64(np.arcsin(a))


@formula
def acos(a: float) -> float:
    return np.float64(np.arccos(a))


@formula
def atan(a: float) -> float:
    return np.float64(np.arctan(a))


@formula
def tanh(a: float) -> float:
    return np.float64(np.tanh(a))


@formula
def floor(a: float) -> float:
    return np.float64(np.floor(a))


@formula
def ceil(a: float) -> float:
    return np.float64(np.ceil(a))


@formula
def nearest_whole(a: float) -> float:
    return np.float64(np.rint(a))


@formula
def atan2(a: float, b: float) -> float:
    return np.float64(np.arctan2(a, b))


@formula
def hypot(a: float, b: float) -> float:
    return np.float64(np.hypot(a, b))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": absolute,
    "min": minimum,
    "max": maximum,
    "where": where,
    "sqrt": sqrt,
    "exp": exp,
    "log": log,
    "ln": log,
    "log2": log2,
    "log10": log10,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "asin": asin,
    "acos": acos,
    "atan": atan,
    "atan2": atan2,
    "tanh": tanh,
    "hypot": hypot,
    "floor": floor,
    "ceil": ceil,
    "round": nearest_whole,
}
