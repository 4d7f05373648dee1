"""The board under the patch, with the parameters that follow from others."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from sweep.model.conditions import ABSENT, BEST, DESIGNED, EXISTING, GIVEN, NEARLY_SQUARE, TRUNCATED
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.rules import Group, Quantity, Renames, Rulebook, gather
from sweep.physics import cavity, modes
from sweep.physics.fullwave_variables import Stack
from sweep.physics.probe import feedthrough, holes, port

F = {"f": "frequency"}
SIDES = {"a": "a_mm", "b": "b_mm"}
# What `modes.mode` gives along each side, and what is the same for every rectangle.
ALONG_A = ("f10", "q10", "edge10", "fringe_a", "radiated_a")
ALONG_B = ("f01", "q01", "edge01", "fringe_b", "radiated_b")
UNTURNED = {"cosine": 1, "sine": 0, "coupling": 1}
MODE_NANOSECONDS = 90


def declare(book: Rulebook) -> None:
    _in_other_words(book)
    _one_layer(book)
    _ground(book)
    _cut_corners(book)
    _feedthrough(book)
    _port(book)
    book.formula(modes.square_side, "_side", rename=F, when=DESIGNED, cost=60)
    book.alias("_side", of="_mean_side", when=EXISTING)
    declare_rectangle(book, "_square", "_side", "_side")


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


def _one_layer(book: Rulebook) -> None:
    """The paper's and the other closed forms know only one layer."""
    layer = {"_layer_eps_r": "eps_r", "_layer_h": "thickness", "_layer_t": "h_over_lambda0"}
    book.formula(cavity.one_layer, *layer, when={"air_gap": GIVEN})
    for name, of_the_board in layer.items():
        book.alias(name, of=of_the_board, when={"air_gap": ABSENT})


def _ground(book: Rulebook) -> None:
    ground = Quantity("ground", "side of the ground", "mm", "as given, or one wavelength", "min")
    book.formula(cavity.wavelength, ground, when=DESIGNED)
    stack = gather(Stack, mask="solder_mask", mask_eps_r="solder_mask_eps_r")
    book.formula(modes.mean_side, "_mean_side", rename=SIDES)
    book.formula(
        modes.own_wavelength,
        ground,
        rename={**SIDES, "stack": stack, "side": "_mean_side"},
        when=EXISTING,
        cost=20,
    )


def _feedthrough(book: Rulebook) -> None:
    sizes: dict[str, Callable[..., float]] = {
        "drill_diameter": feedthrough.usual_drill,
        "ground_hole": feedthrough.usual_ground_hole,
    }
    for name, usual in sizes.items():
        parameter = PARAMETERS[name]
        equation = f"as given, or {parameter.default_text}"
        book.formula(usual, Quantity(name, parameter.long_name, "mm", equation, is_detail=True))


def _port(book: Rulebook) -> None:
    """The holes around the probe, and a capacitor that is given."""
    book.formula(holes.of_ground_hole, "_ground_hole_area", "_port_pf", cost=30)
    book.formula(port.siemens_per_ghz, "_b_per_ghz", rename={"picofarads": "_port_pf"})
    book.formula(
        port.matching_load,
        "_wanted_resistance",
        "_wanted_reactance",
        rename=F | {"z0": "impedance", "b_per_ghz": "_b_per_ghz"},
    )
    book.formula(holes.of_capacitor_gap, "_gap_area", "_gap_pf", cost=30)
    given = {"series_capacitor": GIVEN}
    chip = F | {"chip": "series_capacitor", "gap": "_gap_pf"}
    book.formula(port.capacitor_ohm_ghz, "_given_xc", rename=chip, when=given)
    book.constant("_given_xc", 0, when={"series_capacitor": (ABSENT, BEST)})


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


def modes_of(prefix: str) -> Group:
    """Gathers the modes that were declared with this prefix."""
    return gather(modes.Modes, **{name: f"{prefix}_{name}" for name in modes.Modes._fields})


def declare_load(book: Rulebook, bare: str, a: str, b: str) -> str:
    """Declares how much the probe can shift the modes `bare` of a rectangle, and names that."""
    rename: Renames = {"bare": modes_of(bare), "a": a, "b": b, "hole_area": "_hole_area"}
    book.formula(modes.probe_load, f"{bare}_load", rename=rename, cost=10)
    return f"{bare}_load"


def declare_fed(
    book: Rulebook, prefix: str, bare: str, copper: Mapping[str, str], cosines: Sequence[str]
) -> None:
    """Declares the modes `bare` with the probe at these cosines, and with the cut if there is one.

    `copper` names `a`, `b` and `cut`.
    """
    uncut = {name: f"{bare}_{name}" for name in modes.Modes._fields}
    uncut |= {"f10": f"{prefix}_uncut_f10", "f01": f"{prefix}_uncut_f01"}
    at_probe = {"load": f"{bare}_load", "weight_x": cosines[0], "weight_y": cosines[1]}
    book.formula(
        modes.with_probe, uncut["f10"], uncut["f01"], rename={"bare": modes_of(bare), **at_probe}
    )
    book.formula(
        modes.with_cut,
        *(f"{prefix}_{name}" for name in uncut),
        rename={**copper, "uncut": gather(modes.Modes, **uncut), "is_upper_left": "_is_upper_left"},
        when=TRUNCATED,
        cost=40,
    )
    for name, source in uncut.items():
        book.alias(f"{prefix}_{name}", of=source, when=NEARLY_SQUARE)


def declare_rectangle(book: Rulebook, prefix: str, a: str, b: str) -> None:
    """Declares the modes of a rectangle without its probe.

    Each has a rule of its own: a kernel with the outputs of both would not be vectorized.
    """
    first, second = ([f"{prefix}_{name}" for name in names] for names in (ALONG_A, ALONG_B))
    book.formula(modes.mode, *first, rename={"length": a, "width": b}, cost=MODE_NANOSECONDS)
    if a == b:
        for name, same in zip(second, first, strict=True):
            book.alias(name, of=same)
    else:
        book.formula(modes.mode, *second, rename={"length": b, "width": a}, cost=MODE_NANOSECONDS)
    for name, value in UNTURNED.items():
        book.constant(f"{prefix}_{name}", value)
