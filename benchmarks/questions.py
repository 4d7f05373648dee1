"""Times users' questions on a grid with two limits against JAX, once the answers agree."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numba
import numpy as np

import sweep
from benchmarks.grids import LEAST_BANDWIDTH, LIMITS, MOST_ASPECT, USUAL, grid, peer_inputs, sized
from benchmarks.timing import Row, best_time, in_turns, jitted
from tests.oracles import paper_in_numpy

SHORT = ((1000, 1000, 200, 5), (2000, 2000, 12, 20))
OVER = ["vswr", "x"]
ORDERS = {
    "": ("eps_r", "h_over_lambda0", "vswr", "x"),
    ", x first": ("x", "eps_r", "h_over_lambda0", "vswr"),
    ", reversed": ("x", "vswr", "h_over_lambda0", "eps_r"),
}


def _reduce(op: str, of: str, over: list[str] | None = None) -> dict[str, Any]:
    return {"reduce": {"answer": {"op": op, "of": of, "over": over, "where": "acceptable"}}}


def _in_jax(question: str, eps_r: Any, t: Any, vswr: Any, x: Any) -> Any:
    import jax.numpy as jnp

    q = paper_in_numpy.q_total(eps_r, t)
    bandwidth = 100 * (vswr - 1) / vswr**0.5 / q
    ratio = paper_in_numpy.aspect_ratio(q, x, jnp.where)
    limits = (bandwidth >= LEAST_BANDWIDTH) & (ratio <= MOST_ASPECT)
    acceptable = paper_in_numpy.feasible(eps_r, t, vswr, x, jnp.where) & limits
    if question == "mask":
        return acceptable
    if question == "count":
        return acceptable.sum((2, 3))
    if question == "least ratio":
        return jnp.where(acceptable, ratio, jnp.inf).min()
    widest = jnp.where(acceptable, bandwidth, -jnp.inf).max(
        (2, 3) if question == "widest" else None
    )
    return jnp.where(widest > 0, widest, jnp.nan)


def _ratio_at_argmin(ds: Any) -> Any:
    q = paper_in_numpy.q_total(float(ds.answer_eps_r), float(ds.answer_h_over_lambda0))
    return paper_in_numpy.aspect_ratio(q, float(ds.answer_x))


# For each: our request, the peer's question, and the part of our Dataset that answers that.
QUESTIONS = {
    "the `acceptable` mask": ({"outputs": ["acceptable"]}, "mask", lambda ds: ds.acceptable),
    "its count over vswr and x": (
        _reduce("count", "acceptable", OVER),
        "count",
        lambda ds: ds.answer,
    ),
    "the greatest bandwidth over vswr and x": (
        _reduce("max", "bandwidth_percent", OVER),
        "widest",
        lambda ds: ds.answer,
    ),
    "the least b/a": (_reduce("min", "aspect_ratio"), "least ratio", lambda ds: ds.answer),
    "where b/a is least": (_reduce("argmin", "aspect_ratio"), "least ratio", _ratio_at_argmin),
    "the best 10 by bandwidth": (
        {"outputs": [], "best": {"by": "bandwidth_percent", "count": 10}},
        "widest of all",
        lambda ds: ds.best_bandwidth_percent[0],
    ),
}


def with_limits(sizes: dict[str, int] = USUAL, asked: Iterable[str] = QUESTIONS) -> Iterator[Row]:
    for work in asked:
        request, question, answer = QUESTIONS[work]
        ours = partial(sweep.run, {"parameters": grid(sizes), "require": LIMITS} | request)
        peer = jitted(partial(_in_jax, question), *peer_inputs(sizes))
        if question == "mask":
            assert np.array_equal(answer(ours()), peer())
        else:
            np.testing.assert_allclose(answer(ours()), peer(), 1e-12)
        yield Row(work, best_time(ours), "JAX", best_time(peer, 2))


def short_axes_with_limits() -> Iterator[Row]:
    for lengths in SHORT:
        for row in with_limits(sized(*lengths), list(QUESTIONS)[:3]):
            yield row._replace(work=f"{row.work}, {'×'.join(map(str, lengths))}")


def short_axes() -> Iterator[Row]:
    import jax.numpy as jnp

    for lengths in SHORT:
        for words, order in ORDERS.items():
            sizes = {name: sized(*lengths)[name] for name in order}
            ours = partial(sweep.run, {"parameters": grid(sizes), "outputs": ["feasible"]})
            peer = jitted(partial(paper_in_numpy.feasible, where=jnp.where), *peer_inputs(sizes))
            assert np.array_equal(ours().feasible.values, peer())
            work = f"`feasible`, {'×'.join(map(str, lengths))}{words}"
            yield Row(work, best_time(ours, 3), "JAX", best_time(peer, 3))


def own_q() -> Iterator[Row]:
    """Times a count with the Q of (9) as a user's function, against that with the built-in one."""
    config = {"parameters": grid(USUAL), "require": LIMITS} | _reduce("count", "acceptable", OVER)
    q_of_9 = numba.njit(paper_in_numpy.q_total)
    define = {"my_q": lambda eps_r, h_over_lambda0: q_of_9(eps_r, h_over_lambda0)}
    ours = partial(sweep.run, config | {"define": define, "q_model": "my_q"})
    built_in = partial(sweep.run, config)
    assert abs(ours().answer - built_in().answer).max() <= 1  # a point on a limit
    yield in_turns("that count, with Q as a user's function", ours, "our own Q", built_in)
