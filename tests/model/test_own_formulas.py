"""Variables, Python functions, a Q of one's own, and samples."""

import math
import subprocess
import sys

import numpy as np
import pytest
from matplotlib import pyplot
from scipy.stats import qmc

import sweep
from sweep.jit import foreign

GRID = {"eps_r": [2.2, 4.4, 10.0], "h_over_lambda0": [0.01, 0.02], "x": [0.9, 1.0, 1.2]}
BOARD = {"frequency": "2.4 GHz", "thickness": "1.5 mm", "loss_tangent": 0.002}
RANGES = {"eps_r": {"min": 2, "max": 10}, "thickness": {"min": "0.8 mm", "max": "0.32 cm"}}


def test_variables_label_the_result_and_serve_everywhere():
    ds = sweep.run(
        {
            "parameters": GRID,
            "variables": {"price": [4, 9], "cable_m": {"start": -1, "stop": 5, "num": 4}, "k": 2},
            "define": {"cost": "k * price + cable_m"},
            "require": {"cost": {"max": 12}, "cable_m": {"min": 0}},
            "reduce": {"cheap": {"of": "acceptable", "op": "any", "over": list(GRID)}},
            "outputs": ["cost"],
        }
    )
    assert ds.cost.values.tolist() == [[7, 9, 11, 13], [17, 19, 21, 23]]
    assert ds.cheap.values.tolist() == [[False, True, True, False], [False] * 4]
    assert sweep.plot.curves(ds, "cost", ["cable_m"], at={"price": 9}).get_xlabel() == "cable_m"


def test_a_function_is_compiled_on_its_own_axes(fuse):
    def spread(eps_r, q_total, weight=2.0):
        return weight * math.log(q_total) / eps_r

    define = {"spread": spread, "is_wide": lambda spread, x: spread * x > 2, "one": lambda x: 1}
    for points in (None, 1):
        fuse(points, compiled=True)
        ds = sweep.run({"parameters": GRID, "define": define, "require": {"is_wide": True}})
        assert ds.spread.dims == ("eps_r", "h_over_lambda0")
        np.testing.assert_allclose(ds.spread, 2 * np.log(ds.q_total) / ds.eps_r)
        assert (ds.acceptable == ds.feasible & (ds.spread * ds.x > 2)).all()
        assert ds.one.values.tolist() == [1, 1, 1]


def test_what_numba_cannot_compile_runs_as_numpy_or_names_its_line():
    table = {2.2: 1.0, 4.4: 2.0, 10.0: 3.0}

    def looked_up(eps_r):
        return table[eps_r]

    line = f"looked_up, line {looked_up.__code__.co_firstlineno + 1}"
    with pytest.warns(sweep.SweepWarning, match=f"cannot compile {line}.*slower"):
        ds = sweep.run({"parameters": GRID, "define": {"n": looked_up}})
    assert ds.n.values.tolist() == [1, 2, 3]
    with pytest.warns(sweep.SweepWarning), pytest.raises(sweep.ConfigError, match=line):
        sweep.run({"parameters": GRID | {"eps_r": 3}, "define": {"n": looked_up}})


def test_a_changed_function_is_another_sweep(tmp_path):
    def config(factor):
        return {"parameters": GRID, "define": {"y": lambda x: factor * x}, "outputs": ["y"]}

    assert sweep.run(config(2), tmp_path).y.values.tolist() == [1.8, 2, 2.4]
    assert sweep.run(config(2), tmp_path).y[1] == 2
    with pytest.raises(sweep.ConfigError, match="define"):
        sweep.run(config(3), tmp_path)
    assert sweep.run(config(3)).y[1] == 3


@pytest.mark.slow
@pytest.mark.parametrize("outputs", [None, ["y"]])
def test_a_stored_result_keeps_values_and_no_code(tmp_path, monkeypatch, outputs):
    config = {"parameters": GRID, "define": {"y": lambda x, eps_r: x * eps_r}, "outputs": outputs}
    text = sweep.run(config | {"require": {"y": {"max": 5}}}, tmp_path / "r").y.equation
    monkeypatch.setattr(foreign, "KNOWN", {})
    ds = sweep.open(tmp_path / "r")
    assert sweep.plot.map(ds, "y").get_xlabel() == "relative permittivity εᵣ"
    assert "y" in sweep.export(ds, tmp_path / "r.csv")[0].read_text().splitlines()[0].split(",")
    assert sweep.write_report(tmp_path / "r")[1:]
    with pytest.raises(sweep.ConfigError, match="not an expression"):
        sweep.run({"parameters": GRID, "define": {"y": text}})


