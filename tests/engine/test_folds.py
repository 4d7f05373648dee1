"""The engine alone, on random graphs of small whole numbers, which are full of ties.

Each node is made together with the NumPy array that it should equal.
"""

import warnings
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sweep.engine import chains as chaining
from sweep.engine import graph, operators, tactics
from sweep.engine import ranking as best_first
from sweep.engine import schedule as scheduling
from sweep.engine.execute import Workers, in_memory
from sweep.engine.graph import Source
from sweep.engine.reductions import Column, Ranking, reduction
from sweep.engine.schedule import Schedule
from sweep.jit.kernels import WHOLE, Kernel, Tiered
from sweep.jit.marks import formula

CUTS = [(3, 30, 2), (7, 40, 1000), (40, 400, 2), (10**5, 10**7, 1000)]
OPS = ["count", "mean", "min", "max", "argmin", "argmax"]


@formula
def minus(a: float, b: float) -> float:
    return a - b


@formula
def times(a: float, b: float) -> float:
    return nan if a == 2 else a * b


@formula
def ordered(a: float, b: float) -> tuple[float, float]:
    return (a, b) if a < b else (b, a)


class Known(NamedTuple):
    node: graph.Node
    values: np.ndarray


class Case:
    """A grid, and on it a number and a flag of several terms."""

    def __init__(self, seed, longest=6):
        self.random = random = np.random.default_rng(seed)
        dims = "abcd"[: random.integers(1, 5)]
        self.sizes = {dim: int(random.integers(1, longest + 1)) for dim in dims}
        self.axes = {}
        for position, (dim, size) in enumerate(self.sizes.items()):
            values = random.integers(-4, 5, size).astype(float)
            values = np.sort(values) if random.random() < 0.7 else values
            shape = [-1 if other == position else 1 for other in range(len(dims))]
            self.axes[dim] = Known(Source(values, dim, is_axis=True), values.reshape(shape))
        self.numbers = [*self.axes.values(), self.constant(1)]
        for _ in range(6):
            self.numbers += self.call(self.pick(self.numbers), self.pick(self.numbers))
        terms = [self.term() for _ in range(random.integers(0, 4))]
        holds = np.ones([1] * len(dims), bool)
        for term in terms:
            holds = holds & term.values
        self.flag = Known(graph.all_of([term.node for term in terms]), holds)
        self.number = self.pick(self.numbers[-6:])
        self.over = [dim for dim in dims if random.random() < 0.6] or [dims[0]]

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def constant(self, value):
        node = graph.fixed(value) if value > 0 else graph.constant(value)
        return Known(node, np.full([1] * len(self.sizes), float(value)))

    def call(self, first, second):
        a, b = first.values, second.values
        function, results = self.pick(
            [
                (minus, [a - b]),
                (minus, [a - b]),
                (times, [np.where(a == 2, nan, a * b)]),
                (ordered, [np.where(a < b, a, b), np.where(a < b, b, a)]),
            ]
        )
        kernel = Kernel(function, ("float64",) * 2, ("float64",) * len(results))
        nodes = graph.results_of(kernel, [first.node, second.node], self.pick([1, 1, 1, 5, 500]))
        return [*map(Known, nodes, results)]

    def term(self):
        value = self.pick(self.pick([self.numbers, list(self.axes.values())]))
        low = self.pick([self.constant(-3), self.constant(-np.inf), self.pick(self.numbers)])
        high = self.pick([self.constant(2), self.constant(np.inf), self.pick(self.numbers)])
        holds = (low.values <= value.values) & (value.values <= high.values)
        return Known(graph.between(value.node, low.node, high.node), holds)

    def run(self, columns, reductions):
        """The results, with a place for every axis."""
        schedule = Schedule(self.sizes, columns, reductions)
        return {
            name: values
            if "rank" in schedule.dims(name)
            else values.reshape(
                [n if d in schedule.dims(name) else 1 for d, n in self.sizes.items()]
            )
            for name, values in in_memory(schedule, Workers(1)).items()
        }

    def taking_part(self):
        values = np.where(self.flag.values, self.number.values, nan)
        return np.broadcast_to(values, list(self.sizes.values()))


def check_outputs(case):
    wanted = {"flag": case.flag, "number": case.number, "other": case.numbers[-3]}
    found = case.run({name: Column(known.node) for name, known in wanted.items()}, [])
    for name, known in wanted.items():
        np.testing.assert_array_equal(found[name], known.values, strict=True)


