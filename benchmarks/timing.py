"""Times an action, and writes the table that puts our time beside a peer."""

import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from docs import pages

ENOUGH_SECONDS = 2  # of timing one action; a long run varies little
TURNS = 7


class Row(NamedTuple):
    work: str
    seconds: float
    peer: str
    peer_seconds: float


def best_time(action: Callable[[], Any], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
        del result
        if sum(times) > ENOUGH_SECONDS:
            break
    return min(times)


def in_turns(work: str, ours: Callable[[], Any], name: str, peer: Callable[[], Any]) -> Row:
    """Times both by turns, so that a slow spell of the machine does not fall on one alone."""
    pairs = [(best_time(ours, 3), best_time(peer, 1)) for _ in range(TURNS)]
    seconds, peer_seconds = map(min, zip(*pairs, strict=True))
    return Row(work, seconds, name, peer_seconds)


def jitted(function: Callable[..., Any], *arrays: Any) -> Callable[[], Any]:
    """Compiles the function in JAX, in float64, with its inputs in place."""
    import jax

    jax.config.update("jax_enable_x64", True)
    compiled, inputs = jax.jit(function), [jax.numpy.asarray(array) for array in arrays]
    return lambda: jax.block_until_ready(compiled(*inputs))


def ratio_table(rows: Iterable[Row]) -> str:
    cells = [
        [
            row.work,
            f"{1000 * row.seconds:,.0f} ms",
            row.peer,
            f"{1000 * row.peer_seconds:,.0f} ms",
            f"{row.peer_seconds / row.seconds:.2f}×",
        ]
        for row in rows
    ]
    return pages.table(["work", "sweep", "peer", "peer's time", "ratio"], cells)
