"""Explains why a feed line cannot be built, by the tests of `physics.line.run.fits`."""

from math import ceil, isnan
from typing import NamedTuple

from sweep.model.quantities import line as line_rules
from sweep.model.quantities.board import STEPS
from sweep.model.trials import Trial
from sweep.physics.board import is_sheet_metal
from sweep.physics.ground import LEAST_SIZE
from sweep.physics.line.run import LANDING, LEAST_WIDTH, Line

THICKER_FOR_A_LINE = (1.5, 2, 3, 4)  # times the board's thickness
ETCHED = f"a board house etches no less than {LEAST_WIDTH:g} mm"


class Sizes(NamedTuple):
    """Holds what the line has to fit, in mm. Each is NaN if it does not exist."""

    a_mm: float
    b_mm: float
    cut_mm: float
    ground_x: float
    ground_y: float
    eps_r: float
    air_gap: float
    thickness: float


def why_no_line(point: Trial) -> str | None:
    """Says what is wrong with the line and what would do, or None if the line is not at fault."""
    steps = {name: STEPS.get(name, name) for name in Sizes._fields}
    values = point.values([*steps.values(), *line_rules.STEPS.values()])
    sizes = Sizes(**{name: values[step] for name, step in steps.items()})
    line = Line(**{name: values[step] for name, step in line_rules.STEPS.items()})
    if sizes.air_gap or is_sheet_metal(sizes.eps_r):
        return "A line needs a laminate that lies on its ground. Use the feed `probe` here."
    if "a_mm" not in point.given and point.given.get("shape") != "truncated":
        return "A line feeds only one mode of a nearly square patch. Make the shape `truncated`."
    return _too_narrow(point, line, sizes) or _too_wide(line, sizes) or _too_long(line, sizes)


def _too_narrow(point: Trial, line: Line, sizes: Sizes) -> str | None:
    if isnan(line.width) or line.width < LEAST_WIDTH:
        return (
            f"A line of the reference impedance is too narrow to etch: {ETCHED}. "
            "Use a thicker board, or one of lower εr."
        )
    if not line.transformer_width < LEAST_WIDTH:
        return None
    if "transformer_width_mm" in point.given:
        return f"The transformer is too narrow to etch: {ETCHED}. Give a wider one."
    width = f"{line.transformer_width:.2g} mm wide"
    if line.transformer_width < LEAST_WIDTH / 10:
        width = f"under {LEAST_WIDTH / 10:g} mm wide"
    fault = f"The transformer is too narrow to etch: it would be {width}, and {ETCHED}."
    if works := _wider_transformers(point, sizes.thickness):
        return f"{fault} It matches with {', or with '.join(works)}."
    return f"{fault} Use a board of lower εr, or the feed `probe`."


def _wider_transformers(point: Trial, thickness: float) -> list[str]:
    """Tries the narrowest transformer that can be etched, thicker boards, and a probe."""
    boards = {f"a board {f * thickness:.3g} mm thick": f * thickness for f in THICKER_FOR_A_LINE}
    kinds: dict[str, dict[str, float] | dict[str, str]] = {
        "transformer_width_mm": {f"`transformer_width_mm: {LEAST_WIDTH:g}`": LEAST_WIDTH},
        "thickness": boards,
        "feed": {"`feed: probe`": "probe"},
    }
    works = []
    for name, tries in kinds.items():
        for words, value in tries.items():
            if point.changed(name, value).values(["matched"])["matched"]:
                works.append(words)
                break
    return works


def _too_wide(line: Line, sizes: Sizes) -> str | None:
    edge = sizes.a_mm - 2 * sizes.cut_mm
    if line.transformer_width > edge:
        return (
            f"The line is {line.transformer_width:.3g} mm wide at the patch, where only "
            f"{max(edge, 0):.3g} mm about the middle of the edge is straight. "
            "Use a narrower transformer, a thinner board, or the feed `probe`."
        )
    if line.width > sizes.ground_x:
        return (
            f"The line is {line.width:.3g} mm wide, which is more than the board. "
            "Use a thinner board, or a wider ground."
        )
    return None


def _too_long(line: Line, sizes: Sizes) -> str | None:
    if line.transformer_length > line.length:
        needed = line.transformer_length + LANDING
        return (
            f"The transformer is {line.transformer_length:.4g} mm long, but the board's edge is "
            f"only {line.length:.4g} mm from the patch. Give a line_length_mm of {ceil(needed)}, "
            f"on a ground of {_roomy(needed, sizes)} mm or more along y."
        )
    if line.length + sizes.b_mm > sizes.ground_y:
        return (
            f"The board is too short for the line: the patch and the line need "
            f"{line.length + sizes.b_mm:.4g} mm along y, and it has {sizes.ground_y:.4g} mm. "
            f"Give {_roomy(line.length, sizes)} mm or more, to leave a rim beyond the patch."
        )
    return None


def _roomy(length: float, sizes: Sizes) -> int:
    """Returns the ground along y that has a line of this length, and the model's least rim."""
    return ceil(length + sizes.b_mm * (1 + LEAST_SIZE) / 2)
