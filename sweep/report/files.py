"""Names the files of a run's report, and keeps the lists of its charts."""

from pathlib import Path

from sweep.common.folders import write_text

CHARTS, REPORT = "charts", "report.html"
# These list the charts that we may remove: the run's own, and those that `sweep plot` added.
DRAWN, ADDED = ".drawn", ".added"


def remove_added_charts(folder: Path) -> None:
    """Removes the charts that `sweep plot` added, once their result has been replaced."""
    if (folder / CHARTS / ADDED).exists():
        relist(folder / CHARTS / ADDED, [], remove_others=True)


def relist(listing: Path, files: list[Path], remove_others: bool) -> None:
    names = {file.name for file in files}
    before = set(listing.read_text(encoding="utf-8").split()) if listing.exists() else set()
    for file in listing.parent.iterdir():
        if remove_others and file.name in before - names:
            file.unlink()
    write_text(listing, "\n".join(sorted(names if remove_others else names | before)))
