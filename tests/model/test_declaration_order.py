"""The real rules give the same sweeps in whatever order they are declared."""

import copy
import random

import pytest
from helpers import EXAMPLE, ROGERS

from sweep.config.load import load
from sweep.engine import graph
from sweep.model import plan, quantities, wiring
from sweep.model.releases import RELEASES

EXISTING = {"a_mm": 32, "b_mm": 32, "feed_x_mm": 16, "feed_y_mm": 10, "cut_mm": 3}
SWEEPS = [
    {"parameters": EXAMPLE | {"x": [0.9, 1.1], "feed_y": 0.3}},
    {"parameters": ROGERS | {"x": "best", "band": "10 MHz"}, "tolerances": {}},
    {"parameters": ROGERS | {"shape": "truncated", "series_capacitor": "best"}},
    {"parameters": ROGERS | {"shape": ["truncated", "nearly_square"]}},
    {"parameters": ROGERS, "q_model": "jackson", "length_model": "kirschning_jansen"},
    {"parameters": ROGERS | EXISTING | {"air_gap": ["0 mm", "2 mm"]}},
]


def wired(config):
    """Gives the outputs in their order, and every node with the numbers of its inputs."""
    made = plan.Plan(load(config), with_details=True)
    nodes = graph.walk(column.node for column in made.columns.values())
    numbers = {node: number for number, node in enumerate(nodes)}
    steps = [
        (
            getattr(node, "kernel", None),
            getattr(node, "index", None),
            repr(getattr(node, "values", None)),
            [numbers[other] for other in node.inputs],
        )
        for node in nodes
    ]
    return [
        (name, numbers[c.node], made.attributes[name]) for name, c in made.columns.items()
    ], steps


def everything():
    digest = quantities.model_digest.__wrapped__()
    return digest, list(quantities.QUANTITIES.items()), [*map(wired, SWEEPS)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_shuffled_rules_give_the_same_graphs_and_the_same_digest(monkeypatch, seed):
    expected = everything()
    book = copy.copy(quantities.BOOK)
    book.declared = random.Random(seed).sample(book.declared, len(book.declared))
    rules, described = book.finish(RELEASES[-1].quantities)
    for module in (quantities, wiring):
        monkeypatch.setattr(module, "RULES", rules)
    for module in (quantities, wiring, plan):
        monkeypatch.setattr(module, "QUANTITIES", described)
    assert everything() == expected
