"""Declares the board as it is ordered, and as it works.

`ORDERED` names the parameter that gives each field of the board that is bought and drawn. The
formulas take the board as it works, whose fields are the steps `_board_<field>`, at the temperature
of its use.
"""

from dataclasses import replace
from math import nan

from sweep.model.parameters import CHOICES, THERMAL
from sweep.model.rules import (
    ABSENT,
    DESIGNED,
    EXISTING,
    GIVEN,
    NEARLY_SQUARE,
    TRUNCATED,
    Quantity,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import cavity, modes, temperature
from sweep.physics.board import Board
from sweep.physics.fullwave_variables import Stack

ORDERED = {field: field for field in Board._fields} | {"ground_x": "ground"}
STEPS = {field: f"_board_{field}" for field in Board._fields}
BOARD = gather(Board, **STEPS)
TURNED_BOARD = gather(
    Board, **STEPS | {"ground_x": STEPS["ground_y"], "ground_y": STEPS["ground_x"]}
)

RATES = {field: f"_rate_of_{field}" for field in temperature.Rates._fields}

ON_BOARD: Renames = {"board": BOARD}
F = {"f": "frequency"}
SIDES = {"a": "a_mm", "b": "b_mm"}
COPPER = SIDES | {"cut": "cut_mm"}
LAYER = {"eps_r": "_layer_eps_r", "t": "_layer_t"}


def of_board(*fields: str) -> dict[str, str]:
    """Names the inputs of a formula that takes only these fields of the board."""
    return {field: STEPS[field] for field in fields}


def declare(book: Rulebook) -> None:
    _in_other_words(book)
    _in_use(book)
    _one_layer(book)
    _ground(book)
    _cut_corners(book)


def _in_other_words(book: Rulebook) -> None:
    book.formula(cavity.frequency, Quantity("frequency", "frequency", "GHz", "c/λ0"))
    book.formula(
        cavity.electrical_thickness, Quantity("h_over_lambda0", "thickness h/λ0", "1", "h f/c")
    )
    book.formula(
        cavity.thickness,
        Quantity("thickness", "thickness h", "mm", "(h/λ0) c/f"),
        rename={"t": "h_over_lambda0"},
    )


def _in_use(book: Rulebook) -> None:
    for field, step in STEPS.items():
        always = {"temperature": ABSENT} if field in RATES else {}
        book.alias(step, of=ORDERED[field], when=always)
    heated = book.only({"temperature": GIVEN})
    heated.formula(temperature.above_room, "_kelvins")
    for field, rate in RATES.items():
        inputs = {"value": field, "rate": rate, "kelvins": "_kelvins"}
        has_gap = {"air_gap": GIVEN} if field == "air_gap" else {}
        heated.formula(temperature.changed, STEPS[field], rename=inputs, when=has_gap)
    heated.alias(STEPS["air_gap"], of="air_gap", when={"air_gap": ABSENT})

    figures = dict(zip(("of_eps_r", "in_plane", "in_z"), (f"_{n}" for n in THERMAL), strict=True))
    for name in THERMAL:
        book.alias(f"_{name}", of=name, when={name: GIVEN})
        book.constant(f"_{name}", nan, when={name: ABSENT})
    book.formula(temperature.rates, *RATES.values(), rename=figures | {"spacers": "_spacer_rate"})
    # Standard supports are placed for the board in use, so their rate cannot wait for their place.
    absent: dict[str, str] = {}
    for name in ("spacer_eps_r", "spacer_x_mm", "spacer_y_mm"):
        book.formula(temperature.of_spacers, "_spacer_rate", when=absent | {name: GIVEN})
        absent[name] = ABSENT
    book.formula(temperature.of_usual_spacers, "_spacer_rate", when=absent)


def _one_layer(book: Rulebook) -> None:
    """Declares the stack as one layer, which is all that the closed forms know."""
    layer = {
        "_layer_eps_r": STEPS["eps_r"],
        "_layer_h": STEPS["thickness"],
        "_layer_t": "h_over_lambda0",
    }
    book.formula(
        cavity.one_layer,
        *layer,
        rename=of_board("eps_r", "thickness", "air_gap"),
        when={"air_gap": GIVEN},
    )
    for name, of_the_board in layer.items():
        book.alias(name, of=of_the_board, when={"air_gap": ABSENT})


def _ground(book: Rulebook) -> None:
    ground = Quantity("ground", "side of the ground", "mm", "as given, or one wavelength", "min")
    book.formula(cavity.wavelength, ground, when=DESIGNED)
    along_y = Quantity(
        "ground_y", "side of the ground along y", "mm", "as given, or `ground`", "min"
    )
    book.alias(replace(along_y, is_lacking=True), of="ground")
    stack = gather(Stack, mask="solder_mask", mask_eps_r="solder_mask_eps_r")
    book.formula(modes.mean_side, "_mean_side", rename=SIDES)
    book.formula(
        modes.own_wavelength,
        ground,
        rename={**SIDES, "stack": stack, "side": "_mean_side"},
        when=EXISTING,
        cost=20,
    )


def _cut_corners(book: Rulebook) -> None:
    options = (*CHOICES["cut_corners"].options, "none")
    corners = Quantity(
        "cut_corners", "corners that are cut", "1", "as given, or for the hand", labels=options
    )
    for index, hand in enumerate(CHOICES["hand"].options):  # each with the feed below the centre
        book.constant(corners, index, when=TRUNCATED | {"hand": hand})
    book.constant(replace(corners, is_lacking=True), options.index("none"), when=NEARLY_SQUARE)
    book.alias("_is_upper_left", of="cut_corners", when=TRUNCATED)
    book.constant("_is_upper_left", 0, when=NEARLY_SQUARE)
