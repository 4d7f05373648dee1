"""Defines the look that all charts share. Nothing is told by colour alone.

Sizes are relative to the font's, and whatever the user's matplotlib style sets comes first.
"""

import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib import font_manager, patheffects, rcParams, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from sweep.common.folders import replacing
from sweep.results.pixels import Status

OWN_FONT = "DejaVu Sans"  # comes with matplotlib, and has Greek, Cyrillic, ≤ and ≥


def make_drawable(drawing: Artist) -> None:
    """Keeps all its text from LaTeX, and adds installed fonts for any characters that need them."""
    texts = drawing.findobj(Text)
    fallbacks = _fallbacks(frozenset("".join(text.get_text() for text in texts)))
    for text in texts:
        text.set_usetex(False)
        text.set_parse_math(True)  # or the backslash that `style.literal` puts before $ would show
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))


@cache
def _fallbacks(characters: frozenset[str]) -> list[str]:
    """Lists our own font, and then others until each character is in one or none is left."""
    missing = {c for c in characters if not c.isascii()}
    missing -= _found_in(font_manager.findfont(OWN_FONT), missing)
    families = [OWN_FONT]
    for font in sorted(font_manager.fontManager.ttflist, key=_plain_fonts_first):
        if not missing:
            break
        # A "last resort" font has a box for every character.
        if "Last Resort" not in font.name and (found := _found_in(font.fname, missing)):
            families.append(font.name)
            missing -= found
    return families


def _plain_fonts_first(font: font_manager.FontEntry) -> tuple[bool, bool, str]:
    return font.style != "normal", "Sans" not in font.name, font.name


def _found_in(file: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}


class Look(NamedTuple):
    """Says how a region is filled."""

    fill: str
    hatch: str | None = None
    dashed: bool = False  # its outline
    ink: str = "#8c8c8c"  # of its hatch


INK, GREY, GRID, LIMIT = "#1a1a1a", "#777777", "#e6e6e6", "#d7191c"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#e69f00", "#56b4e9", "#777777")
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 2)), (0, (1, 3)))
MARKERS = "osD^v<P"
LOOKS = {
    Status.PASSES: Look("#0b8a66"),
    Status.FAILS_BOTH_CRITERIA: Look("#e4e4e4", "xx"),
    Status.FAILS_11: Look("#fde0c5", "//"),
    Status.FAILS_12: Look("#d3e8f7", "\\\\"),
    Status.FAILS_LIMITS: Look("#ddd5c0", "++"),
    Status.FAILS_FIRST_LIMIT: Look("#f6efa6", ".."),
    Status.FAILS_SECOND_LIMIT: Look("#f1d4e6", "||"),
    Status.FAILS_THIRD_LIMIT: Look("#dcd8f5", "--"),
    Status.FAILS_FOURTH_LIMIT: Look("#ffffff", "o"),
    Status.NOT_BUILDABLE: Look("#b9b9b9", "*"),
    Status.MISSES_SPECIFICATION: Look("#cfe6b8", "-\\"),
    Status.FAILS_SPECIFICATION: Look("#fde0c5", "/-"),
    Status.MASKED: Look("#ffffff"),
}
# Small text with a white rim, which can be read on any colour.
ON_COLOUR: dict[str, Any] = {
    "fontsize": 8,
    "path_effects": [patheffects.withStroke(linewidth=2.5, foreground="white")],
}
DPI = 150
QUICK_PNG = {"compress_level": 3}
COLOUR_BAR_INCHES = 0.08  # for each point of the font's size, with its ticks and its label
TITLE_CHARACTERS, CONTEXT_CHARACTERS, LEGEND_CHARACTERS = 60, 85, 30  # on a line, at most
CHARACTER_WIDTH = 0.72  # as a share of the font's size, with room for the figure's margins
TRUE_TYPE: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42}  # journals refuse Type 3
GRIDDED: dict[Any, Any] = {"axes.grid": True, "axes.axisbelow": True, "grid.color": GRID}
_SUBSCRIPTS = {"εr": "εᵣ", "λ0": "λ₀", "x0/a": "x₀/a", "y0/b": "y₀/b"}


def literal(text: str) -> str:
    """Lowers the subscripts of symbols, and keeps matplotlib from reading $x$ as mathematics."""
    for plain, lowered in _SUBSCRIPTS.items():
        text = text.replace(plain, lowered)
    return text.replace("$", r"\$")


def chosen(key: Any, ours: Any) -> Any:
    """Returns one of matplotlib's settings if the user has changed it, and otherwise our choice."""
    return ours if rcParams[key] == rcParamsDefault[key] else rcParams[key]


def small() -> float:
    """Returns the size, in points, of legends and of what is written on a chart."""
    size = chosen("legend.fontsize", 0.9 * rcParams["font.size"])
    return font_manager.FontProperties(size=size).get_size_in_points()


def on_colour() -> dict[str, Any]:
    """Returns the look of text on a plate, which can be read over any colour or hatch."""
    plate = {"boxstyle": "round,pad=0.08", "facecolor": rcParams["axes.facecolor"], "linewidth": 0}
    return {"fontsize": small(), "bbox": plate | {"alpha": 0.9}, "zorder": 6, "in_layout": False}


def line_style(number: int) -> dict[str, Any]:
    cycle = list(chosen("axes.prop_cycle", ())) or [{"color": colour} for colour in COLOURS]
    width = chosen("lines.linewidth", 0.18 * rcParams["font.size"])
    ours = {"color": rcParams["lines.color"], "linestyle": DASHES[number % len(DASHES)]}
    return ours | {"linewidth": width} | dict(cycle[number % len(cycle)])


