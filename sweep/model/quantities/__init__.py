"""Declares every quantity with its name, unit, inputs and equation, one topic to a file.

A new one needs a formula in `physics` and a rule here. It can then be swept, required, reduced,
stored, listed and drawn.
"""

from functools import cache

from sweep.jit.fingerprint import fingerprint
from sweep.model.parameters import CHOICES, PARAMETERS
from sweep.model.quantities import (
    board,
    copper,
    criteria,
    installed,
    patch,
    response,
    verdicts,
    yields,
)
from sweep.model.releases import RELEASES
from sweep.model.rules import CONDITIONS, MAY_VARY, Rule, Rulebook
from sweep.physics import tolerance

# The wiring supplies the random errors with their number, the mask for `require`, and a user's Q.
SUPPLIED = (yields.DRAWS, yields.SAMPLES, criteria.ACCEPTABLE, criteria.DEFINED_Q)
BOOK = Rulebook([*PARAMETERS, *SUPPLIED], CONDITIONS, MAY_VARY)
for topic in (board, installed, patch, criteria, copper, response, verdicts, yields):
    topic.declare(BOOK)
response.declare_pattern(BOOK)
verdicts.declare_ranges(BOOK)

RULES, QUANTITIES = BOOK.finish(order=RELEASES[-1].quantities)


def _essence(rule: Rule) -> list[object]:
    outputs = [(quantity.name, quantity.labels) for quantity in rule.outputs]
    return [rule.step, rule.function, rule.value, rule.inputs, outputs, sorted(rule.when.items())]


@cache
def model_digest() -> str:
    """Gives a digest that changes with a formula or its wiring, and not with their wording."""
    wiring = [(name, [_essence(rule) for rule in RULES[name]]) for name in sorted(RULES)]
    choices = sorted((name, choice.default) for name, choice in CHOICES.items())
    return fingerprint([wiring, choices, tolerance.draws.__wrapped__])