@pytest.mark.slow
def test_a_function_without_a_file_runs_on_a_cluster():
    script = f"""if __name__ == "__main__":
    import distributed, sweep
    with distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None):
        config = {{"parameters": {GRID}, "define": {{"y": lambda x: 2 * x}}, "outputs": ["y"]}}
        print(sweep.run(config).y.values.tolist())"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "[1.8, 2.0, 2.4]\n", run.stderr


@pytest.mark.parametrize("q", ["30 + eps_r", lambda eps_r: 30 + eps_r])
def test_the_papers_formulas_follow_a_defined_q(q):
    ds = sweep.run({"parameters": GRID, "define": {"my_q": q}, "q_model": "my_q"})
    q, x = 30 + ds.eps_r, ds.x
    ratio, bandwidth = (2 * q + x) * x / (2 * q * x - 1), 1 / np.sqrt(2) / q
    np.testing.assert_allclose(ds.aspect_ratio, ratio)
    np.testing.assert_allclose(ds.bandwidth_percent, 100 * bandwidth)
    assert (ds.criterion_11 == (ratio <= 1 + 1.5 * bandwidth)).all()


def test_a_design_follows_a_defined_q(tmp_path):
    config = {"parameters": BOARD | {"eps_r": [3, 4]}, "best": {"by": "gain_dbic"}}
    ds = sweep.run(
        config | {"define": {"mine": lambda q_fullwave: 0.8 * q_fullwave}, "q_model": "mine"}
    )
    found = sweep.design(from_result=ds, out=tmp_path)
    assert found["a_mm"] == pytest.approx(ds.best_a_mm[0])
    assert found["f10_ghz"] / found["f01_ghz"] - 1 == pytest.approx(
        1.25 / found["patch_q"], rel=0.03
    )
    assert "Q (your own)" in sweep.explain(tmp_path)


@pytest.mark.parametrize("method", ["sobol", "latin_hypercube", "random"])
def test_a_sample_is_seeded_fills_its_ranges_and_crosses_the_axes(method):
    ranges = RANGES | {"price": {"min": 1, "max": 100, "scale": "log"}}
    config = {"parameters": {"frequency": "2.4 GHz", "x": [1, 2]}, "variables": {"price": 1}}
    first, again, other = (
        sweep.run(
            config
            | {"sample": {"count": 256, "method": method, "seed": seed, "parameters": ranges}}
        )
        for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first.eps_r.equals(other.eps_r)
    assert dict(first.feasible.sizes) == {"x": 2, "case": 256}
    shares = [(first.eps_r - 2) / 8, (first.thickness - 0.8) / 2.4, np.log10(first.price) / 2]
    assert qmc.discrepancy(np.transpose(shares)) < (0.01 if method == "random" else 0.002)
    dots = sweep.plot.scatter(first, ["eps_r", "price"])
    assert len(dots.lines[1].get_xdata()) == first.acceptable.sum()
    assert (dots.get_xscale(), dots.get_yscale()) == ("linear", "log")
    pyplot.close("all")


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ({"define": {"y": lambda epsr: epsr}}, r"define.y: its argument 'epsr'.*'eps_r'"),
        ({"define": {"y": lambda z: z, "z": "y"}}, "in a circle"),
        ({"define": {"y": math.sqrt}}, "arguments name its inputs"),
        ({"define": {"y": "2 * aspect_ratio"}, "q_model": "y"}, "define.y: y is the Q"),
        ({"variables": {"q_total": 1}}, "variables.q_total: .*already has a meaning"),
        ({"variables": {"y": 1}, "define": {"y": "x"}}, "already has a meaning"),
        (
            {"sample": {"count": 4, "parameters": {"vswr": {"min": 3, "max": 2}}}},
            "vswr: min .*Swap",
        ),
        ({"sample": {"count": 4, "parameters": {"vsrw": {"min": 2, "max": 3}}}}, "mean 'vswr'"),
        ({"sample": {"count": 4, "parameters": {"x": {"min": 1, "max": 2}}}}, "x is given .* too"),
    ],
)
def test_bad_input_gets_its_place_and_its_remedy(config, words):
    with pytest.raises(sweep.ConfigError, match=words):
        sweep.run({"parameters": GRID} | config)
