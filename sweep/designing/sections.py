"""Sets a design's text: sections of labelled rows, paragraphs, and the phrases that they share."""

import textwrap
from collections.abc import Iterable, Mapping

from sweep.antenna.geometry import Geometry

WIDTH = 98

Rows = list[tuple[str, str]]


def paragraphs(sections: Mapping[str, Rows], remarks: Iterable[str]) -> list[str]:
    """Returns each section under its heading, and then each remark, wrapped."""
    tables = [
        "\n".join([heading, *(f"  {label:<22}{value}" for label, value in rows)])
        for heading, rows in sections.items()
    ]
    return tables + [textwrap.fill(remark, WIDTH, break_on_hyphens=False) for remark in remarks]


def bullets(heading: str, points: Iterable[str]) -> str:
    """Returns a list of points under a heading."""
    bullet = textwrap.TextWrapper(
        WIDTH, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
    )
    return "\n".join([heading, *map(bullet.fill, points)])


def impedance_text(ohms: complex) -> str:
    """Writes an impedance, such as `48.2 − j3.1 Ω`."""
    return f"{ohms.real:.1f} {'−' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f} Ω"


def ground_size(geometry: Geometry) -> str:
    """Writes the side of a square ground, or both sides of any other."""
    x, y = geometry.ground_sides
    return f"{x:.4g} mm" if geometry.is_ground_square else f"{x:.4g} × {y:.4g} mm"
