"""Describes a line in words. `feeds.FeedText` says what each method gives."""

from collections.abc import Iterator

from sweep.antenna.design import Antenna
from sweep.antenna.line import connector
from sweep.antenna.text.sections import Rows
from sweep.physics.line import circuit, junction, run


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
            ("Connector", connector.name(self.feed)),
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
