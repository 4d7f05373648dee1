"""A slip in a declaration is an error at once, and not a quantity that vanishes."""

from typing import NamedTuple

import pytest

from sweep.model.rules import Is, Quantity, Rulebook, RuleError, boolean, gather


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
    rules, quantities = book.finish()
    assert rules["wall"][0].inputs == ("a", "depth")
    assert rules["_second"][0].inputs[0].members == ("a", "wall")
    assert list(quantities) == ["wall"]


@pytest.mark.parametrize(
    ("outputs", "options", "message"),
    [
        (["s"], {"rename": {"c": "depth"}}, "has no input 'c'. It takes a, b"),
        (["s"], {"rename": {"b": Is("shape", "oval")}}, "'oval' is unknown"),
        (["s"], {"when": {"shap": "round"}}, "Did you mean 'shape'"),
        (["s", "t"], {}, "returns 1 values, and its rule names 2"),
        ([boolean("s", "", "")], {}, "just if it is a bool"),
    ],
)
def test_slips(book, outputs, options, message):
    with pytest.raises(RuleError, match=message):
        book.formula(area, *outputs, **options)
    assert not book.declared


def test_an_unknown_input_is_found_when_the_book_is_finished(book):
    book.formula(area, "s", rename={"b": "dept"})
    with pytest.raises(RuleError, match=r"rule for s: 'dept' is unknown. Did you mean 'depth'"):
        book.finish()


def test_a_group_is_bound_where_its_rule_is_declared(book):
    book.formula(halves, "_first", "_second", rename={"sides": gather(Sides, width="b")})
    book.formula(halves, "_third", "_fourth")
    with pytest.raises(RuleError, match="'width' is unknown"):
        book.finish()
    with pytest.raises(RuleError, match="'sides' takes a `gather` of Sides"):
        book.formula(halves, "_third", "_fourth", rename={"sides": "a"})
    with pytest.raises(RuleError, match="Sides has no input 'b'"):
        gather(Sides, b="a")


@pytest.mark.parametrize("when", [None, {"shape": "cut"}, {"unit": "m"}])
def test_two_matching_rules(book, when):
    book.formula(area, "s", when={"shape": ("square", "cut")})
    book.constant("s", 1, when={"shape": "round"})
    book.finish()
    book.alias("s", of="a", when=when)
    with pytest.raises(RuleError, match="two rules match for s"):
        book.finish()


def test_an_input_may_be_declared_after_its_use(book):
    for name, source in (("new", "old"), ("old", "newer"), ("newer", "older"), ("older", "a")):
        book.alias(Quantity(name, name), of=source)
    assert list(book.finish(order=["older", "gone", "old"]).quantities) == [
        *("older", "old"),
        *("new", "newer"),
    ]


def test_the_rules_of_a_quantity_must_describe_it_alike(book):
    book.alias(Quantity("s", "side", "mm", "a"), of="a", when={"shape": "square"})
    book.constant(Quantity("s", "side", "mm", "0", is_lacking=True), 0, when={"shape": "round"})
    assert book.finish().quantities["s"] == Quantity("s", "side", "mm", "0")
    book.alias(Quantity("s", "side", "m", "b"), of="b", when={"shape": "cut"})
    with pytest.raises(RuleError, match="rules for s describe it differently"):
        book.finish()


def test_a_cycle_is_refused_unless_a_condition_or_a_parameter_breaks_it(book):
    book.alias("a", of="b")
    book.alias("b", of="a")
    book.alias("p", of="q", when={"unit": "m"})
    book.alias("q", of="p", when={"unit": "in"})
    book.finish()
    book.alias("p", of="r", when={"unit": "in"})
    book.alias("r", of="q", when={"shape": "cut"})
    with pytest.raises(
        RuleError, match=r"cycle: .*(p needs r needs q|q needs p needs r|r needs q)"
    ):
        book.finish()


def test_a_condition_that_may_vary_breaks_no_cycle():
    book = Rulebook([], {"shape": ("round", "square")}, may_vary=["shape"])
    book.alias("p", of="q", when={"shape": "round"})
    book.alias("q", of="p", when={"shape": "square"})
    with pytest.raises(RuleError, match="cycle"):
        book.finish()
