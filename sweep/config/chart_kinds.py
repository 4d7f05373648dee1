"""Declares the kinds of chart, with one record each.

The config's schema, the command's help and the checks before a run all follow from the record, so
this module imports nothing heavy. The module of the same name in `sweep.charts.kinds` draws it.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

USUAL_GOALS = ("max", "max")  # of a Pareto chart


class FoldRule(StrEnum):
    """Says how a boolean is judged over the axes that a chart neither draws nor fixes."""

    ANY = "any"
    ALL = "all"
    SHARE = "share"


class UsualAxes(Enum):
    """Says which axes are drawn where the user names none."""

    OF_THE_VERDICT = auto()  # those that decide whether a point will do
    OF_THE_QUANTITY = auto()  # those that the quantity depends on, in the config's order
    LONGEST_FIRST = auto()  # the same, by falling length


@dataclass(frozen=True)
class Kind:
    name: str
    quantities: int = 0  # how many it takes in `of`
    axes: tuple[int, ...] = (0,)  # how many of the sweep's axes it can draw
    laid_axes: int = 2  # how many of them at most lie along the chart's own
    usual_axes: UsualAxes = UsualAxes.OF_THE_QUANTITY
    title: str = ""  # without one, it is named after its quantity
    shows_verdict: bool = False  # alone, and so as a share or on one axis as a strip
    needs_design: bool = False  # it says nothing of an existing patch
    legend_per_facet: bool = False


# Where `sweep plot` is given no kind, it takes the first that fits the number of quantities.
_KINDS = (
    Kind(
        "feasibility",
        axes=(1, 2),
        usual_axes=UsualAxes.OF_THE_VERDICT,
        title="Where the criteria hold",
        shows_verdict=True,
    ),
    Kind("map", quantities=1, axes=(2,)),
    Kind("curves", quantities=1, axes=(1, 2), laid_axes=1, usual_axes=UsualAxes.LONGEST_FIRST),
    Kind("feed_locus", title="Feed locus (8)", needs_design=True),
    Kind("pareto", quantities=2, title="Pareto front", legend_per_facet=True),
)
KINDS = {kind.name: kind for kind in _KINDS}


def usual_kind(quantities: int) -> Kind:
    """Returns the first kind that takes this many quantities, or else the nearest number."""
    return min(_KINDS, key=lambda kind: abs(kind.quantities - quantities))


@dataclass(frozen=True)
class ChartRequest:
    """Holds the flags of `sweep plot`, not yet checked. They are the keys of a config's chart."""

    kind: str | None = None
    of: list[str] | None = None
    axes: list[str] | None = None
    at: dict[str, str] | None = None
    fold: str | None = None
    facet: str | None = None
    goals: list[str] | None = None