def check_reductions(case, ops):
    over = frozenset(case.over)
    node, where = case.number.node, case.flag.node
    found = case.run({}, [reduction(op, op, node, where, over, case.sizes, {}) for op in ops])
    values = case.taking_part()
    axes = tuple(list(case.sizes).index(dim) for dim in case.over)
    count = np.isfinite(values).sum(axes, keepdims=True)
    for op in ops:
        if op == "count":
            expected = {op: count}
        elif op.startswith("arg"):
            scores = np.nan_to_num(values if op == "argmin" else -values, nan=np.inf)
            rows = np.moveaxis(scores, axes, range(-len(axes), 0)).reshape(*count.shape, -1)
            at = np.unravel_index(rows.argmin(-1), [case.sizes[dim] for dim in case.over])
            names = [op if len(axes) == 1 else f"{op}_{dim}" for dim in case.over]
            expected = {n: np.where(count, a, nan) for n, a in zip(names, at, strict=True)}
        else:
            with warnings.catch_warnings(action="ignore"):
                expected = {op: getattr(np, f"nan{op}")(values, axes, keepdims=True)}
        for name, right in expected.items():
            np.testing.assert_array_equal(np.broadcast_to(found[name], right.shape), right, name)


def check_ranking(case, count, largest, is_grouped, at_best=None):
    positions = {d: Column(Source(np.arange(float(n)), d)) for d, n in case.sizes.items()}
    table = pd.DataFrame(np.argwhere(np.ones(list(case.sizes.values()))), columns=list(case.sizes))
    table["score"] = case.taking_part().ravel()
    table = table.dropna().sort_values("score", ascending=not largest, kind="stable")
    per, matters = None, case.number.node.dims | case.flag.node.dims
    if is_grouped:
        dim = case.over[0]
        per = Source(case.random.choice(["p", "q", "r"], case.sizes[dim]), dim)
        table = table.assign(group=per.values[table[dim]]).drop_duplicates("group")
        matters |= {dim}
    for dim in case.sizes.keys() - matters:  # an axis that changes nothing adds no more points
        table = table[table[dim] == 0]
    columns = positions | {"score": Column(case.number.node)}
    score, where = case.number.node, case.flag.node
    best = Ranking(columns, case.sizes, score, where, count, largest, per, at_best)
    found = case.run({}, [best])
    expected = table.reset_index().reindex(range(count))
    for name in columns:
        np.testing.assert_array_equal(found[name], expected[name], name)


SETUPS = st.tuples(st.integers(0, 10**6), st.sampled_from(CUTS), st.sampled_from([None, 1, 1, 8]))


@pytest.fixture
def make(cut, fuse):
    def apply(seed, sizes, fused_points):
        cut(*sizes)
        fuse(fused_points)
        return Case(seed)

    return apply


@pytest.mark.slow
@settings(max_examples=150)
@given(SETUPS)
def test_outputs_equal_numpy(make, setup):
    check_outputs(make(*setup))


@pytest.mark.slow
@settings(max_examples=200)
@given(SETUPS, st.lists(st.sampled_from(OPS), min_size=1, max_size=3, unique=True))
def test_reductions_equal_numpy(make, setup, ops):
    check_reductions(make(*setup), ops)


@pytest.mark.slow
@settings(max_examples=150)
@given(SETUPS, st.sampled_from([1, 2, 5, 40]), st.booleans(), st.booleans())
def test_ranking_equals_pandas(make, setup, count, largest, is_grouped):
    check_ranking(make(*setup), count, largest, is_grouped)


@pytest.mark.slow
@settings(max_examples=30)
@given(SETUPS, st.sampled_from([600, 5000]), st.sampled_from(OPS))
def test_chains_equal_numpy(make, monkeypatch, setup, longest, op):
    case = make(*setup)
    monkeypatch.setattr(Tiered, "compiled", Tiered.plain)
    monkeypatch.setattr(tactics, "CHAINED_WORK", 0)
    monkeypatch.setattr(tactics, "CHAINED_POINTS", 0)
    monkeypatch.setattr(chaining, "LONGEST", longest)
    check_outputs(case)
    check_reductions(case, [op])
    check_ranking(case, 3, largest=True, is_grouped=False)


@pytest.mark.slow
@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([1, 2, 5, 40]), st.booleans(), st.sampled_from(CUTS))
def test_ranking_best_first_equals_pandas(cut, monkeypatch, seed, count, largest, sizes):
    """The bound is the best score at each position on one axis, and a little more."""
    cut(10**5, sizes[1])
    monkeypatch.setattr(best_first, "LEAST_BATCH", 1)
    monkeypatch.setattr(scheduling, "is_worth_it", lambda _, ranking, __: bool(ranking.bound.dims))
    case, at_best = Case(seed), None
    if seed % 3 and (dims := sorted(case.number.node.dims)):
        dim, sign = case.pick(dims), 1 if largest else -1
        rows = np.moveaxis(case.number.values, list(case.sizes).index(dim), 0)
        best = np.fmax.reduce(sign * rows.reshape(len(rows), -1), axis=1)
        at_best = Source(sign * (best + case.random.integers(0, 2, len(best))), dim)
    check_ranking(case, count, largest, is_grouped=False, at_best=at_best)


