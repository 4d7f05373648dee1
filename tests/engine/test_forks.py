"""The command's second process: what it gives back, and that it leaves nothing behind."""

import signal
import subprocess
import sys
import time

import psutil
import pytest
from helpers import ROOT, start, write_config

from sweep.engine.running import forks
from sweep.engine.running.processors import cores

needs_a_fork = pytest.mark.skipif(
    sys.platform != "linux" or cores() < 2, reason="the command forks only on Linux, with two cores"
)

PREAMBLE = """
import os, pathlib, signal, sys, threading, time, warnings
from sweep.common import caller, folders
from sweep.engine.running import forks

PARENT = os.getpid()
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored

def where():
    return "here" if os.getpid() == PARENT else "there"

def warn():
    warnings.warn(where())

def fail():
    raise ValueError(where())

def die():
    return where() if where() == "here" else os._exit(1)

def write_for_ever():
    with folders.replacing(pathlib.Path(sys.argv[1], "file")) as draft:
        draft.write_text("half")
        print(os.getpid(), flush=True)
        time.sleep(60)

def run(call):
    with caller.command_line(), forks.second_process() as start:
        return start(call)()
"""


def python(code, *arguments):
    command = [sys.executable, "-c", PREAMBLE + code, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=ROOT, text=True, **pipes)


@needs_a_fork
def test_results_warnings_and_errors_come_back():
    out, err = python("""
warnings.showwarning = lambda message, *_: print("warned", message, "shown", where())
print(run(where))
run(warn)
print(run(die))
try:
    run(fail)
except ValueError as error:
    print("raised", error)
threading.Thread(target=time.sleep, args=[60], daemon=True).start()
print("beside a thread", run(where))
""").communicate()
    expected = ["there", "warned there shown here", "here", "raised here", "beside a thread here"]
    assert (out.splitlines(), err) == (expected, "")


def test_a_program_that_calls_our_functions_is_not_forked(monkeypatch):
    monkeypatch.setattr(forks.threading, "active_count", lambda: 1)
    with forks.second_process() as start_call:
        assert start_call is forks.in_this_process


@needs_a_fork
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_it_ends_with_its_parent_and_leaves_no_draft(name, tmp_path):
    with python("run(write_for_ever)", tmp_path) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        assert list(tmp_path.iterdir())
        parent.send_signal(getattr(signal, name))
        parent.communicate(timeout=30)  # which waits until the fork, too, has closed the pipes
    assert not list(tmp_path.iterdir())
    deadline = time.monotonic() + 30
    while is_alive(child):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@needs_a_fork
@pytest.mark.slow
def test_the_report_is_the_same_from_one_process_or_three(cli, tmp_path):
    board = {"laminate": "RO4003C", "thickness": ["1.524 mm", "3 mm"], "frequency": "2.4 GHz"}
    charts = [{"kind": "curves", "of": "gain_dbic"}]
    config = write_config("c.yaml", parameters=board, best={"by": "gain_dbic"}, charts=charts)
    process = start("run", config, "-o", "out")
    _, err = process.communicate()
    assert process.returncode == 0, err
    report = tmp_path / "out" / "report.html"
    forked = report.read_text(encoding="utf-8")
    report.unlink()
    assert cli("run", config, "-o", "out").status == 0
    assert "Radiation pattern" in forked
    assert report.read_text(encoding="utf-8") == forked


@needs_a_fork
@pytest.mark.slow
def test_a_search_saves_from_its_fork_what_it_would_itself(cli, tmp_path):
    request = "find", "--band", "2240-2250MHz", "--max-size", "70mm", "--laminate", "5880"
    process = start(*request, "-o", "forked")
    _, err = process.communicate()
    assert process.returncode == 0, err
    assert cli(*request, "-o", "alone").status == 0
    for name in ("design.json", "report.html"):
        assert (tmp_path / "forked" / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()
