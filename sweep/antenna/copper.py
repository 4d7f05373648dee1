"""Holds the dimensions that a design chooses, and that tuning and retuning change."""

from dataclasses import asdict, dataclass, replace
from math import pi, sqrt, tan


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

    def scaled(self, size: float, split: float, modes: tuple[float, float]) -> "Copper":
        """Multiplies the patch's size by `size`, and the split of its modes by `split`.

        `modes` are f10 and f01 as they are now. The sides alone do not tell their split, since they
        also make up for a line or a rectangular ground. The feed keeps its shares of the sides, and
        a transformer its share of a wavelength.
        """
        of_cut, apart = sqrt(split), 1.0
        if not self._is_cp_by_its_cut:
            way = -1 if self.cut_mm and self.a_mm > self.b_mm else 1  # a cut makes f10 the higher
            of_cut, apart = 1.0, (modes[0] / modes[1]) ** (way * (split - 1) / 2)
        copper = self._with_sides(size * self.a_mm / apart, size * self.b_mm * apart)
        if self.cut_mm:
            copper = replace(copper, cut_mm=size * of_cut * self.cut_mm)
        if not self.transformer_length_mm:
            return copper
        return copper._with_transformer_length(size * self.transformer_length_mm)

    @property
    def _is_cp_by_its_cut(self) -> bool:
        """Says whether the patch is cut, and fed nearer to a centre line than to a diagonal."""
        near, far = sorted(abs(share - 0.5) for share in self.feed_shares)
        return bool(self.cut_mm) and near < tan(pi / 8) * far

    def stretched(self, factor: float) -> "Copper":
        """Multiplies side b alone."""
        return self._with_sides(self.a_mm, factor * self.b_mm)

    def _with_sides(self, a: float, b: float) -> "Copper":
        """Changes the sides about the patch's middle, which keeps its place on the board."""
        copper = replace(self, a_mm=a, b_mm=b).fed_at(*self.feed_shares)
        if self.line_length_mm is None:
            return copper
        copper = replace(copper, line_length_mm=self.line_length_mm - (b - self.b_mm) / 2)
        return copper._with_transformer_length(self.transformer_length_mm or 0.0)

    def _with_transformer_length(self, length: float) -> "Copper":
        """Gives the transformer this length, or as much of it as the line has."""
        return replace(self, transformer_length_mm=min(length, self.line_length_mm or 0.0))

    @property
    def straight_edge(self) -> float:
        """Returns the width about the middle of the lower edge that no cut reaches."""
        return self.a_mm - 2 * (self.cut_mm or 0.0)

    @property
    def feed_shares(self) -> tuple[float, float]:
        """Returns the feed point as shares of a and b."""
        return self.feed_x_mm / self.a_mm, self.feed_y_mm / self.b_mm

    def fed_at(self, share_x: float, share_y: float) -> "Copper":
        """Moves the feed point to these shares of a and b."""
        return replace(self, feed_x_mm=share_x * self.a_mm, feed_y_mm=share_y * self.b_mm)