@pytest.mark.slow
def test_outputs_with_a_short_last_axis_equal_numpy(fuse, monkeypatch):
    fuse(1)
    monkeypatch.setattr(tactics, "LONG_ROW", 6)
    for seed in range(2000):
        case = Case(seed, longest=8)
        *others, last = case.sizes.values()
        if 1 < last < 6 <= max(others, default=0):
            check_outputs(case)


@pytest.mark.parametrize("fused_points", [None, 1])
def test_a_count_takes_only_the_part_of_a_row_within_its_range(fuse, fused_points):
    fuse(fused_points)
    sizes = {"a": 3, "b": 4, "c": 9}
    a, b, c = np.ix_(*(np.arange(float(n)) for n in sizes.values()))
    in_a, in_b, in_c = (Source(v.ravel(), d, True) for v, d in zip((a, b, c), sizes, strict=True))
    # The first term ignores b, so its row is counted once, outside the loop that moves the range.
    gap = graph.apply(minus, "float64", in_c, in_a)
    near = graph.between(gap, graph.constant(0), graph.constant(5))
    low = graph.apply(
        minus, "float64", in_b, graph.apply(minus, "float64", graph.constant(0), in_a)
    )
    mask = graph.all_of([near, graph.between(in_c, low, graph.constant(6))])
    count = reduction("n", "count", mask, graph.always(), frozenset("c"), sizes, {})
    expected = ((c - a >= 0) & (c - a <= 5) & (a + b <= c) & (c <= 6)).sum(-1)
    found = in_memory(Schedule(sizes, {}, [count]), Workers(1))
    np.testing.assert_array_equal(found["n"], expected)


def test_a_tie_goes_to_the_earlier_point_even_if_the_loops_reach_it_later(fuse):
    fuse(1)
    sizes = {"a": 6, "b": 2}  # the longer axis is the inner loop, though it is first in the grid
    a, score = Source(np.arange(6.0), "a", is_axis=True), Source(np.ones(2), "b")
    where = graph.between(a, Source(np.array([3.0, 1.0]), "b"), graph.constant(9))
    first = reduction("at", "argmax", score, where, frozenset(sizes), sizes, {})
    assert in_memory(Schedule(sizes, {}, [first]), Workers(1)) == {"at_a": 1, "at_b": 1}


def test_a_tie_goes_to_the_earlier_point_even_if_its_bound_comes_later(monkeypatch):
    monkeypatch.setattr(best_first, "LEAST_BATCH", 1)
    monkeypatch.setattr(scheduling, "is_worth_it", lambda *_: True)
    sizes, a, score = {"a": 8}, Source(np.arange(8.0), "a"), Source(np.ones(8), "a")
    # The later points promise more, so they go first. The bound of the others only ties with them.
    at_best = Source(np.repeat([1.0, 2.0], 4), "a")
    ranking = Ranking({"a": Column(a)}, sizes, score, graph.always(), 1, True, at_best=at_best)
    schedule = Schedule(sizes, {}, [ranking])
    assert isinstance(schedule.scans[0], best_first.BestFirstScan)
    assert in_memory(schedule, Workers(1))["a"].tolist() == [0]


@pytest.mark.parametrize(("op", "expected"), [("any", [0, 1, 1, 1]), ("all", [0, 0, 0, 1])])
def test_any_and_all_turn_on_a_single_point(op, expected):
    sizes = {"a": 4, "b": 3}
    a, b = Source(np.arange(4.0), "a"), Source(np.arange(1.0, 4), "b")
    mask = graph.between(b, graph.constant(0), a)  # it holds at 0, 1, 2 and 3 points of b
    made = reduction(op, op, mask, graph.always(), frozenset("b"), sizes, {})
    assert in_memory(Schedule(sizes, {}, [made]), Workers(1))[op].tolist() == expected


def test_a_costly_node_is_filled_in_for_a_second_reduction():
    sizes, a = {"a": 20}, Source(np.arange(20.0), "a")
    score = graph.apply(minus, "float64", a, graph.constant(100), cost=1000)
    reductions = []
    for name, ends in {"early": (0, 3), "late": (2, 8)}.items():
        where = graph.between(a, *map(graph.constant, ends))
        reductions.append(reduction(name, "max", score, where, frozenset(sizes), sizes, {}))
    assert in_memory(Schedule(sizes, {}, reductions), Workers(1)) == {"early": -97, "late": -92}


