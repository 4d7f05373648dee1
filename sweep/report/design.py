"""Prepares the best design of a result, as the report shows it."""

from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from sweep.antenna.design import Antenna
from sweep.antenna.figures import drawing, pictures, polar
from sweep.antenna.ranked import antenna_of
from sweep.antenna.text import explain
from sweep.charts import style
from sweep.common.errors import ConfigError
from sweep.results import labels
from sweep.results.view import View

RESPONSES = {"axial-ratio": "Axial ratio against frequency", "s11": "S11 against frequency"}
# Each of these pictures takes half the page's width.
DPI, RESPONSE_INCHES = 110, (7, 4)

Rows = list[tuple[str, str]]


@dataclass(frozen=True)
class Design:
    marks: list[str]  # what is doubtful about it
    build: Rows
    response: Rows
    drawing: bytes
    curves: dict[str, bytes]  # by title
    command: str


def best_design(ds: xr.Dataset, folder: Path) -> Design | None:
    """Returns the best design, or None if today's formulas would not give the one ranked."""
    if not (View(ds).is_current and labels.has_antennas(ds)):
        return None
    try:
        antenna = antenna_of(ds)
    except ConfigError:  # nothing was ranked, or nothing is acceptable
        return None
    if not antenna.is_buildable:
        return None
    figures = pictures.response(antenna, {"predicted": antenna.curves()})
    for name in RESPONSES:
        figures[name].set_size_inches(RESPONSE_INCHES)
    titled = {title: figures[name] for name, title in RESPONSES.items()}
    titled["Radiation pattern"] = polar.chart(antenna, {"predicted": antenna.pattern()})
    return Design(
        marks=next(iter(labels.marks(ds)), []),
        build=[("Board", _board(antenna)), *explain.build_rows(antenna)],
        response=explain.response_rows(antenna),
        drawing=style.render(drawing.draw(antenna), "png", DPI),
        curves={title: style.render(figure, "png", DPI) for title, figure in titled.items()},
        command=labels.command(folder),
    )


def _board(antenna: Antenna) -> str:
    board, name = antenna.board, antenna.laminate.name
    figures = f"εr {board.eps_r:g}, tan δ {board.loss_tangent:g}"
    words = f"{labels.measure(board.thickness, 'mm', 4)} thick, {figures}"
    return f"{name}, {words}" if name else words
