"""Evaluates fitted polynomials in several variables, for use in formulas.

Written out as Python, some hundred terms would take numba many seconds to compile, and a loop over
them would not vectorize. Here they go straight to the compiler as one chain of multiplications.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from sweep.jit.marks import primitive
from sweep.jit.native import DOUBLE, function_of_floats, multiply_add

# A number, or the factors of 1, x, x² and so on, which are polynomials in the variables after x.
Nested = float | tuple["Nested", ...]


def horner_form(letters: str, terms: Mapping[str, float]) -> Nested:
    """Arranges a polynomial's terms for Horner's rule.

    Each letter names a variable. The term "xxy" is x²y, and "" is 1.

    Put the variables that change most often first: evaluations that differ only in those share the
    rest of the work.
    """
    if not any(terms):
        return float(terms.get("", 0.0))
    if not letters:
        raise ValueError(f"The terms {sorted(terms)} have letters that name no variable.")
    first = letters[0]
    degree = max(term.count(first) for term in terms)
    factors: list[dict[str, float]] = [{} for _ in range(degree + 1)]
    for term, coefficient in terms.items():
        factor, rest = factors[term.count(first)], term.replace(first, "")
        factor[rest] = factor.get(rest, 0.0) + coefficient
    return tuple(horner_form(letters[1:], factor) for factor in factors)


def _emit_horner(builder: Any, variables: Sequence[Any], nested: Any) -> Any:
    """Emits Horner's rule. `nested` holds LLVM's values in the place of numbers."""
    if not isinstance(nested, tuple):
        return nested
    *lower, total = (_emit_horner(builder, variables[1:], part) for part in nested)
    for factor in reversed(lower):
        total = multiply_add(builder, total, variables[0], factor)
    return total


def _constants(nested: Nested) -> Any:
    return tuple(map(_constants, nested)) if isinstance(nested, tuple) else DOUBLE(nested)


@cache
def _native_multivariate(variables: int, nested: Nested) -> Callable[..., float]:
    return function_of_floats(
        variables, lambda builder, point: _emit_horner(builder, point, _constants(nested))
    )


@primitive("float64", _emit_horner)
def multivariate(point: tuple[float, ...], nested: Nested) -> float:
    """Evaluates the polynomial that `horner_form` arranged, at a float for each of its letters."""
    return np.float64(_native_multivariate(len(point), nested)(*point))
