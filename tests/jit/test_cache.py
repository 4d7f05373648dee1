"""When code is compiled, that this changes no number, and what the cache on disk survives."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import numpy as np
import pytest
from helpers import ROGERS, ROOT

from sweep.config.load import load
from sweep.engine import graph
from sweep.engine.graph import Call, Whole
from sweep.engine.tactics import Tactics
from sweep.engine.tile import Tile
from sweep.jit import cache, kernels
from sweep.jit.kernels import Kernel
from sweep.jit.marks import formula
from sweep.model.plan import Plan

PROBE = """
import json, logging, numpy as np
from sweep.jit import elementary
from sweep.jit.kernels import Kernel

messages = []
logging.getLogger("sweep").setLevel(logging.DEBUG)
logging.getLogger("sweep").addFilter(messages.append)

def probe(function):
    kernel, result = Kernel(function, ("float64",) * 2, ("float64",)), np.empty(1)
    messages.clear()
    kernel.compiled()(np.ones(1), np.full(1, 3.0), result)
    print(json.dumps([result[0], len(messages) > 0]))

probe(elementary.larger)
"""
NEAR_ONE = """
from sweep.jit.marks import formula
from sweep.jit.primitives import polynomial

@formula
def product(one, _):
    return polynomial(one + 2.0**-30, (-1.0, one - 2.0**-30))
"""


def python(code, folder, **variables):
    environment = os.environ | {"SWEEP_CACHE_DIR": str(folder)} | variables
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=ROOT)
    return [json.loads(line) for line in output.splitlines()]


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cache")
    assert python(PROBE, folder) == [[3, True]]
    return folder


@pytest.mark.slow
def test_a_second_run_compiles_nothing(warm):
    assert python(PROBE, warm) == [[3, False]]


@pytest.mark.slow
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-200] + bytes(200)])
def test_a_damaged_cache_repairs_itself(warm, damage):
    files = list(warm.rglob("*.nbc"))
    assert files
    for file in files:
        file.write_bytes(damage(file.read_bytes()))
    assert python(PROBE, warm) == [[3, True]]
    assert python(PROBE, warm) == [[3, False]]


@pytest.mark.slow
def test_numbas_own_setting_does_not_move_the_machine_code(tmp_path):
    elsewhere = {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert python(PROBE, tmp_path / "ours", **elsewhere) == [[3, True]]
    assert [file.relative_to(tmp_path).parts[0] for file in tmp_path.rglob("*.nbc")] == ["ours"]


@pytest.mark.parametrize("asked", ["get_platform", "get_config_var"])
def test_another_platform_or_kind_of_python_shares_no_file(asked, monkeypatch):
    def name():
        cache._compiler.cache_clear()
        return cache.Code("title", "source", {}, [], []).name

    with monkeypatch.context() as patch:
        patch.setattr(sysconfig, asked, lambda *_: "another")
        other = name()
    assert other != name()


@pytest.mark.slow
def test_a_processor_without_fused_multiply_add_does_not_imitate_it(tmp_path):
    """With one rounding the result is -2**-60. The C library's imitation is 15 times as slow."""
    (tmp_path / "near.py").write_text(NEAR_ONE)
    code = PROBE.replace("probe(elementary.larger)", "import near; probe(near.product)")
    generic = {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": str(tmp_path)}
    assert python(code, tmp_path, **generic) == [[0, True]]


@pytest.mark.slow
def test_numbas_switch_for_debugging_compiles_nothing(tmp_path):
    assert python(PROBE, tmp_path, NUMBA_DISABLE_JIT="1") == [[3, False]]


@pytest.mark.slow
def test_the_cache_may_be_deleted_under_a_live_process(tmp_path):
    code = f"{PROBE}import shutil; shutil.rmtree({str(tmp_path)!r}); probe(elementary.smaller)"
    assert python(code, tmp_path) == [[3, True], [1, True]]


@pytest.mark.slow
def test_runs_without_a_writable_cache(tmp_path):
    (tmp_path / "file").touch()
    assert python(PROBE, tmp_path / "file") == [[3, True]]


@pytest.mark.slow
def test_another_kind_of_processor_shares_no_file(warm, tmp_path):
    folder = shutil.copytree(warm, tmp_path / "cache")
    before = {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}
    assert python(PROBE, folder, NUMBA_CPU_NAME="generic") == [[3, True]]
    assert all(file.read_bytes() == data for file, data in before.items())
    assert len(list(folder.glob("kernels/*"))) == 2


@pytest.mark.slow
def test_one_design_needs_no_compiler(tmp_path):
    code = (
        f"import json, sys, sweep; sweep.design(out={str(tmp_path / 'out')!r}, **{ROGERS}); "
        "print(json.dumps('numba' in sys.modules))"
    )
    assert python(code, tmp_path) == [False]


def calls_of(config):
    """Each kernel of a sweep, with its inputs as flat arrays."""
    plan = Plan(load(config))
    sizes, roots = plan.study.sizes, [column.node for column in plan.columns.values()]
    tile = Tile({dim: range(n) for dim, n in sizes.items()}, Tactics(sizes, roots))
    for call in (node for node in graph.walk(roots) if isinstance(node, Call)):
        shape = [n if dim in call.dims else 1 for dim, n in sizes.items()]
        inputs = [
            node.values
            if isinstance(node, Whole)
            else np.broadcast_to(tile.value(node), shape).flatten()
            for node in call.inputs
        ]
        yield call.kernel, inputs, int(np.prod(shape))


@pytest.mark.slow
@pytest.mark.parametrize("models", [{}, {"q_model": "paper", "length_model": "kirschning_jansen"}])
def test_plain_python_gives_the_same_bits_as_compiled_code(models):
    random = np.random.default_rng(0)
    cases = {
        "eps_r": [1, 12, *random.uniform(1, 12, 14)],
        "thickness (mm)": [0.05, 60, *random.uniform(0.5, 4, 14)],
        "vswr": [1, *random.uniform(1.9, 3, 15)],
        "x": [0.001, 50, *random.uniform(0.8, 1.25, 14)],
    }
    parameters = {"frequency": "2.4 GHz", "loss_tangent": 0.003, "feed_y": 0.3, "band": "2 MHz"}
    tolerances = {"eps_r": 0.05, "etching": "0.02 mm", "samples": 20}
    config = {"cases": cases, "parameters": parameters, "tolerances": tolerances} | models
    for kernel, inputs, count in calls_of(config):
        plain, compiled = ([np.empty(count, dtype) for dtype in kernel.results] for _ in range(2))
        kernels._tiered(kernel).plain()(*inputs, *plain)
        kernel.compiled()(*inputs, *compiled)
        np.testing.assert_array_equal(plain, compiled, kernel.function.__name__)


@formula
def with_a_library(x: float) -> float:
    return np.exp(x)


@formula
def with_python_floats(x: float) -> float:
    return 1.0 / (0.0 if x > 0 else 1.0)


@pytest.mark.parametrize(
    ("function", "expected"), [(with_a_library, np.e), (with_python_floats, np.inf)]
)
def test_what_python_would_do_differently_is_compiled(function, expected):
    kernel, result = Kernel(function, ("float64",), ("float64",)), np.empty(1)
    kernel.run_few(np.ones(1), result)
    assert result[0] == pytest.approx(expected)
    assert kernels._tiered(kernel).code.loaded
