"""Says what the board is to be made of, as an order or a drawing names it."""

from typing import NamedTuple

from sweep.antenna.design import Antenna

FITTED = "measured"  # the name under which `sweep retune` lists a fitted board; it is no product


class Material(NamedTuple):
    name: str | None = None  # the laminate's, which may be any text of a user's
    # The copper is sized for a board that was measured. Its εr may then be a fit, which holds for
    # that batch only, and is not a figure to order by.
    is_measured: bool = False

    @classmethod
    def of(cls, antenna: Antenna, is_retuned: bool = False) -> "Material":
        """Returns an antenna's material. Air is not bought, so it has no name here."""
        name = "" if antenna.geometry.substrate.is_air else antenna.laminate.name or ""
        name = _on_one_line(name)
        if name == FITTED:
            return cls(None, True)
        return cls(name or None, is_retuned or antenna.board.frequency_scale != 1)

    def before(self, figures: str) -> str:
        """Puts the name before the board's figures, and says if they are not the product's own."""
        if self.is_measured:
            return f"{self.name or 'built'} as in the measured antenna, modelled as {figures}"
        return f"{self.name}, {figures}" if self.name else figures


def _on_one_line(text: str) -> str:
    """Turns line breaks and other characters that cannot be printed into spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
