"""Names the files of a run's report."""

from pathlib import Path

from sweep.common import own_files

CHARTS, REPORT = "charts", "report.html"


def remove_added_charts(folder: Path) -> None:
    """Removes the charts that `sweep plot` added, once their result has been replaced."""
    if (folder / CHARTS / own_files.ADDED).exists():
        own_files.write(folder / CHARTS, {}, own_files.ADDED)
