"""Finds rules that would need their own results."""

from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple


class Link(NamedTuple):
    """Says what one rule gives, what it takes, and in which states it applies."""

    outputs: Sequence[str]
    inputs: Sequence[str]
    when: Mapping[str, Collection[str]]


def find_circle(links: Sequence[Link], conditions: Mapping[str, Collection[str]]) -> list[str]:
    """Names the steps of a circle whose rules can all apply to one sweep, if there is one.

    Each step needs the next. Only a `when` on one of these `conditions` can break a circle.
    """
    circle = _any_circle(links)
    for condition, states in conditions.items():
        if circle and not any(all(_allows(link, condition, s) for link in circle) for s in states):
            # This circle is broken, but it may hide another. So each state is searched on its own.
            for state in states:
                applying = [link for link in links if _allows(link, condition, state)]
                if found := find_circle(applying, conditions):
                    return found
            return []
    return [link.outputs[0] for link in circle]


def _allows(link: Link, condition: str, state: str) -> bool:
    return state in link.when.get(condition, [state])


def _any_circle(links: Sequence[Link]) -> list[Link]:
    """Finds a circle without regard to `when`. Its first link is repeated at its end."""
    makers: dict[str, list[int]] = {}
    for number, link in enumerate(links):
        for name in link.outputs:
            makers.setdefault(name, []).append(number)
    needs = {
        number: [maker for name in link.inputs for maker in makers.get(name, [])]
        for number, link in enumerate(links)
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return [links[number] for number in reversed(error.args[1])]
    return []
