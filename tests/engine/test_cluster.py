import os
import signal
import socket
import subprocess
import sys

import pytest
import xarray as xr
from distributed import Client, LocalCluster
from helpers import EXAMPLE, slow_config, span, start, wait_for_blocks

import sweep
from sweep.common import limits as memory
from sweep.engine.execute import cores


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        yield cluster


@pytest.mark.slow
def test_an_active_client_does_the_work(cluster, tmp_path, monkeypatch):
    config = {
        "parameters": EXAMPLE | {"x": span(0.5, 2, 16)},
        "outputs": ["feasible"],
        "reduce": {"n": {"of": "feasible", "op": "count"}},
    }
    expected = sweep.run(config)
    monkeypatch.setattr("sweep.engine.scan.Scan.compute", lambda *_: pytest.fail("ran here"))
    with Client(cluster):
        for options in ({}, {"out": tmp_path}, {"lazy": True}):
            xr.testing.assert_equal(sweep.run(config, **options).compute(), expected)


@pytest.mark.slow
def test_a_worker_dies_midway(cluster, tmp_path):
    config, out = slow_config(tmp_path / "slow.yaml"), tmp_path / "out"
    with Client(cluster, set_as_default=False) as client:
        victim = min(client.run(os.getpid).values())
    process = start("run", config, "-o", out, "--scheduler", cluster.scheduler_address)
    wait_for_blocks(out, 3, process)
    os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert (out / "unfinished").exists()
    assert process.wait(120) == 0, process.communicate()
    process.communicate()
    xr.testing.assert_identical(
        sweep.open(out), sweep.run(config, tmp_path / "unbroken", workers=2)
    )


def test_an_address_without_a_scheduler(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("sweep.engine.execute.CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        status, _, err = cli(
            "run", slow_config("c.yaml"), "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        )
    assert status == 2
    assert "no scheduler answers" in err


@pytest.mark.slow
def test_a_run_that_is_waiting_says_what_for_and_then_that_its_scheduler_is_lost(tmp_path):
    code = (
        "import time, distributed; "
        "cluster = distributed.LocalCluster("
        "n_workers=0, host='127.0.0.1', dashboard_address=None); "
        "print(cluster.scheduler_address, flush=True); time.sleep(120)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as ours:
        try:
            address = ours.stdout.readline().strip()
            config = slow_config(tmp_path / "slow.yaml")
            process = start("run", config, "-o", tmp_path / "out", "--scheduler", address)
            waiting = next(line for line in process.stderr if "Waiting" in line)
        finally:
            ours.kill()
    _, err = process.communicate(timeout=120)
    assert f"dask worker {address}" in waiting
    assert process.returncode == 1
    assert f"lost the scheduler at {address}" in err
    assert "Traceback" not in err


@pytest.mark.parametrize(
    ("own", "files", "expected"),
    [
        ("0::/job/step", {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_quota_limits_the_threads(tmp_path, monkeypatch, own, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "OWN_CGROUPS", tmp_path / "own")
    for name, text in (files | {"own": own}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores() == expected
