"""Runs `sweep find`, and prints its answer."""

import json
import sys
from pathlib import Path

from sweep.antenna.design import for_json
from sweep.antenna.finding import wording
from sweep.api import finding


def find(
    arguments: dict[str, object], by: str, out: Path | None, overwrite: bool, as_json: bool
) -> None:
    """Saves before it prints, since the reader of a pipe may have gone."""
    found = finding.answer_to(arguments, by, out)
    if out and found.options:
        finding.save(found, out, overwrite)
    remarks = sys.stderr if as_json else sys.stdout
    if as_json:
        print(json.dumps([for_json(option.record()) for option in found.options], indent=1))
    if not (as_json and found.options):
        print(wording.text(found), file=remarks)
    if out and found.options:
        print(f"\nSaved in {out}, with {finding.REPORT} and {finding.CONFIG}", file=remarks)
    elif out:
        print(f"\nNothing is saved in {out}.", file=remarks)
