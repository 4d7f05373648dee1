"""The kernel cache and a result's identity, tried on an edited copy of the package."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT

import sweep

PROBE = """
import json, logging, sys
import sweep
config = {"parameters": {"eps_r": [2.7] * 6000, "h_over_lambda0": 0.008}, "outputs": ["q_total"]}
messages = []
logging.getLogger("sweep").setLevel(logging.INFO)
logging.getLogger("sweep").addFilter(messages.append)
q = float(sweep.run(config).q_total[0])
compiled = len(messages) > 0
try:
    sweep.run(config, sys.argv[1])
    refusal = ""
except sweep.ConfigError as error:
    refusal = str(error)
print(json.dumps({"q": q, "compiled": compiled, "refusal": refusal}))
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A warm cache, and a result that the unedited package stored."""
    home = tmp_path_factory.mktemp("home")
    assert probe(home, ROOT)["compiled"]
    return home


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "sweep", tmp_path / "sweep")


def probe(home, root):
    environment = os.environ | {"SWEEP_CACHE_DIR": str(home / "cache"), "PYTHONPATH": str(root)}
    command = [sys.executable, "-W", "ignore", "-c", PROBE, home / "result"]
    return json.loads(subprocess.check_output(command, env=environment, cwd=root))


def edit(package, old, new):
    files = [file for file in package.rglob("*.py") if old in file.read_text(encoding="utf-8")]
    assert files
    for file in files:
        file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@pytest.mark.slow
def test_docstrings_and_comments_change_nothing(home, package):
    edit(package, "between which the VSWR cancels.", "reworded.")
    edit(package, "    cubic = ", "    # A comment.\n    cubic = ")
    found = probe(home, package.parent)
    assert (found["compiled"], found["refusal"]) == (False, "")


@pytest.mark.slow
def test_a_renamed_folder_changes_no_identity_and_hides_no_edit(home, package):
    (package / "physics").rename(package / "moved")
    edit(package, "sweep.physics", "sweep.moved")
    assert probe(home, package.parent)["refusal"] == ""
    edit(package, "return 100 / (t / cubic", "return 200 / (t / cubic")
    found = probe(home, package.parent)
    assert found["q"] == pytest.approx(2 * 75.21154846180836)
    assert "the model" in found["refusal"]


@pytest.mark.slow
def test_a_constant_of_a_called_function_recompiles(home, package):
    edit(package, "_LARGEST_POWER = 708.0", "_LARGEST_POWER = 0.0")  # every power becomes 1
    found = probe(home, package.parent)
    assert found["q"] == pytest.approx(100 / (0.008 / 0.007498147 + 0.0008))
    assert "the model" in found["refusal"]


@pytest.mark.slow
def test_a_changed_default_is_another_sweep(home, package):
    edit(package, "default=1.5", "default=1.75")
    assert "split_factor: was 1.5; is now 1.75" in probe(home, package.parent)["refusal"]


@pytest.mark.slow
def test_every_formula_runs_as_plain_python():
    config = {
        "parameters": {
            "laminate": "RO4003C",
            "frequency": "2.4 GHz",
            "thickness": ["0.05 mm", "1.524 mm", "60 mm"],
            "vswr": [1, 2],
            "x": [0.001, 1, 50],
            "feed_y": 0.3,
            "band": "2 MHz",
        },
        "tolerances": {"samples": 20},
    }
    code = f"import json, sweep; print(json.dumps(sweep.run({config}).to_dict()['data_vars']))"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    plain = json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))
    compiled = sweep.run(config)
    assert list(plain) == list(compiled.data_vars)
    for name, variable in compiled.data_vars.items():
        found = np.array(plain[name]["data"])
        if variable.dtype.kind == "f":
            np.testing.assert_allclose(found, variable, 1e-9, 1e-6, err_msg=name)
        else:
            np.testing.assert_array_equal(found, variable, err_msg=name)
