"""Makes copies of a design that are stepped in frequency, and says which of them to keep.

They are made together, so they share their errors. Whichever way those fall, one copy should work.
"""

import csv
import io
from math import log
from pathlib import Path
from string import ascii_uppercase

from sweep.antenna.design import Antenna

FOLDER, TABLE = "variants", "variants.csv"


def copies(antenna: Antenna) -> dict[str, Antenna]:
    """Returns the variants by their letters, from the lowest frequency up. It may have none."""
    count, step = int(antenna.parameters.get("variants", 0)), antenna.response.variants_step_percent
    scales = (1 + (step or 0) / 100 * (n - (count - 1) / 2) for n in range(count))
    return {
        letter: _moved(antenna, scale)
        for letter, scale in zip(ascii_uppercase, scales, strict=False)
    }


def _moved(antenna: Antenna, scale: float) -> Antenna:
    """Resizes the copper so that its frequency is multiplied by `scale`."""

    def resized(size: float) -> Antenna:
        return antenna.with_copper(antenna.copper.scaled(size, 1, antenna.response.modes))

    # The fringe does not grow with the copper, so the frequency follows a little less than it.
    slope = log(resized(1.01).response.centre_ghz / antenna.response.centre_ghz) / log(1.01)
    return resized(scale ** (1 / slope))


def table(variants: dict[str, Antenna]) -> str:
    """Lists each variant's frequency on the nominal board, and its copper."""
    rows = [
        {"variant": letter, "cp_frequency_ghz": f"{each.response.cp_frequency_ghz:.6f}"}
        | {name: f"{size:.4f}" for name, size in each.copper.dimensions().items()}
        for letter, each in variants.items()
    ]
    stream = io.StringIO()
    writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return stream.getvalue()


def guide(antenna: Antenna, variants: dict[str, Antenna]) -> str:
    """Says how to choose among the variants, from the S11 of the middle one."""
    letters, wanted = list(variants), antenna.response.cp_frequency_ghz
    middle = letters[len(letters) // 2]
    readings = {
        letter: 1000
        * variants[middle].response.cp_frequency_ghz
        * wanted
        / each.response.cp_frequency_ghz
        for letter, each in variants.items()
    }
    return "\n".join(
        [
            f"Measure the S11 of variant {middle}. This then says which variant to keep:",
            f"  sweep retune {middle} FILE.s1p",
            "Or read the frequency of the cusp on its Smith chart, and take the nearest row.",
            *(f"  {mhz:9.2f} MHz: keep {letter}" for letter, mhz in readings.items()),
            "",
        ]
    )


def to_keep(folder: Path, scale: float) -> str | None:
    """Names the best variant, if the design in `folder` is one or has some.

    `scale` is that design's measured frequency over its predicted one.
    """
    file = next(
        filter(Path.is_file, (folder / FOLDER / TABLE, folder.resolve().parent / TABLE)), None
    )
    try:
        rows = csv.DictReader(file.read_text("utf-8").splitlines() if file else [])
        nominal = {row["variant"]: float(row["cp_frequency_ghz"]) for row in rows}
    except (KeyError, TypeError, ValueError):  # a user's file of that name
        return None
    if not nominal:
        return None
    wanted = sum(nominal.values()) / len(nominal)
    return min(nominal, key=lambda letter: abs(nominal[letter] * scale - wanted))
