"""The user's own quantities."""

import numpy as np
import pytest
import xarray as xr
from helpers import EXAMPLE, span, write_config
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep.model.expressions import FUNCTIONS

GRID = {"eps_r": [1, 2.2, 10], "h_over_lambda0": 0.008, "x": [0.001, 0.9, 1.5], "vswr": [1.5, 2]}
IN_NUMPY = {"min": np.minimum, "max": np.maximum, "ln": np.log, "round": np.rint, "pi": np.pi}
IN_NUMPY |= {name: getattr(np, name) for name in FUNCTIONS if name not in IN_NUMPY}
IN_NUMPY["where"] = xr.where

NUMBERS = st.recursive(
    st.sampled_from(["x", "eps_r", "q_total", "aspect_ratio", "(x * 0)", "(vswr - 2.5)"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("where({} {} 1, {}, -x)".format, inner, st.sampled_from(["<", ">="]), inner),
    ),
    max_leaves=5,
)


def assert_equals_numpy(texts):
    ds = sweep.run({"parameters": GRID, "define": {f"d{n}": t for n, t in enumerate(texts)}})
    for n, text in enumerate(texts):
        with np.errstate(all="ignore"):
            expected = eval(text, IN_NUMPY | {name: ds[name] for name in ds.variables})
        assert set(ds[f"d{n}"].dims) == set(expected.dims)
        np.testing.assert_allclose(ds[f"d{n}"], expected.transpose(*ds[f"d{n}"].dims), 1e-14)


@settings(max_examples=25)
@given(NUMBERS)
def test_arithmetic_equals_numpy(text):
    assert_equals_numpy([text])


def test_every_function_equals_numpy():
    of_two = ("min", "max", "atan2", "hypot")
    texts = [f"{name}(x - 0.5)" for name in FUNCTIONS if name not in (*of_two, "where")]
    texts += [f"{name}(aspect_ratio, eps_r)" for name in of_two]
    assert_equals_numpy([*texts, "(x - 1) ** 3", "(x - 1) ** 0.5", "-x ** 2 * pi"])


def test_logic():
    define = {
        "inside": "0.5 < X ≤ 0.9",
        "odd": "not feasible and (inside or eps_r == 10)",
        "score": "feasible + 2 × odd",
    }
    ds = sweep.run({"parameters": GRID, "define": define, "require": {"odd": False}})
    odd = ~ds.feasible & ((ds.x == 0.9) | (ds.eps_r == 10))
    assert ds.inside.values.tolist() == [False, True, False]
    xr.testing.assert_equal(ds.odd, odd)
    xr.testing.assert_equal(ds.score, ds.feasible + 2.0 * odd)


@pytest.mark.slow
def test_required_reduced_ranked_stored_and_drawn_with_a_price(cli):
    cases = {"eps_r": [2.2, 3, 4, 10], "maker": list("abab"), "price": np.array([9, 2, 5, 1])}
    config = dict(  # noqa: C408
        cases=cases,
        parameters={"h_over_lambda0": span(0.01, 0.03, 5)},
        define={"cost": "price * volume", "volume": "100 * h_over_lambda0 / eps_r"},
        require={"volume": {"min": 0.3}, "price": {"max": 8}},
        outputs=["cost"],
        reduce={"dearest": {"of": "cost", "op": "max", "where": "acceptable"}},
        best={"by": "cost", "goal": "min", "per": "maker"},
        charts=[{"kind": "curves", "of": "volume"}],
    )
    ds = sweep.run(config, "out")
    assert [file.name for file in sweep.write_report("out")][-1] == "report.html"
    assert ds.cost.attrs["equation"] == "price * volume"
    assert float(ds.dearest) == pytest.approx(5 * 3 / 4)
    assert ds.best_maker.values.tolist() == ["b", "a"]
    assert ds.best_cost.values == pytest.approx([1 * 3 / 10, 5 * 1.5 / 4])


@pytest.mark.parametrize(
    ("define", "message"),
    [
        ({"d": "__import__('os').getcwd()"}, "is not allowed"),
        ({"d": "open('ran', 'w')"}, "is not allowed"),
        ({"d": "exec(x)"}, "'exec' is not a function"),
        ({"d": "x.real"}, "is not allowed"),
        ({"d": "[x for x in eps_r]"}, "is not allowed"),
        ({"d": "lambda: 1"}, "is not allowed"),
        ({"d": "x ^ 2"}, r"write \*\*"),
        ({"d": "x % 2"}, "is not allowed"),
        ({"d": "2,5 * x"}, "with a point"),
        ({"d": "2 mm * x"}, "without units"),
        ({"d": "1e999"}, "too large"),
        ({"d": "9" * 400}, "too large"),
        ({"d": "sqrt(x, x)"}, "takes 1 in its brackets, not 2"),
        ({"d": "q_totl"}, "Did you mean 'q_total'"),
        ({"d": "a_mm"}, "a_mm needs"),
        ({"d": "q_model + 1"}, "is a label"),
        ({"d": "(x and feasible) + 1"}, "Compare it"),
        ({"d": "acceptable + 1"}, "depend on itself"),
        ({"d": "e + 1", "e": "d"}, "circle: . → . → ."),
        ({"d": "d"}, "circle"),
        ({"d": [1]}, "expected an expression"),
        ({"d": "x + " * 300 + "x"}, "limit of 1,000 characters"),
        ({"d": "-" * 900 + "x"}, "limit of 40 steps"),
        ({"d": "min(x" + ",x" * 490 + ")"}, "limit of 40 steps"),
        ({"d": "max(" * 12 + "x" + (",x" * 38 + ")") * 12}, "limit of 40 steps"),
        ({"d": "x" + "<x" * 490}, "limit of 40 steps"),
        ({"d": "0<(" * 19 + "x" + ")<1" * 19}, "limit of 500 steps"),
        ({"d": "(" * 400 + "x" + ")" * 400}, "not an expression"),
        ({"d": "x"} | {f"d{'d' * n}": f"{'d' * n} + 1" for n in range(1, 30)}, "limit of 40 steps"),
        ({"d": "x", "q_total": "x"}, "already has a meaning"),
        ({"d": "x", "../up": "x"}, "letters"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_refusals(cli, tmp_path, define, message):
    write_config("c.yaml", define=define, parameters=EXAMPLE, require={"d": {"min": 0}})
    with pytest.raises(sweep.ConfigError, match=rf"c\.yaml, line \d+: define\..*{message}"):
        sweep.run("c.yaml")
    assert [file.name for file in tmp_path.iterdir()] == ["c.yaml"]
