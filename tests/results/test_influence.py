"""Sobol's indices equal their definition, whether the quantity was stored or not."""

import numpy as np
import pytest
from chart_helpers import GRID, axes
from helpers import EXAMPLE

import sweep
from sweep.results import view


def by_definition(values):
    """Returns each axis's first-order and total index, from the whole grid of values."""
    every = set(range(values.ndim))
    rows = [(values.mean(tuple(every - {n})).var(), values.var(n).mean()) for n in sorted(every)]
    return np.array(rows) / values.var()


@pytest.mark.parametrize("of", ["feasible", "aspect_ratio", "q_total", "x"])
@pytest.mark.parametrize("outputs", [None, []])
def test_the_indices_equal_their_definition(of, outputs, monkeypatch):
    monkeypatch.setattr(view, "SLAB_BYTES", 8000)
    whole = sweep.run({"parameters": GRID})
    values = whole[of].broadcast_like(whole.feasible).transpose(*GRID).values.astype(float)
    table = sweep.influence(sweep.run({"parameters": GRID, "outputs": outputs}), of)
    assert (list(table.index), list(table.columns)) == (list(GRID), ["first_order", "total"])
    np.testing.assert_allclose(table, by_definition(values), atol=1e-11)


def test_a_product_has_the_indices_of_the_textbook():
    # With means 2 and 2 and variances 1 and 1, the variance is 4 + 4 + 1.
    config = {"parameters": EXAMPLE | {"vswr": [1, 3], "x": [1, 3]}, "define": {"f": "vswr * x"}}
    ds = sweep.run(config)
    np.testing.assert_allclose(sweep.influence(ds, "f"), [[4 / 9, 5 / 9]] * 2)
    altered = ds.assign(f=ds.vswr + 0 * ds.f)
    np.testing.assert_allclose(sweep.influence(altered, "f"), [[1, 1], [0, 0]])
    bars = sweep.plot.influence(ds, "f", ax=axes()).patches
    assert [bar.get_width() for bar in bars] == pytest.approx([400 / 9] * 2 + [500 / 9] * 2)


@pytest.mark.parametrize("outputs", [None, []])
def test_there_are_no_indices_without_a_variance(outputs):
    ds = sweep.run({"parameters": EXAMPLE | {"x": [0.001, 1]}, "outputs": outputs})
    assert sweep.influence(ds, "q_total").isna().all(axis=None)
    with pytest.raises(sweep.ConfigError, match="aspect_ratio is masked, undefined"):
        sweep.influence(ds, "aspect_ratio")
    assert "no indices" in sweep.plot.influence(ds, "aspect_ratio", ax=axes()).texts[0].get_text()
