"""Offers each polynomial of fitted.json by its name. The scripts in calibration/ write that file.

A polynomial maps each term to its coefficient, as `jit.primitives.Fit` takes them.
"""

import json
from pathlib import Path

FILE = Path(__file__).with_suffix(".json")
_POLYNOMIALS: dict[str, dict[str, float]] = json.loads(FILE.read_text("utf-8"))


def __getattr__(name: str) -> dict[str, float]:
    if name not in _POLYNOMIALS:
        raise AttributeError(name)
    return _POLYNOMIALS[name]
