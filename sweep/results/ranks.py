"""Describes a result's best designs: how they were ranked, and which need a second look."""

from pathlib import Path

import xarray as xr

from sweep.common import caller
from sweep.model.plan import AT_EDGE, BEST_PREFIX
from sweep.model.study import Best, has_frequency
from sweep.results.dataset import best_of

MISSES, OUTSIDE = "misses the specification", "outside the model's range"
AT_THE_EDGE = "at the grid's edge"
YIELD, GOOD_YIELD = (
    f"{BEST_PREFIX}yield_percent",
    90,
)  # a best design with less is a doubtful answer
# For each check that a ranking keeps: the value that earns a mark, and the mark.
_MARKS = {
    "meets_spec": (False, MISSES),
    "in_model_range": (False, OUTSIDE),
    AT_EDGE.name: (True, AT_THE_EDGE),
}
MARKED = tuple(BEST_PREFIX + name for name in _MARKS)


def filled(ds: xr.Dataset) -> int:
    """Counts the ranks that a point fills."""
    ranked = [v for v in ds.data_vars.values() if v.dims == ("rank",) and v.dtype.kind == "f"]
    return max((int(variable.count()) for variable in ranked), default=0)


def marks(ds: xr.Dataset) -> list[list[str]]:
    """Lists, for each filled rank, what is doubtful about it."""
    found: list[list[str]] = [[] for _ in range(filled(ds))]
    for name, (marked, mark) in _MARKS.items():
        if BEST_PREFIX + name in ds:
            for own, value in zip(found, ds[BEST_PREFIX + name].values, strict=False):
                if value == marked:
                    own.append(mark)
    return found


def order(best: Best, name: str) -> str:
    """Words a ranking by the quantity `name`, as in "lowest cost first, one for each laminate"."""
    direction = f"{'highest' if best.goal == 'max' else 'lowest'} {name} first"
    return f"{direction}, one for each {best.per}" if best.per else direction


def ties(ds: xr.Dataset) -> str:
    """Returns a sentence if all the ranks have the same score, and otherwise nothing."""
    best, count = best_of(ds), filled(ds)
    if best is None or count < 2:
        return ""
    scores = ds[BEST_PREFIX + best.by].values[:count]
    if (scores != scores[0]).any():
        return ""
    return (
        f"All {count} have the same {best.by}, {float(scores[0]):.5g}, so their order is only "
        "the grid's, and others may equal them. Rank by something else."
    )


def has_antennas(ds: xr.Dataset) -> bool:
    """Says whether the points are antennas. Without a frequency, each is only a set of ratios."""
    return has_frequency(ds.coords)


def command(folder: Path, rank: int = 1) -> str:
    """Writes the command that makes a ranked design."""
    return caller.quoted(["sweep", "design", "--from", str(folder), "--rank", str(rank)])
