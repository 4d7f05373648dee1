"""Declares the line feed. `feeds.FeedRules` says what each public function supplies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sweep.model.parameters import PARAMETERS
from sweep.model.quantities.board import ON_BOARD, ORDERED, SIDES, F, of_board
from sweep.model.quantities.groups import (
    AIM,
    AT_FEED,
    DRAWING,
    FED,
    LINE_END,
    OF_LINE,
    PLANNED,
    SURROUNDINGS,
    TOLERANCED_FEED,
    effect_of,
    modes_of,
    names_of,
)
from sweep.model.rules import (
    ABSENT,
    DESIGNED,
    EXISTING,
    GIVEN,
    NEARLY_SQUARE,
    TRUNCATED,
    Group,
    Quantity,
    Renames,
    Rulebook,
    gather,
)
from sweep.physics import effect, modes, outline, sizing
from sweep.physics.board import Board
from sweep.physics.effect import Effect
from sweep.physics.line import circuit, junction, run

MODE_NANOSECONDS = 80
STEPS = {
    "transformer_width": "transformer_width_mm",
    "transformer_length": "transformer_length_mm",
    "width": "line_width_mm",
    "length": "line_length_mm",
}
IN_BOARD: Renames = {**ON_BOARD, "line": gather(run.Line, **STEPS)}
Z0 = {"z0": "impedance"}
GROUND_Y = of_board("ground_y")


def _size(name: str, equation: str) -> Quantity:
    return Quantity(name, PARAMETERS[name].long_name, "mm", f"as given, or {equation}")


WIDTH = _size("transformer_width_mm", "for √(Z0 |Z|), where Z is the patch's at its edge")
LENGTH = _size("transformer_length_mm", "about a quarter wave, trimmed to cancel the reactance")
RUN = _size("line_length_mm", "that of a patch in the middle, unless the transformer needs more")
LINE_WIDTH = Quantity("line_width_mm", "width of the line", "mm", "for the reference impedance")
LOSS = Quantity("line_loss_db", "loss of the line", "dB", "one way: heat and radiation", "min")
OWN = (WIDTH, LENGTH, RUN, LINE_WIDTH, LOSS)


def declare_parts(book: Rulebook) -> None:
    book.constant("_feed_width", 0)
    as_ordered: Renames = {"board": gather(Board, **ORDERED), **Z0}
    book.formula(run.line_width, LINE_WIDTH, rename=as_ordered, cost=30)
    # An existing patch's line is sized for its own resonance, whatever frequency is asked about.
    book.alias("_line_frequency", of="frequency", when=DESIGNED)
    book.alias("_line_frequency", of="_square_f01", when=EXISTING)
    book.formula(run.needed_length, "_needed_length", rename={**ON_BOARD, "f": "_line_frequency"})
    book.formula(run.least_length, "_least_length", rename={"needed": "_needed_length", **GROUND_Y})


def declare_mode(
    book: Rulebook, outputs: Sequence[str], board: Group, length: str, width: str
) -> None:
    inputs: Renames = {"board": board, "length": length, "width": width}
    book.formula(circuit.mode, *outputs, rename=inputs, cost=MODE_NANOSECONDS)


def declare_match(book: Rulebook) -> None:
    """Leaves nothing for x to cancel, since the transformer's length does that."""
    book.alias("_wanted_resistance", of="impedance")
    book.constant("_uncancelled", 0)
    book.formula(circuit.tilt, "_tilt")


def declare_plan(
    book: Rulebook, place: str, bare: str, latest: str, copper: Mapping[str, str]
) -> None:
    sides = {"a": copper["a"], "b": copper["b"]}
    x, y, width = (f"{place}_{name}" for name in ("cosine_x", "cosine_y", "width"))
    book.formula(circuit.cosines, x, y, rename={"bare": modes_of(bare), **sides}, cost=8)
    inputs: Renames = {**ON_BOARD, **Z0, "aim": AIM, "modes": modes_of(latest), "y": y}
    book.formula(circuit.planned_width, width, rename=inputs, when={WIDTH.name: ABSENT}, cost=90)
    book.alias(width, of=WIDTH.name, when={WIDTH.name: GIVEN})


