"""What the board is to be made of, as an order or a drawing names it."""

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
        name = _on_one_line(antenna.word("laminate")) if "laminate" in antenna else ""
        if name == FITTED:
            return cls(None, True)
        return cls(name or None, is_retuned or antenna["frequency_scale"] != 1)


def _on_one_line(text: str) -> str:
    """Turns line breaks and other characters that cannot be printed into spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