def characters(figure: Any, points: float, most: int) -> int:
    """Counts the characters of this size that a line of the figure has room for."""
    return max(10, min(most, int(figure.bbox.width / figure.dpi * 72 / points / CHARACTER_WIDTH)))


def heading(ax: Axes, title: str, context: str) -> None:
    """Writes a bold title, and under it what is fixed or folded."""
    lines = _lines(context, characters(ax.figure, small(), CONTEXT_CHARACTERS))
    ax.set_title(literal("\n".join(lines)), fontsize=small(), fontweight="normal", loc="left")
    size = font_manager.FontProperties(size=rcParams["axes.titlesize"]).get_size_in_points()
    ax.annotate(
        literal(textwrap.fill(title, characters(ax.figure, size, TITLE_CHARACTERS))),
        xy=(0, 1),
        xycoords="axes fraction",
        xytext=(0, small() * (1 + 1.3 * len(lines))),
        textcoords="offset points",
        color=chosen("axes.titlecolor", rcParams["text.color"]),
        fontsize=size,
        fontweight=chosen("axes.titleweight", "bold"),
    )


def _lines(context: str, width: int) -> list[str]:
    """Breaks the text after a comma or a semicolon, and elsewhere only in too long a phrase."""
    lines: list[str] = []
    for phrase in re.split(r"(?<=[,;]) ", context):
        if lines and len(lines[-1]) + len(phrase) < width:
            lines[-1] += f" {phrase}"
        else:
            lines += textwrap.wrap(phrase, width)
    return lines


def _legend_look() -> dict[str, Any]:
    ours = {"frameon": False, "handlelength": 2.6, "handleheight": 1.4, "fontsize": small()}
    return {key: chosen(f"legend.{key}", value) for key, value in ours.items()}


def legend(ax: Axes, handles: Sequence[Artist]) -> None:
    """Puts the legend beside the axes, and beyond their colour bar if they have one."""
    has_colour_bar = any(drawn.colorbar for drawn in ax.collections)
    inches = has_colour_bar * COLOUR_BAR_INCHES * rcParams["font.size"]
    beside = ax.transAxes + ScaledTranslation(inches, 0, ax.figure.dpi_scale_trans)
    if handles:
        place: dict[str, Any] = {"bbox_to_anchor": (1.02, 1), "bbox_transform": beside}
        ax.legend(handles=handles, loc="upper left", borderaxespad=0, **place, **_legend_look())


def legend_below(figure: Any, handles: Sequence[Artist]) -> None:
    """Puts the legend under the axes, in as many columns as the figure has room for."""
    tight = {"handlelength": 1.8, "handleheight": 1, "handletextpad": 0.4, "columnspacing": 0.8}
    look = _legend_look() | tight | {"labelspacing": 0.3, "borderpad": 0.1, "borderaxespad": 0.1}
    for columns in range(min(len(handles), 5), 0, -1):
        box = figure.legend(handles=handles, loc="outside lower center", ncols=columns, **look)
        if columns == 1 or box.get_window_extent().width < figure.bbox.width:
            return
        box.remove()


def swatch(label: str, look: Look) -> Patch:
    """Makes a legend's entry for a region."""
    patch = Patch(facecolor=look.fill, edgecolor=look.ink, hatch=look.hatch, label=_wrapped(label))
    if look.dashed:
        patch.set(edgecolor=INK, linestyle="--")
    return patch


def line(label: str, colour: str, width: float, dashes: Any = "-") -> Line2D:
    """Makes a legend's entry for a line."""
    return Line2D([], [], color=colour, linewidth=width, linestyle=dashes, label=_wrapped(label))


def _wrapped(label: str) -> str:
    return literal(textwrap.fill(label, LEGEND_CHARACTERS))


def colour_bar(ax: Axes, image: ScalarMappable, label: str) -> None:
    bar = ax.inset_axes((1.03, 0, 0.035, 1))
    ax.figure.colorbar(image, bar, label=literal(label))
    bar.grid(False)


@contextmanager
def own_settings() -> Iterator[None]:
    """Sets aside the user's matplotlibrc, so that it cannot break or change a saved figure."""
    ours = {"hatch.linewidth": 0.6, **TRUE_TYPE}
    with matplotlib.style.context(["default", ours]), warnings.catch_warnings():
        # No installed font has the character. Such a label is still whole in the report.
        warnings.filterwarnings("ignore", "Glyph")
        yield


def render(figure: Figure, file_format: str, dpi: int = DPI) -> bytes:
    content = BytesIO()
    with own_settings():
        make_drawable(figure)
        _lay_out(figure, dpi)
        options: dict[str, Any] = {"pil_kwargs": QUICK_PNG} if file_format == "png" else {}
        figure.savefig(content, format=file_format, dpi=dpi, **options)
    return content.getvalue()


def _lay_out(figure: Figure, dpi: int) -> None:
    """Fixes the figure's layout. Left to `savefig`, that would draw the whole figure twice."""
    if layout := figure.get_layout_engine():
        figure.set_dpi(dpi)
        FigureCanvasAgg(figure)
        if len(figure.axes) == 1 and not figure.legends:  # one pass does for these
            layout = TightLayoutEngine(pad=0.7)
        figure.set_layout_engine(None)
        for _ in range(1 + any(ax.child_axes for ax in figure.axes)):  # a colour bar moves too
            layout.execute(figure)


def save(figure: Figure, file: Path) -> bytes:
    """Writes the figure in the format of the file's ending, and returns the bytes written."""
    content = render(figure, file.suffix[1:])
    with replacing(file) as draft:
        draft.write_bytes(content)
    return content