def test_blocks_along_an_axis_that_a_count_ignores_do_not_repeat_it(cut):
    cut(3, 30)
    sizes = {"a": 3, "b": 20}
    a, b = (Source(np.arange(float(size)), dim) for dim, size in sizes.items())
    mask = graph.between(a, graph.constant(1), graph.constant(2))
    count = reduction("n", "count", mask, graph.always(), frozenset("a"), sizes, {})
    schedule = Schedule(sizes, {"gap": Column(graph.apply(minus, "float64", a, b))}, [count])
    assert schedule.chunks("gap")[1] < sizes["b"]
    assert in_memory(schedule, Workers(1))["n"] == 2


@pytest.mark.slow
def test_compiled_nests_with_rows_long_enough_to_vectorize(fuse):
    fuse(5000, compiled=True)
    case = next(
        case
        for case in (Case(seed, longest=70) for seed in range(1000))
        if len(case.sizes) == 3
        and min(case.sizes.values()) > 35
        and len(case.number.node.dims) == len(case.flag.node.dims) == 3
        and 0.1 < np.isfinite(case.taking_part()).mean() < 0.9
    )
    check_outputs(case)
    check_reductions(case, ["mean", "max", "argmin"])
    check_ranking(case, 7, largest=True, is_grouped=False)


@pytest.mark.parametrize("fused_points", [None, 1])
def test_a_costly_score_is_evaluated_only_where_the_limits_pass(fuse, monkeypatch, fused_points):
    fuse(fused_points)
    seen, run_few = [], Kernel.run_few

    def spy(kernel, *arrays):
        if kernel.function is times:
            seen.extend(zip(*arrays[:2], strict=True))
        run_few(kernel, *arrays)

    monkeypatch.setattr(Kernel, "run_few", spy)
    sizes = {"a": 10, "b": 10, "c": 3}
    a, b, c = (Source(np.arange(3.0, 3 + n), dim, is_axis=True) for dim, n in sizes.items())
    score = graph.apply(times, "float64", a, b, cost=1000)
    gap = graph.apply(minus, "float64", graph.apply(minus, "float64", a, b), c)
    where = graph.between(gap, graph.constant(5), graph.constant(np.inf))  # a − b ≥ 5 + c
    best = reduction("best", "max", score, where, frozenset(sizes), sizes, {})
    assert in_memory(Schedule(sizes, {}, [best]), Workers(1))["best"] == 48
    assert sorted(seen) == [(11, 3), (12, 3), (12, 4)]


FLOATS = st.one_of(st.floats(), st.sampled_from([0.0, -0.0, 1.0, 2.5]))


@given(st.lists(FLOATS, min_size=1, max_size=20), st.sampled_from([1.0, -1.0]))
def test_keys_sort_as_their_floats(values, sign):
    values, keys = np.array(values), np.empty(len(values), np.int64)
    kernel = Kernel(operators.key_of, ("float64", "float64"), ("int64",))
    kernel.compiled()(values, np.full(len(values), sign), keys)
    with np.errstate(invalid="ignore"):
        np.testing.assert_array_equal(keys, operators.keys_of(values, sign))
        order = np.argsort(sign * values, kind="stable")
    np.testing.assert_array_equal(np.argsort(keys, kind="stable"), order)
    np.testing.assert_array_equal(operators.values_of(keys, sign), values)


@pytest.mark.slow
@settings(max_examples=200)
@given(st.data(), st.booleans())
def test_narrowed_equals_a_comparison_at_every_point(data, is_even):
    uneven = st.lists(st.floats(allow_nan=False), min_size=1, max_size=30)
    axis = np.linspace(0.5, 2, 31) if is_even else np.sort(data.draw(uneven))
    bounds = st.one_of(st.floats(), st.floats(0, 3), st.sampled_from(axis.tolist()))
    low, high = data.draw(bounds), data.draw(bounds)
    start, stop = sorted(data.draw(st.integers(0, len(axis))) for _ in range(2))
    ends = np.empty((2, 1), np.int64)
    kernel = Kernel(
        operators.narrowed, (WHOLE, "int64", "int64", "float64", "float64"), ("int64",) * 2
    )
    kernel.compiled()(axis, *(np.array([n]) for n in (start, stop, low, high)), *ends)
    part = axis[start:stop]
    expected = np.flatnonzero((low <= part) & (part <= high)) + start
    assert ends[1, 0] - ends[0, 0] == len(expected)
    assert list(range(*ends[:, 0])) == list(expected)
