"""Describes a probe in words. `feeds.FeedText` says what each method gives."""

from collections.abc import Iterator

from sweep.antenna.design import Antenna
from sweep.antenna.probe import connectors
from sweep.antenna.shapes import LOWER_LEFT
from sweep.antenna.text.sections import Rows
from sweep.physics.probe import pin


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
