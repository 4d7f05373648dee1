"""Describes a least-squares problem for one of the model's fitted polynomials."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

Polynomial = dict[str, float]  # each variable has a letter, and the term "xxy" is x²y


class Regression(NamedTuple):
    """States that `values` = `factor` × a polynomial in `variables`, to within about `scale`."""

    variables: Mapping[str, np.ndarray]
    factor: np.ndarray
    values: np.ndarray
    scale: np.ndarray | float = 1.0

    def columns(self, terms: Iterable[str]) -> np.ndarray:
        products = [[self.factor, *(self.variables[letter] for letter in term)] for term in terms]
        return np.transpose([np.prod(factors, axis=0) for factors in products])

    def errors(self, polynomial: Polynomial) -> np.ndarray:
        return self.columns(polynomial) @ list(polynomial.values()) - self.values

    def rows(self, chosen: np.ndarray) -> "Regression":
        variables = {letter: values[chosen] for letter, values in self.variables.items()}
        scale = np.broadcast_to(self.scale, self.values.shape)
        return Regression(variables, self.factor[chosen], self.values[chosen], scale[chosen])

    def solve(self, terms: tuple[str, ...]) -> Polynomial:
        weights = 1 / np.broadcast_to(self.scale, self.values.shape)
        found = np.linalg.lstsq(self.columns(terms) * weights[:, None], self.values * weights)[0]
        return dict(zip(terms, found, strict=True))


def by_letter(letters: str, points: Iterable[tuple[float, ...]]) -> dict[str, np.ndarray]:
    return dict(zip(letters, np.transpose(list(points)), strict=True))
