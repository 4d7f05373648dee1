"""Fits a polynomial in many variables by least squares, and picks its few terms."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.physics import fitted

Array = NDArray[Any]

MOST_DEGREE = 9
LEAST_NEW = 1e-5  # a column that the others all but span is not worth a huge coefficient
EVENING_ROUNDS = 6


def sparse_fit(
    variables: Mapping[str, Array],
    values: Array,
    weights: Array,
    count: int,
    is_allowed: Callable[[str], bool],
) -> dict[str, float]:
    """Returns `count` terms and coefficients. Each variable has a letter, and "xxy" is x²y."""
    order = "".join(variables)

    def column(term: str) -> Array:
        return np.asarray(np.prod([weights, *(variables[letter] for letter in term)], axis=0))

    def multiples(term: str) -> list[str]:
        """Multiplies a term by one or two letters, as one letter alone may be of no use."""
        factors = [first + second for first in order for second in ("", *order)]
        terms = {"".join(sorted(term + factor, key=order.index)) for factor in factors}
        return sorted(term for term in terms if len(term) <= MOST_DEGREE and is_allowed(term))

    terms = _choose(column, multiples, values * weights, count)
    coefficients = _evened(np.transpose([column(term) for term in terms]), values * weights)
    return dict(zip(terms, coefficients.tolist(), strict=True))


def _choose(
    column: Callable[[str], Array], multiples: Callable[[str], list[str]], target: Array, count: int
) -> list[str]:
    """Adds terms one by one: of the multiples of those so far, the one that removes most error."""
    chosen: list[int] = []
    candidates = [""]
    basis = np.empty((0, len(target)))  # orthonormal; it spans the chosen columns
    columns = column("")[None]
    whole = np.sum(columns**2, axis=1)
    unspanned = whole.copy()  # the squared length of each column outside the basis
    residual = target
    while len(chosen) < count:
        gain = (columns @ residual) ** 2 / np.maximum(unspanned, LEAST_NEW * whole)
        gain[chosen] = -1
        best = int(np.argmax(gain))
        chosen.append(best)
        direction = columns[best] - basis @ columns[best] @ basis
        direction -= basis @ direction @ basis  # once more, for what rounding left
        direction /= np.linalg.norm(direction)
        basis = np.vstack([basis, direction])
        residual = residual - (residual @ direction) * direction
        unspanned -= (columns @ direction) ** 2

        if new := [term for term in multiples(candidates[best]) if term not in candidates]:
            added = np.array([column(term) for term in new])
            lengths = np.sum(added**2, axis=1)
            candidates += new
            columns, whole = np.vstack([columns, added]), np.append(whole, lengths)
            unspanned = np.append(unspanned, lengths - np.sum((added @ basis.T) ** 2, axis=1))
    return [candidates[index] for index in chosen]


def _evened(matrix: Array, target: Array) -> Array:
    """Solves least squares, reweighted towards the fourth power, as the worst case matters most."""
    emphasis = np.ones(len(target))
    for _ in range(EVENING_ROUNDS):
        coefficients = np.linalg.lstsq(matrix * emphasis[:, None], target * emphasis)[0]
        error = np.abs(matrix @ coefficients - target)
        emphasis = np.sqrt(emphasis * (1 + error / error.mean()))
    return np.asarray(coefficients)


def store(polynomials: Mapping[str, Mapping[str, float]]) -> None:
    """Puts these polynomials into sweep/physics/fitted.json, and keeps its others."""
    stored = json.loads(fitted.FILE.read_text("utf-8"))
    for name, terms in polynomials.items():
        stored[name] = {term: float(f"{terms[term]:.7g}") for term in sorted(terms)}
    lines = [f"{json.dumps(name)}: {json.dumps(terms)}" for name, terms in stored.items()]
    fitted.FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
