"""Where the models were checked."""

from collections.abc import Callable

from sweep.model.conditions import DESIGNED, EXISTING
from sweep.model.quantities.board import F
from sweep.model.quantities.copper import COPPER
from sweep.model.quantities.criteria import LAYER
from sweep.model.rules import Quantity, Rulebook, flag
from sweep.physics import cavity, modes, paper


def _in_range(equation: str) -> Quantity:
    return flag("in_model_range", "model was checked here", equation)


def declare(book: Rulebook) -> None:
    for when in (DESIGNED | {"q_model": "fullwave"}, EXISTING):
        book.formula(
            modes.in_range,
            _in_range("the board, ground, probe, hole, b/a and cut; see the method"),
            rename=COPPER | {"f": "_resonance", "hole_area": "_hole_area", "has_gap": "_has_gap"},
            when=when,
            cost=5,
        )
    ranges: dict[str, tuple[Callable[..., bool], str]] = {
        "paper": (paper.in_range, "εr ≤ 12, 0.004 ≤ h/λ0 ≤ 0.05, tan δ ≤ 0.002"),
        "jackson": (cavity.in_range, cavity.RANGE),
    }
    substrate = Quantity("_substrate_in_range", is_flag=True)
    for model, (function, equation) in ranges.items():
        chosen = DESIGNED | {"q_model": model}
        book.formula(function, substrate, rename=LAYER, when=chosen)
        book.alias(_in_range(equation), of=substrate.name, when=chosen | {"build": "bare"})
        book.formula(
            cavity.in_range_as_built,
            _in_range(f"{equation}; no air gap, and a ground of {cavity.LEAST_GROUND} λ0 or more"),
            rename=F | {"is_substrate": substrate.name},
            when=chosen | {"build": "described"},
        )
