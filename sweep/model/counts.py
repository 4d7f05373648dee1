"""Makes the counts that a stored run needs for its summary, beside what was asked for."""

from math import prod

from sweep.engine import graph
from sweep.engine.graph import Node
from sweep.engine.grid import Sizes
from sweep.engine.reductions import Reduction, Tally
from sweep.model.wiring import REQUIRE, Wiring

COUNT = "_count "
FEASIBLE_AND_MEETS, ACCEPTABLE_AND_MEETS = "feasible and meets_spec", "acceptable and meets_spec"
WORKING = "meets_spec and limits"
# A run that asks for no antenna is not made to design more than these, just for its summary.
MOST_UNASKED_ANTENNAS = 10**7


def counts(wiring: Wiring, sizes: Sizes, asked: set[Node]) -> list[Reduction]:
    """Counts where each criterion holds. `asked` holds the nodes that the run computes anyway."""
    return [
        Tally(COUNT + name, "count", sizes, mask, graph.always(), frozenset(sizes))
        for name, mask in _masks(wiring, sizes, asked).items()
    ]


def working(wiring: Wiring) -> Node:
    """Makes the mask for the antennas that meet the specification and the user's limits."""
    return graph.all_of([wiring["meets_spec"], *map(wiring.limit, wiring.settings.require)])


def _masks(wiring: Wiring, sizes: Sizes, asked: set[Node]) -> dict[str, Node]:
    names = ("criterion_11", "criterion_12", "feasible", "in_model_range")
    masks = {name: wiring[name] for name in names if name in wiring}
    masks |= {REQUIRE + name: wiring.limit(name) for name in wiring.settings.require}
    if wiring.has_frequency and not _is_affordable(wiring, sizes, asked):
        return masks
    if wiring.settings.require or wiring.settings.is_by_specification:
        masks["acceptable"] = wiring["acceptable"]
    if wiring.has_frequency:
        masks[WORKING] = working(wiring)
        masks |= {name: wiring[name] for name in ("buildable", "meets_spec")}
        pairs = {FEASIBLE_AND_MEETS: "feasible", ACCEPTABLE_AND_MEETS: "acceptable"}
        for pair, name in pairs.items():
            if name in masks:
                masks[pair] = graph.all_of([*graph.terms_of(masks[name]), masks["meets_spec"]])
    return masks


def _is_affordable(wiring: Wiring, sizes: Sizes, asked: set[Node]) -> bool:
    antennas = prod(sizes[dim] for dim in wiring["buildable"].dims)
    first_step = wiring["a_mm" if wiring.is_designed else "f10_ghz"]
    is_asked = first_step in asked or wiring.settings.is_by_specification
    return antennas <= MOST_UNASKED_ANTENNAS or is_asked
