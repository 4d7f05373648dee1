"""Sets a design's text in sections, and describes a probe or a line in words."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from sweep.antenna import connectors
from sweep.antenna.design import Antenna
from sweep.antenna.geometry import LOWER_LEFT, Geometry
from sweep.physics.line import circuit, junction, run
from sweep.physics.probe import pin

WIDTH = 98

Rows = list[tuple[str, str]]


def paragraphs(sections: Mapping[str, Rows], remarks: Iterable[str]) -> list[str]:
    """Returns each section under its heading, and then each remark, wrapped."""
    row = textwrap.TextWrapper(WIDTH, subsequent_indent=" " * 24, break_on_hyphens=False)
    tables = [
        "\n".join([heading, *(row.fill(f"  {label:<21} {value}") for label, value in rows)])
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


class ProbeText:
    """Describes the probe of one antenna, with its holes and its capacitor."""

    port = "the ground plane"

    def __init__(self, antenna: Antenna) -> None:
        self.antenna, self.geometry, self.feed = antenna, antenna.geometry, antenna.geometry.probe

    def as_step(self) -> str:
        (x, y), ohms = self.antenna.copper.feed_shares, self.antenna.specification.impedance
        return f"x0/a = {x:.4f}, y0/b = {y:.4f}, for {ohms:g} Ω"

    def feed_rows(self) -> Rows:
        feed, hole = self.feed, f"{self.feed.drill:g} mm plated hole"
        if self.geometry.is_sheet_metal:
            hole = f"{feed.patch_hole or feed.drill:g} mm hole"
        corner = "the lower left corner"
        if self.geometry.cut_corners == LOWER_LEFT:
            corner += ", before it is cut"
        rows = [
            ("Feed", f"x = {feed.at.x:.3f} mm, y = {feed.at.y:.3f} mm from {corner}"),
            ("Probe", f"{feed.pin:g} mm in diameter, in a {hole}"),
        ]
        if self.antenna.copper.series_capacitor is not None:
            chip = f"{feed.capacitor:.3g} pF" if feed.capacitor else "none"
            rows.append(("Series capacitor", chip))
        return rows

    def ground_rows(self) -> Rows:
        hole = f"{self.feed.ground_hole:.3g} mm in diameter, around the probe"
        return [("Hole in the ground", hole if self.feed.ground_hole else "none")]

    def in_brief(self) -> str:
        series = f", {self.feed.capacitor:.3g} pF in series" if self.feed.capacitor else ""
        return f"probe ⌀ {self.feed.pin:g} mm{series}"

    def problem(self) -> str | None:
        return connectors.advice(self.antenna)

    def doubts(self) -> list[str]:
        if self.feed.ground_hole:
            return []
        return ["The ground is solid, so no connector can feed it and nothing can be ordered."]

    def beyond_range(self) -> Iterator[str]:
        if connectors.is_probe_too_thick(self.geometry):
            yield f"a probe over {pin.MOST_PROBE:g} of a side"
        if connectors.is_hole_too_wide(self.geometry):
            yield "such wide holes around the probe"


class LineText:
    """Describes the line of one antenna, with its transformer and its connector."""

    port = "the board's edge"

    def __init__(self, antenna: Antenna) -> None:
        self.antenna, self.geometry, self.feed = antenna, antenna.geometry, antenna.geometry.line

    def _strip(self, width: float) -> str:
        return f"{width:.3f} mm wide ({run.impedance(self.feed.board, width):.0f} Ω)"

    def as_step(self) -> str:
        return f"a line at the middle of an edge, for {self.antenna.specification.impedance:g} Ω"

    def feed_rows(self) -> Rows:
        line, transformer = self.feed.line, "none"
        if line.transformer_length:
            length = f"{line.transformer_length:.3f} mm long"
            transformer = f"{self._strip(line.transformer_width)} and {length}, at the patch"
        rest = "none: the transformer reaches the board's edge"
        if (left := line.length - line.transformer_length) > 0:
            rest = f"{self._strip(line.width)} and {left:.3f} mm long, to the board's edge"
        return [
            ("Feed", f"a line from the middle of the lower edge, {line.length:.3f} mm in all"),
            ("Transformer", transformer),
            ("Line", rest),
            ("Connector", connectors.name(self.feed)),
        ]

    def ground_rows(self) -> Rows:
        return []

    def in_brief(self) -> str:
        return "line feed"

    def problem(self) -> str | None:
        return None  # a sweep's summary needs these too, so they are in its diagnosis

    def doubts(self) -> list[str]:
        found = ["The connector is not modelled: the figures are those at the board's edge."]
        if self.geometry.mask:
            found.append(
                "The solder mask over the line is not modelled. It lowers the transformer's "
                "impedance a little, which changes the match and hardly the axial ratio."
            )
        if self.geometry.is_endless:
            found.append("The ground is taken as infinite, but a real one ends at the connector.")
        return found

    def beyond_range(self) -> Iterator[str]:
        board, line, a, b = self.feed.board, self.feed.line, self.geometry.a, self.geometry.b
        f = self.antenna.response.cp_frequency_ghz
        if circuit.in_range(board, line, a, b, f):
            return
        if not junction.in_range(board, 0.0, a, f):
            yield f"a line on a board over {junction.MOST_HEIGHT:g} λ0 thick"
        elif not junction.in_range(board, line.transformer_width, a, f):
            yield f"a line that covers over {junction.MOST_WIDTH:g} of the patch's edge"
        else:
            yield "a line-fed patch so near an edge of its board"


class FeedText(Protocol):
    """Describes a feed in a design's text."""

    port: str  # where the impedance is that of the response

    def as_step(self) -> str:
        """Says how the feed takes the last of the paper's six steps."""

    def feed_rows(self) -> Rows:
        """Returns the rows on the feed's place and its own sizes."""

    def ground_rows(self) -> Rows:
        """Returns the rows on what the feed changes in the ground."""

    def in_brief(self) -> str:
        """Names the feed in a few words, for the heading of a figure."""

    def problem(self) -> str | None:
        """Says why the feed does not suit the patch, and what would."""

    def doubts(self) -> list[str]:
        """Returns the feed's notes on how far to trust the design."""

    def beyond_range(self) -> Iterator[str]:
        """Names each part of the feed that no field solver has checked."""


def text_of(antenna: Antenna) -> FeedText:
    """Returns the text of this antenna's kind of feed."""
    return LineText(antenna) if antenna.geometry.is_line_fed else ProbeText(antenna)


def temperatures(given: Mapping[str, Any]) -> str:
    """Says at which temperature, or over which range, an antenna is to work."""
    middle, half = given["temperature"], given.get("temperature_range", 0) / 2
    return f"from {middle - half:g} to {middle + half:g} °C" if half else f"at {middle:g} °C"


def cover_in_words(antenna: Antenna) -> str:
    cover, name = antenna.cover, antenna.parameters.get("cover")
    material = f"{name}, εr {cover.eps_r:g}" if name else f"εr {cover.eps_r:g}"
    place = f"{cover.gap:g} mm above the patch" if cover.gap else "lying on the patch"
    return f"{cover.thickness:g} mm of {material}, {place}"
