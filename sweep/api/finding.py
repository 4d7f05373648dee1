"""Finds the best antenna for a requirement, from Python."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sweep.common.errors import warn
from sweep.common.folders import PathLike, check_ours, slug, user_path
from sweep.finding import reading, wording
from sweep.finding.answer import Answer, answer

REPORT, CONFIG = "report.html", "sweep.yaml"


def find(
    *,
    band: str | Sequence[str] | None = None,
    min_gain: float | str | None = None,
    max_size: str | None = None,
    max_height: str | None = None,
    min_coverage_gain: float | str | None = None,
    max_coverage_axial_ratio: float | str | None = None,
    min_beamwidth: float | str | None = None,
    by: str = "margin",
    out: PathLike | None = None,
    overwrite: bool = False,
    **parameters: Any,
) -> list[dict[str, Any]]:
    """Searches the antennas that can be built from parts that are sold, for the best of each kind.

    Parameters
    ----------
    band
        Its edges, as `"902-928 MHz"` or as a pair. Or its width, with `frequency`.
    min_gain
        The least realized gain, in dBic, at the centre of the band.
    max_size
        The largest ground: a side with its unit, or both sides, as `"82 x 98 mm"`.
    max_height
        The greatest height of the patch above the ground, with a unit.
    min_coverage_gain
        The least gain, in dBic, anywhere within `coverage` of broadside.
    max_coverage_axial_ratio
        The worst axial ratio, in dB, anywhere within `coverage` of broadside.
    min_beamwidth
        The least angle between the half-power points, in degrees.
    by
        `margin`, `yield`, `gain`, `size`, `height` or `coverage`. `yield` gives the antenna that is
        most likely to work when built, as `sweep find` does by default. `coverage` gives the
        highest gain at the worst place in the cone.
    out
        A folder for the winner's design, a report of the trade-off, and a config to sweep on from.
    overwrite
        Replace a different design in `out`, as `sweep.design` does.
    **parameters
        Those of `sweep.design`, such as `vswr`, `hand`, `laminate` or `tolerances`. Each is held.
        `laminate` may also be a list to choose from.

    Returns
    -------
    The best antenna of each construction, best first. Each has a design's quantities, its
    `construction`, `height_mm` and `ground_y`, and under `parameters` the arguments with which
    `sweep.design` makes it again. If nothing meets the request, the list is empty, and the logger
    `sweep` says which limit to relax.

    Raises
    ------
    ConfigError
        If the band is missing, an argument is wrong, or `out` holds something else.

    Examples
    --------
    >>> best, *others = sweep.find(band="865-868 MHz", laminate="FR-4", by="yield")
    >>> best["construction"], best["meets_spec"]
    ('board over air', True)
    """
    limits = {
        "band": band,
        "min_gain": min_gain,
        "max_size": max_size,
        "max_height": max_height,
        "min_coverage_gain": min_coverage_gain,
        "max_coverage_axial_ratio": max_coverage_axial_ratio,
        "min_beamwidth": min_beamwidth,
    }
    folder = None if out is None else user_path(out)
    found = answer_to(limits | parameters, by, folder)
    if not found.options:
        logging.getLogger("sweep").warning(wording.text(found))
        return []
    if folder:
        save(found, folder, overwrite)
    if by != "yield" and (doubt := wording.low_yield(found)):
        warn(doubt)
    return [option.record() for option in found.options]


def answer_to(arguments: dict[str, Any], by: str, folder: Path | None) -> Answer:
    """Checks the arguments and the folder, and only then searches."""
    goal, request = reading.goal_of(by), reading.request_of(arguments)
    reading.check_cone(request, goal)
    if folder:
        check_ours(folder)
    return answer(request, goal)


def save(found: Answer, folder: Path, overwrite: bool) -> None:
    from sweep.designing import saving  # matplotlib is slow to import
    from sweep.finding import report
    from sweep.finding.answer import config_text

    further = {
        REPORT: report.render(found, CONFIG).encode(),
        CONFIG: config_text(found, f"{slug(folder.resolve().name)}-sweep").encode(),
    }
    saving.save_new(found.options[0].antenna, folder, overwrite, further)
