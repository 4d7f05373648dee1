"""Reads the examples of the manual's pages, and puts measured tables between their markers."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

DOCS = Path(__file__).parent


def blocks(page: Path, language: str) -> list[str]:
    """Returns the text of each block of code in this language."""
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def write(page: str, name: str, content: str) -> None:
    print(f"\n{name}\n{content}", flush=True)
    file, marks = DOCS / page, (f"<!-- {name} -->", f"<!-- /{name} -->")
    old = file.read_text(encoding="utf-8")
    new, count = re.subn(
        "(?s)" + ".*?".join(marks), lambda _: f"{marks[0]}\n{content}\n{marks[1]}", old
    )
    if count != 1:
        raise LookupError(f"{file} has no markers for {name}")
    file.write_text(new, encoding="utf-8")


def spread(errors: dict[str, Any]) -> str:
    """A table of the least, the greatest and the rms of each kind of error."""
    rows = []
    for name, found in errors.items():
        known = np.asarray(found)[np.isfinite(found)]
        ends = (f"{value:+.2f}" for value in (known.min(), known.max()))
        rows.append([name, len(known), *ends, f"{np.sqrt(np.mean(known**2)):.2f}"])
    return table(["model against solver", "cases", "least", "greatest", "rms"], rows)
