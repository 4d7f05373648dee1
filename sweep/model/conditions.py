"""Defines the conditions that a rule's `when` can ask about, and finds their states in a sweep.

Each choice is a condition, whose state is the option taken. Each parameter is one too: it is
`given`, `absent`, or left to be chosen for the `best` match.

A choice that is an axis or a column has no single state. The wiring then applies the rules of each
of its options, and selects among their results point by point.
"""

from collections.abc import Mapping
from math import prod

from sweep.model.parameters import BUILD, CHOICES, PARAMETERS
from sweep.model.study import Input, Settings

GIVEN, ABSENT, BEST = "given", "absent", "best"

CONDITIONS: dict[str, tuple[str, ...]] = {
    **{name: (*choice.options, ABSENT) for name, choice in CHOICES.items()},
    **dict.fromkeys(PARAMETERS, (GIVEN, ABSENT, BEST)),
    "build": ("described", "bare"),  # whether any of BUILD is given
    "many": ("boards", "x"),  # of which the sweep has so many that they should share the work
}
MAY_VARY = tuple(name for name, choice in CHOICES.items() if not choice.is_top_level)
FEW_X = 32  # values; a longer axis is quicker to search
MANY_BOARDS = 2**14

DESIGNED = {"a_mm": ABSENT}
EXISTING = {"a_mm": GIVEN}
NEARLY_SQUARE = {"shape": "nearly_square"}
TRUNCATED = {"shape": "truncated"}
SQUARE_GROUND = {"ground_y": ABSENT}
RECTANGULAR_GROUND = {"ground_y": GIVEN}


def states_of(inputs: Mapping[str, Input], settings: Settings) -> dict[str, str]:
    """Gives the state of each condition, and leaves out the choices that vary."""
    states = {name: GIVEN if name in inputs else ABSENT for name in PARAMETERS}
    states |= dict.fromkeys(settings.optimized, BEST)
    for name, choice in CHOICES.items():
        if choice.is_top_level:
            states[name] = getattr(settings, name)
        elif name not in inputs:
            states[name] = choice.default or ABSENT
        elif inputs[name].dim is None:
            states[name] = str(inputs[name].values)
    if "cut_mm" in inputs and "shape" not in inputs:
        states["shape"] = "truncated"
    states["build"] = "described" if inputs.keys() & BUILD else "bare"
    states["many"] = "boards" if _has_few_x_for_many_boards(inputs) else "x"
    return states


def _has_few_x_for_many_boards(inputs: Mapping[str, Input]) -> bool:
    sizes = {given.dim: given.values.size for given in inputs.values() if given.dim}
    of_criterion = {inputs[n].dim for n in ("x", "vswr", "split_factor") if n in inputs}
    boards = prod(size for dim, size in sizes.items() if dim not in of_criterion)
    return "x" in inputs and inputs["x"].values.size <= FEW_X and boards >= MANY_BOARDS
