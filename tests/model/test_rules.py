"""A slip in a declaration is an error at once, and not a quantity that vanishes."""

from typing import NamedTuple

import pytest

from sweep.model.rules import Is, Quantity, Rulebook, RuleError, flag, gather


class Sides(NamedTuple):
    a: float
    width: float


def area(a: float, b: float) -> float:
    return a * b


def halves(sides: Sides) -> tuple[float, float]:
    return sides.a / 2, sides.width / 2


@pytest.fixture
def book():
    return Rulebook(["a", "b", "depth"], {"shape": ("round", "square", "cut"), "unit": ("m", "in")})


def test_inputs_come_from_the_signature(book):
    book.formula(area, Quantity("wall", "wall area"), rename={"b": "depth"})
    book.formula(halves, "_first", "_second", rename={"sides": gather(Sides, width="wall")})
    assert book.rules["wall"][0].inputs == ("a", "depth")
    assert book.rules["_second"][0].inputs[0].members == ("a", "wall")
    assert list(book.quantities) == ["wall"]


@pytest.mark.parametrize(
    ("outputs", "options", "message"),
    [
        (["s"], {"rename": {"b": "dept"}}, "'dept' is unknown. Did you mean 'depth'"),
        (["s"], {"rename": {"c": "depth"}}, "has no input 'c'. It takes a, b"),
        (["s"], {"rename": {"b": Is("shape", "oval")}}, "'oval' is unknown"),
        (["s"], {"when": {"shap": "round"}}, "Did you mean 'shape'"),
        (["s", "t"], {}, "returns 1 values, and its rule names 2"),
        ([flag("s", "", "")], {}, "just if it is a bool"),
    ],
)
def test_slips(book, outputs, options, message):
    with pytest.raises(RuleError, match=message):
        book.formula(area, *outputs, **options)
    assert not book.rules


def test_a_group_is_bound_where_its_rule_is_declared(book):
    book.formula(halves, "_first", "_second", rename={"sides": gather(Sides, width="b")})
    with pytest.raises(RuleError, match="'width' is unknown"):
        book.formula(halves, "_third", "_fourth")
    with pytest.raises(RuleError, match="'sides' takes a `gather` of Sides"):
        book.formula(halves, "_third", "_fourth", rename={"sides": "a"})
    with pytest.raises(RuleError, match="Sides has no input 'b'"):
        gather(Sides, b="a")


@pytest.mark.parametrize("when", [None, {"shape": "cut"}, {"unit": "m"}])
def test_two_matching_rules(book, when):
    book.formula(area, "s", when={"shape": ("square", "cut")})
    book.constant("s", 1, when={"shape": "round"})
    with pytest.raises(RuleError, match="two rules match for s"):
        book.alias("s", of="a", when=when)
