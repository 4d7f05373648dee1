"""Cuts a result into slabs: pieces small enough to be read one at a time."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from sweep.results.views.view import View

SLAB_BYTES = 2**25


def slabs(
    view: View, names: Sequence[str], dims: Sequence[str], point_bytes: int
) -> Iterator[dict[str, slice]]:
    """Yields pieces of these axes, made of whole chunks of the first stored one of `names`."""
    stored = [name for name in names if name in view.ds.data_vars]
    chunks = view.ds[stored[0]].variable.chunksizes if stored else {}
    shape = {dim: max(chunks.get(dim, [1])) for dim in view.sizes if dim in dims}
    for dim in reversed(shape):
        chunks_that_fit = max(1, SLAB_BYTES // point_bytes // prod(shape.values()))
        shape[dim] = min(view.sizes[dim], shape[dim] * chunks_that_fit)
    cuts = [
        [slice(start, start + step) for start in range(0, view.sizes[dim], step)]
        for dim, step in shape.items()
    ]
    for pieces in product(*cuts):
        yield dict(zip(shape, pieces, strict=True))
