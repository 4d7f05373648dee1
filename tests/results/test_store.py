import errno
import json
import os
import shutil
import signal
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import xarray as xr
from helpers import (
    DATA,
    EXAMPLE,
    ROGERS,
    receipts,
    slow_config,
    span,
    start,
    wait_for_blocks,
    write_config,
)

import sweep
from sweep.common import folders
from sweep.designing import saving
from sweep.engine.schedule import Schedule
from sweep.results.store import stream

SMALL = {"parameters": EXAMPLE | {"vswr": [1.5, 2], "x": span(0.5, 2, 16)}}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    config = slow_config(tmp_path_factory.mktemp("slow") / "slow.yaml")
    return config, sweep.run(config, config.with_suffix(""))


@pytest.mark.slow
def test_stored_equals_in_memory(tmp_path, cut):
    cut(40, 2000, few=4)
    reduce = {
        "n": {"of": "feasible", "op": "count", "over": "x"},
        "which": {"of": "gain_dbic", "op": "argmax"},
        "all": {"of": "matched", "op": "all"},
    }
    config = {
        "cases": [{"frequency": "2 GHz", "note": "天线"}, {"frequency": "3 GHz", "note": ""}],
        "parameters": {
            "laminate": ["RO4003C", "FR-4"],
            "thickness": "stock",
            "vswr": [1.5, 2],
            "x": [0.5, 1, 2],
        },
        "outputs": ["feasible", "hand", "feed_x_mm", "feasible_x_min", "q_model"],
        "reduce": reduce,
        "best": {"by": "gain_dbic", "count": 50, "show": ["hand", "matched"]},
    }
    stored, expected = sweep.run(config, tmp_path), sweep.run(config)
    assert stored.feasible.chunks
    xr.testing.assert_identical(
        stored.compute().assign_attrs(expected.attrs), expected.assign_attrs(stored.attrs)
    )
    assert [v.dtype.kind for v in (stored.n, stored.feasible)] == ["i", "b"]


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("how", ["kill", "interrupt", "full disk"])
def test_a_broken_run_is_finished_by_the_same_command(slow, tmp_path, cli, monkeypatch, how):
    config, expected = slow
    process = start(
        "run",
        config,
        "-o",
        tmp_path,
        "--workers",
        1,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for_blocks(tmp_path, 3, process)
    if how == "full disk":
        psutil.Process(process.pid).rlimit(psutil.RLIMIT_FSIZE, (100, 100))
    else:
        process.send_signal(signal.SIGKILL if how == "kill" else signal.SIGINT)
    err = process.communicate()[1]
    assert "Traceback" not in err
    assert how == "kill" or (process.returncode == 1 and "same command" in err)
    with pytest.raises(sweep.ConfigError, match=r"unfinished.*sweep run"):
        sweep.open(tmp_path)
    assert not (tmp_path / "results.zarr").exists()

    status, _, err = cli("run", config, "-o", tmp_path, "--set", "vswr=2.5")
    assert status == 2
    assert "vswr: was 40 values" in err

    done, computed, compute = {int(file.stem) for file in receipts(tmp_path)}, [], Schedule.compute

    def counting(schedule, number, into=None):
        if into is None:  # the report evaluates small slices of its own, into memory
            computed.append(number)
        return compute(schedule, number, into)

    monkeypatch.setattr(Schedule, "compute", counting)
    assert cli("run", config, "-o", tmp_path).status == 0
    assert sorted([*done, *computed]) == list(range(sweep.plan(config).blocks))
    xr.testing.assert_identical(sweep.open(tmp_path), expected)
    assert not (tmp_path / "unfinished").exists()


@pytest.mark.slow
@linux_only
def test_overwrite_keeps_the_old_result_and_keeps_out_a_second_run(slow, tmp_path, cli):
    config, expected = slow
    old = sweep.run(SMALL, tmp_path).compute()
    process = start("run", config, "-o", tmp_path, "--overwrite", "--workers", 1)
    wait_for_blocks(tmp_path, 2, process)
    process.send_signal(signal.SIGSTOP)
    status, _, err = cli("run", config, "-o", tmp_path, "--overwrite")
    process.kill()
    process.communicate()
    assert status == 2
    assert "another run" in err
    with pytest.warns(sweep.SweepWarning, match="earlier result"):
        xr.testing.assert_identical(sweep.open(tmp_path), old)
    assert "resumed" in cli("run", config, "-o", tmp_path, "--overwrite").out
    xr.testing.assert_identical(sweep.open(tmp_path), expected)


@pytest.mark.slow
@pytest.mark.parametrize("renames", [0, 1, 2])
def test_dying_while_the_results_change_places_loses_nothing(tmp_path, monkeypatch, renames):
    sweep.run({"parameters": EXAMPLE}, tmp_path)
    rename, count = stream.move, iter(range(1, 9))

    def dying(path, target):
        if renames:
            rename(path, target)
        if next(count) >= renames:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(stream, "move", dying)
        with pytest.raises(KeyboardInterrupt):
            sweep.run(SMALL, tmp_path, overwrite=True)
    xr.testing.assert_equal(sweep.run(SMALL, tmp_path, overwrite=True), sweep.run(SMALL))


def test_a_changed_config_or_model_is_refused(tmp_path, monkeypatch):
    old = sweep.run(SMALL, tmp_path).compute()
    with pytest.raises(sweep.ConfigError, match=r"eps_r: was 2\.7; is now 3\.0"):
        sweep.run({"parameters": SMALL["parameters"] | {"eps_r": 3}}, tmp_path)
    monkeypatch.setattr("sweep.results.store.identity.model_digest", lambda: "other")
    with pytest.raises(sweep.ConfigError, match="the model"):
        sweep.run(SMALL, tmp_path)
    xr.testing.assert_identical(sweep.open(tmp_path), old)


def test_a_parameter_among_the_outputs_makes_another_sweep(tmp_path):
    sweep.run(SMALL | {"outputs": ["q_total"]}, tmp_path)
    with pytest.raises(sweep.ConfigError, match="outputs: was q_total; is now q_total, split_f"):
        sweep.run(SMALL | {"outputs": ["q_total", "split_factor"]}, tmp_path)


@pytest.mark.slow
def test_new_charts_recompute_nothing(cli):
    cli("run", write_config("c.yaml", **SMALL), "-o", "out")
    Path("out/charts/mine.png").touch()
    chunks = {file: file.stat().st_mtime_ns for file in Path("out/results.zarr").glob("*/*")}
    out = cli(
        "run",
        write_config("c.yaml", **SMALL, charts=[{"kind": "feed_locus", "format": "svg"}]),
        "-o",
        "out",
    ).out
    assert "already computed" in out
    assert chunks == {file: file.stat().st_mtime_ns for file in chunks}
    assert sorted(file.name for file in Path("out/charts").glob("[!.]*")) == [
        "feed_locus.svg",
        "mine.png",
    ]


def test_added_charts_go_with_the_result_that_they_show(cli):
    cli("run", write_config("c.yaml", **SMALL, charts=[]), "-o", "out")
    added = Path(cli("plot", "out", "--kind", "feed_locus").out.strip())
    cli("run", "c.yaml", "-o", "out")
    assert added.exists()
    cli("run", "c.yaml", "-o", "out", "--set", "eps_r=3", "--overwrite")
    assert not added.exists()


def test_a_folder_that_is_not_ours_is_never_written(tmp_path):
    (tmp_path / "results.zarr").mkdir()
    with pytest.raises(sweep.ConfigError, match="did not write"):
        sweep.run(SMALL, tmp_path, overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["results.zarr"]


def test_disk_space_is_judged_after_compression(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=2**20))
    parameters = {
        "eps_r": span(1, 12, 100),
        "h_over_lambda0": span(0.004, 0.05, 100),
        "x": span(0.5, 2, 300),
    }
    with pytest.raises(sweep.ConfigError, match=r"of disk.*reduce"):
        sweep.run({"parameters": parameters, "outputs": ["aspect_ratio"]}, tmp_path)
    assert (
        sweep.run({"parameters": parameters, "outputs": ["feasible"]}, tmp_path).feasible.nbytes
        > 2**20
    )


def test_a_newer_format_is_refused(tmp_path):
    sweep.run(SMALL, tmp_path)
    file = tmp_path / "results.zarr/.zattrs"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format_version": 99}))
    with pytest.raises(sweep.ConfigError, match="Upgrade"):
        sweep.open(tmp_path)


@pytest.mark.filterwarnings("ignore:.*newer formulas")
def test_format_1_still_opens(cli):
    shutil.copytree(DATA / "format-1/result", "old")
    ds = sweep.open("old").compute()
    assert ds.q_total.values[0] == pytest.approx(75.21154846180836, 1e-12)
    assert ds.feasible.values[0].tolist() == [[False] * 3, [False, True, True]]
    assert ds.n.values.tolist() == [2, 2]
    assert ds.note.values.tolist() == ["example", "=1+1"]
    assert ds.best_note.values.tolist() == ["=1+1", "=1+1"]
    assert cli("plot", "old").status == cli("export", "old", "old.csv").status == 0
    design = saving.load(DATA / "format-1/design")
    assert (design.laminate.name, design.hand) == (ROGERS["laminate"], "rhcp")
    assert design.copper.a_mm == pytest.approx(31.9, abs=0.1)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*newer formulas")
def test_format_2_still_opens(cli):
    shutil.copytree(DATA / "format-2/result", "old")
    ds = sweep.open("old").compute()
    assert ds.ground.values.tolist() == [90, float("inf")]
    assert ds.best_laminate.values.tolist() == ["FR-4 generic", "RO4003C"]
    assert ds.best_area.values == pytest.approx([2289.7, 2377.1], abs=0.1)
    assert cli("plot", "old").status == cli("export", "old", "old.csv").status == 0
    assert "Series capacitor" in cli("design", "--from", "old", "--rank", 2).out
    design = saving.load(DATA / "format-2/design")
    assert (design.board.ground_x, design.board.air_gap) == (float("inf"), 4)
    assert design.geometry.cut == pytest.approx(8.868, abs=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*newer formulas")
def test_format_3_still_opens(cli):
    shutil.copytree(DATA / "format-3/result", "old")
    ds = sweep.open("old").compute()
    assert ds.feed.values.tolist() == ["probe", "line"]
    assert ds.coverage_gain_dbic.dims == ("thickness", "feed")
    assert ds.best_thickness.values == pytest.approx([2.4, 2.4])
    assert cli("export", "old", "old.csv").status == cli("design", "--from", "old").status == 0
    design = saving.load(DATA / "format-3/design")
    assert design.geometry.ground_sides == (30, 40)
    assert design.geometry.line.line.transformer_width == pytest.approx(0.932, abs=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*newer formulas")
def test_format_4_still_opens(cli):
    shutil.copytree(DATA / "format-4/result", "old")
    ds = sweep.open("old").compute()
    assert (ds.cost == ds.price * ds.cover_gap).all()
    assert (ds.temperature, ds.temperature_range) == (20, 80)
    assert cli("export", "old", "old.csv").status == cli("design", "--from", "old").status == 0
    geometry = saving.load(DATA / "format-4/design").geometry
    assert (geometry.cover.gap, geometry.posts.diameter) == (3, 3)


def test_a_result_or_an_unfinished_run_of_version_0_1_0_is_named_as_such(tmp_path):
    old = shutil.copytree(DATA / "format-1/result", tmp_path / "old")
    with pytest.raises(sweep.ConfigError, match=r"result of another version.*\n.*overwrite=True"):
        sweep.run(SMALL, old)
    identity = json.loads(sweep.open(old).attrs["identity"]) | {"the blocks": "0"}
    (old / "unfinished/abc/done").mkdir(parents=True)
    (old / "results.zarr").rename(old / "unfinished/abc/results.zarr")
    record = {"work": "abc", "command": "sweep run c.yaml", "identity": identity}
    (old / "unfinished/run.json").write_text(json.dumps(record))
    with pytest.raises(sweep.ConfigError, match=r"Finish it with that version.*sweep run c\.yaml"):
        sweep.open(old)
    with pytest.raises(sweep.ConfigError, match="unfinished run of another version"):
        sweep.run(SMALL, old)
    xr.testing.assert_equal(sweep.run(SMALL, old, overwrite=True), sweep.run(SMALL))


def die_before_sealing(config, folder, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(stream.Writer, "finish", die)
        with pytest.raises(KeyboardInterrupt):
            sweep.run(config, folder)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["done/0.npz", "results.zarr/aspect_ratio/0"])
@pytest.mark.parametrize("kept_bytes", [0, 40])
def test_blocks_that_a_power_cut_damaged_are_computed_again(
    tmp_path, monkeypatch, pattern, kept_bytes
):
    die_before_sealing(SMALL, tmp_path, monkeypatch)
    (file,) = tmp_path.glob(f"unfinished/*/{pattern}")
    file.write_bytes(file.read_bytes()[:kept_bytes])
    xr.testing.assert_equal(sweep.run(SMALL, tmp_path), sweep.run(SMALL))


@pytest.mark.parametrize("is_finished", [False, True])
def test_a_result_describes_the_last_config_of_its_sweep(tmp_path, monkeypatch, is_finished):
    first = SMALL | {"outputs": ["q_total", "feasible"], "best": {"by": "feasible_vswr_min"}}
    begin = sweep.run if is_finished else partial(die_before_sealing, monkeypatch=monkeypatch)
    with pytest.warns(sweep.SweepWarning, match="goal"):
        begin(first, tmp_path)
    best = {"by": "feasible_vswr_min", "goal": "max"}
    changes = {"name": "new", "charts": [], "outputs": ["feasible", "q_total"], "best": best}
    ds = sweep.run(SMALL | changes, tmp_path)
    assert [ds.attrs[key] for key in ("title", "charts", "warnings")] == ["new", "[]", "[]"]
    assert list(ds)[:2] == ["feasible", "q_total"]


def test_a_run_cut_into_other_blocks_is_not_resumed(tmp_path, monkeypatch, cut):
    die_before_sealing(SMALL, tmp_path, monkeypatch)
    cut(4, 16)
    with pytest.raises(sweep.ConfigError, match="cut into other blocks"):
        sweep.run(SMALL, tmp_path)


def test_no_receipt_is_asked_for_before_it_is_written(tmp_path, monkeypatch):
    """NFS would remember the answer, and hide the receipt that a worker then writes."""
    stat, asked = os.stat, []

    def spying(path, *arguments, **options):
        if str(path).endswith(".npz") and not os.access(path, os.F_OK):
            asked.append(path)
        return stat(path, *arguments, **options)

    monkeypatch.setattr(os, "stat", spying)
    assert sweep.run(SMALL, tmp_path).feasible.any()
    assert not asked


@pytest.mark.slow
@pytest.mark.parametrize("name", ["~/res", "a::b", "zip::[1]*?#%20", "天线 1"])
def test_any_folder_name(tmp_path, monkeypatch, name):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    expected = sweep.run(SMALL)
    xr.testing.assert_equal(sweep.run(SMALL, name), expected)
    opened = sweep.open(name)
    assert [path.name for path in tmp_path.iterdir()] == ["home" if "~" in name else name]
    monkeypatch.chdir(tmp_path.parent)
    xr.testing.assert_equal(opened, expected)


def test_the_command_expands_a_tilde_that_the_shell_left(cli, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    assert cli("run", write_config("c.yaml", **SMALL, charts=[]), "--out=~/res").status == 0
    assert cli("plot", "~/res").status == 0
    assert not Path("~").exists()


def test_names_that_windows_keeps_for_devices_name_no_file(tmp_path):
    config = {
        "cases": [EXAMPLE | {"AUX": "a"}],
        "reduce": {"nul": {"of": "feasible", "op": "count"}},
    }
    ds = sweep.run(config, tmp_path)
    assert (ds.aux.values.tolist(), ds.nul) == (["a"], 1)
    assert not {"aux", "nul"} & {path.name for path in tmp_path.rglob("*")}
    assert [folders.slug(name) for name in ("Con", "aux.v2")] == ["Con-run", "aux-run.v2"]


def test_a_rename_is_tried_again_while_another_program_holds_the_file(tmp_path, monkeypatch):
    replace, refused = os.replace, set()

    def refusing_once(source, target):
        is_ours = Path(target).name in ("results.zarr", "run.json", "0.npz")
        if is_ours and source not in refused:
            refused.add(source)
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing_once)
    xr.testing.assert_equal(sweep.run(SMALL, tmp_path), sweep.run(SMALL))
    assert len(refused) == 3


@linux_only
@pytest.mark.filterwarnings("ignore:flock not supported")
@pytest.mark.parametrize(
    ("code", "lock"), [(errno.ENOSYS, folders.LOCK), (errno.ENOLCK, folders.PLAIN_LOCK)]
)
def test_without_flock_a_dead_machines_lock_is_named(tmp_path, monkeypatch, code, lock):
    def no_flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", no_flock)
    sweep.run(SMALL, tmp_path)
    (tmp_path / lock).write_text("4242\nnode-7\n")
    with pytest.raises(sweep.ConfigError, match=f"4242 on 'node-7'.*delete .*{lock}"):
        sweep.run(SMALL, tmp_path, overwrite=True)
    (tmp_path / lock).unlink()
    assert sweep.run(SMALL, tmp_path, overwrite=True).feasible.any()
