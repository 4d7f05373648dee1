"""Runs `sweep find`, and prints its answer."""

import json
import sys
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from sweep.antenna.design import for_json
from sweep.antenna.finding import wording
from sweep.api import finding
from sweep.engine.running import forks

FOR_SAVING = ("sweep.antenna.saving.files", "sweep.report.shortlist")


def find(
    arguments: dict[str, object], by: str, out: Path | None, overwrite: bool, as_json: bool
) -> None:
    """Searches, while a second process imports what it needs to save the winner."""
    saving = forks.second_process(FOR_SAVING) if out else nullcontext(forks.in_this_process)
    with saving as start:
        found = finding.answer_to(arguments, by, out)
        remarks = sys.stderr if as_json else sys.stdout
        if as_json:
            print(json.dumps([for_json(option.record()) for option in found.options], indent=1))
        if not (as_json and found.options):
            print(wording.text(found), file=remarks)
        if out and found.options:
            wait = start(partial(finding.save, found, out, overwrite))
            wait()
            print(f"\nSaved in {out}, with {finding.REPORT} and {finding.CONFIG}", file=remarks)
        elif out:
            print(f"\nNothing is saved in {out}.", file=remarks)
