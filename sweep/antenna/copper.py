"""Holds the dimensions that a design chooses, and that tuning and retuning change."""

from dataclasses import asdict, dataclass, replace
from math import sqrt


@dataclass(frozen=True)
class Copper:
    """Holds the patch's outline and its feed point, under the names of the model's quantities."""

    a_mm: float
    b_mm: float
    feed_x_mm: float
    feed_y_mm: float
    cut_mm: float | None = None  # None unless the shape is `truncated`
    series_capacitor: float | None = None  # pF; inf if one was asked for and none is needed
    cut_corners: str | None = None
    # Of a line feed:
    transformer_width_mm: float | None = None
    transformer_length_mm: float | None = None
    line_length_mm: float | None = None

    def dimensions(self) -> dict[str, float]:
        """Returns the numbers that this patch has, by name."""
        numbers = {name: value for name, value in asdict(self).items() if name != "cut_corners"}
        return {name: value for name, value in numbers.items() if value is not None}

    def scaled(self, size: float, split: float) -> "Copper":
        """Multiplies the patch's size by `size`, and the split of its modes by `split`.

        Both the difference of the sides and the area of the cut corners split the modes. The feed
        point is left for `fed_at` to place.
        """
        mean, apart = (self.a_mm + self.b_mm) / 2, split * (self.a_mm - self.b_mm) / 2
        cut = size * sqrt(split) * self.cut_mm if self.cut_mm else self.cut_mm
        return replace(self, a_mm=size * (mean + apart), b_mm=size * (mean - apart), cut_mm=cut)

    @property
    def feed_shares(self) -> tuple[float, float]:
        """Returns the feed point as shares of a and b."""
        return self.feed_x_mm / self.a_mm, self.feed_y_mm / self.b_mm

    def fed_at(self, share_x: float, share_y: float) -> "Copper":
        """Moves the feed point to these shares of a and b."""
        return replace(self, feed_x_mm=share_x * self.a_mm, feed_y_mm=share_y * self.b_mm)