def declare_load(book: Rulebook, bare: str, copper: Mapping[str, str]) -> None:
    """Declares the run of the line, and what the patch's place on the board does to the modes."""
    length, b = f"{bare}_line_length", copper["b"]
    placed = {"b": b, **GROUND_Y}
    if b == SIDES["b"]:
        book.formula(
            run.length_for, RUN, rename=placed | {"needed": "_needed_length"}, when=DESIGNED
        )
        book.formula(
            run.length_for, RUN, rename=placed | {"needed": "_least_length"}, when=EXISTING
        )
        book.alias(length, of=RUN.name)
    else:
        inputs = placed | {"needed": "_needed_length"}
        book.formula(run.length_for, length, rename=inputs, when={RUN.name: ABSENT})
        book.alias(length, of=RUN.name, when={RUN.name: GIVEN})

    grounds = {"middle": GROUND_Y["ground_y"], "near": f"{bare}_near", "far": f"{bare}_far"}
    book.formula(
        run.mirrored_grounds, grounds["near"], grounds["far"], rename=placed | {"length": length}
    )
    patch: Renames = {**ON_BOARD, "bare": modes_of(bare), "a": copper["a"], "b": b}
    for name, side in grounds.items():
        steps = names_of(Effect, f"{bare}_{name}").values()
        book.formula(outline.of_length, *steps, rename={**patch, "ground_y": side}, cost=300)
    effects = {name: effect_of(f"{bare}_{name}") for name in grounds}
    book.formula(outline.off_centre, *names_of(Effect, f"{bare}_offset").values(), rename=effects)


def declare_loaded(
    book: Rulebook, prefix: str, bare: str, place: str, copper: Mapping[str, str]
) -> None:
    inputs: Renames = {
        **ON_BOARD,
        "bare": modes_of(bare),
        "a": copper["a"],
        "b": copper["b"],
        "width": f"{place}_width",
        "length": f"{bare}_line_length",
        "z0": "impedance",
    }
    of_junction, of_line = (names_of(Effect, f"{prefix}_{name}") for name in ("junction", "line"))
    book.formula(junction.effect, *of_junction.values(), rename=inputs, cost=80)
    both = {"first": effect_of(f"{prefix}_junction"), "second": effect_of(f"{bare}_offset")}
    book.formula(effect.total, *of_line.values(), rename=both)
    book.formula(
        effect.changed,
        *names_of(modes.Modes, prefix).values(),
        rename={"modes": modes_of(bare), "effect": effect_of(f"{prefix}_line")},
        cost=15,
    )
    apart = {"f10": f"{prefix}_f10", "f01": f"{prefix}_f01"}
    book.formula(sizing.distance, f"{prefix}_excess", rename=apart)


def declare_position(book: Rulebook, x: Quantity, y: Quantity) -> None:
    x, y = (replace(of, equation="the middle of the lower edge") for of in (x, y))
    for when in (EXISTING, DESIGNED | TRUNCATED):
        book.formula(circuit.position, x, y, rename={"a": SIDES["a"]}, when=when)
    for lacking in (x, y, WIDTH, LENGTH):  # without cuts, no feed on a centre line gives CP
        book.constant(lacking, float("nan"), when=DESIGNED | NEARLY_SQUARE)

    inputs: Renames = {
        **ON_BOARD,
        **F,
        **Z0,
        "modes": modes_of(PLANNED),
        "planned": f"{PLANNED}_width",
        "y": f"{PLANNED}_cosine_y",
    }
    designed = DESIGNED | TRUNCATED
    book.formula(circuit.transformer, WIDTH, LENGTH, rename=inputs, when=designed, cost=120)
    book.alias(WIDTH, of=LINE_WIDTH.name, when=EXISTING)
    book.constant(LENGTH, 0, when=EXISTING | {WIDTH.name: ABSENT})
    book.formula(
        circuit.quarter_wave,
        LENGTH,
        rename={**ON_BOARD, "f": "_line_frequency", "width": WIDTH.name},
        when=EXISTING | {WIDTH.name: GIVEN},
        cost=40,
    )
    book.alias(f"{FED}_width", of=WIDTH.name)


def declare_circuit(book: Rulebook) -> None:
    fed: Renames = {
        **IN_BOARD,
        "drawing": DRAWING,
        "modes": modes_of("_patch"),
        "x": f"{FED}_cosine_x",
        "y": f"{FED}_cosine_y",
    }
    book.formula(circuit.at_feed, *AT_FEED.values(), rename=fed, cost=20)
    resonances = {"f10": "_patch_f10", "f01": "_patch_f01"}
    book.formula(circuit.as_port, *OF_LINE.values(), rename={**IN_BOARD, **resonances}, cost=200)
    book.formula(circuit.loss_db, LOSS, rename={"through": OF_LINE["through"]}, cost=5)
    of_end: Renames = {**IN_BOARD, **SIDES, **Z0, "bare": modes_of("_rectangle")}
    book.formula(junction.end, *LINE_END, rename=of_end, cost=80)
    book.constant("_xc", 0)
    book.constant("_b_per_ghz", 0)


def declare_range(book: Rulebook, in_range: Quantity) -> None:
    book.formula(circuit.in_range, in_range, rename={**IN_BOARD, **SIDES, "f": "_resonance"})


def declare_yield(book: Rulebook) -> None:
    *of_a_probe, width = TOLERANCED_FEED.values()
    for step in of_a_probe:
        book.constant(step, 0)
    book.alias(width, of=WIDTH.name)
    both = {"first": effect_of("_rectangle_outline"), "second": effect_of("_patch_uncut_line")}
    book.formula(effect.total, *SURROUNDINGS.values(), rename=both)
