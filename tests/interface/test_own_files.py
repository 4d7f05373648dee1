"""No command replaces or removes a file that it did not write, and each knows those that it did."""

import errno
import json
import shutil
from pathlib import Path

import pytest
from helpers import DATA, EXAMPLE, ROGERS, ROGERS_FLAGS, write_config
from quick_designs import skip_slow_work

import sweep
from sweep.common import folders
from sweep.results.store.identity import RunRecord

pytestmark = pytest.mark.slow

MINE = b"my notes on cp-patch-sweep\n"
RUN = ("run", "c.yaml", "-o", "d", "--workers", 1)
ANOTHER_RUN = (*RUN, "--set", "eps_r=3", "--overwrite")
DESIGN = ("design", *ROGERS_FLAGS, "-o", "d")
BATCH = ("run", "c.yaml", "other.yaml", "-o", "d")
CHART = "charts/feed_locus.png"
# The report of each release ends with the versions that computed its result.
RELEASED_REPORT = b"<p>Format 2.<br>\ncp-patch-sweep 0.2.0, numpy 2.1.3, numba 0.61.0.</p>\n"


@pytest.fixture(autouse=True)
def _configs(cli, monkeypatch):
    skip_slow_work(monkeypatch)
    parameters = EXAMPLE | {"x": [0.5, 1, 2]}
    write_config("c.yaml", parameters=parameters, charts=[{"kind": "feed_locus"}])
    write_config("other.yaml", parameters=parameters, charts=[])


def put(name, content=MINE):
    file = Path("d", name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def holding(content=MINE):
    files = (file for file in Path("d").rglob("*") if file.is_file())
    return {file.relative_to("d").as_posix() for file in files if file.read_bytes() == content}


def names(folder="d"):
    return {entry.name for entry in Path(folder).glob("[!.]*")}


@pytest.mark.parametrize("flags", [(), ("--overwrite",)])
def test_a_run_beside_a_design_keeps_the_users_files(cli, flags):
    cli(*DESIGN)
    staying = {"unfinished/thesis.tex", "unfinished/202401011200/done/a", "charts/mine.png"}
    for name in (*staying, "report.html", CHART):
        put(name)
    status, _, err = cli(*RUN, *flags)
    assert status == 0
    assert holding() == staying | {"kept/report.html", "charts/kept/feed_locus.png"}
    assert f"report.html to {Path('d/kept')}" in err
    assert names("d/unfinished") == {"thesis.tex", "202401011200"}


@pytest.mark.parametrize(
    ("name", "command"),
    [("unfinished", RUN), ("charts", RUN), ("verify", ("verify", "d"))],
)
def test_a_file_with_the_name_of_one_of_our_folders_is_kept(cli, name, command):
    cli(*DESIGN)
    put(name)
    assert cli(*command).status == 0
    assert holding() == {f"kept/{name}"}


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("results.zarr/data", "kept/results.zarr/data"),
        ("unfinished/run.json", "unfinished/kept/run.json"),
    ],
)
def test_a_store_or_record_that_is_not_ours_is_refused_and_then_kept(cli, name, place):
    cli(*DESIGN)
    put(name)
    with pytest.raises(sweep.ConfigError, match=r"(results\.zarr|run\.json).*overwrite=True"):
        sweep.run("c.yaml", "d")
    assert holding() == {name}
    assert sweep.run("c.yaml", "d", overwrite=True).sizes["x"] == 3
    assert holding() == {place}


@pytest.mark.parametrize("command", [RUN, ANOTHER_RUN, ("plot", "d")])
def test_our_report_and_charts_are_replaced_until_they_are_edited(cli, command):
    cli(*RUN)
    assert cli(*command).status == 0
    assert not list(Path("d").rglob("kept"))
    edited = Path("d/report.html").read_bytes() + MINE
    put("report.html", edited)
    put(CHART, edited)
    assert cli(*command).status == 0
    assert holding(edited) == {"kept/report.html", "charts/kept/feed_locus.png"}


def test_edited_charts_outlive_their_result(cli):
    cli(*RUN)
    for _ in range(2):
        cli("plot", "d", "--kind", "feed_locus")
    put(CHART)
    put("charts/feed_locus-2.png")
    assert "feed_locus-3.png" in names("d/charts")
    cli("run", "other.yaml", "-o", "d", "--overwrite")
    assert names("d/charts") == {"feed_locus.png", "feed_locus-2.png"}


def test_a_design_and_a_run_leave_each_others_files(cli):
    cli(*RUN)
    report = Path("d/report.html").read_bytes()
    cli(*DESIGN)
    cli("design", "--frequency", "2.3GHz", *ROGERS_FLAGS[2:], "-o", "d", "--overwrite")
    assert (holding(report), names("d/charts")) == ({"report.html"}, {"feed_locus.png"})
    before = names()
    assert cli(*ANOTHER_RUN).status == 0
    assert names() == before


def test_a_run_keeps_the_report_of_a_search(cli):
    put(folders.MARK, b"")
    put("sweep.yaml")
    sweep.find(band="865-868 MHz", laminate="FR-4", by="yield", out="d")
    report = Path("d/report.html").read_bytes()
    assert cli(*RUN).status == 0
    assert (holding(), holding(report)) == ({"kept/sweep.yaml"}, {"kept-2/report.html"})


@pytest.mark.filterwarnings("ignore:.*newer formulas")
@pytest.mark.parametrize("command", [("plot", "d"), ANOTHER_RUN])
def test_the_report_and_charts_of_a_release_are_replaced(cli, command):
    shutil.copytree(DATA / "format-2/result", "d")
    put("report.html", RELEASED_REPORT)
    put("charts/.drawn", b"map-a.png\nmap-b.png")
    for name in ("map-a.png", "map-b.png", "mine.png"):
        put(f"charts/{name}")
    assert cli(*command).status == 0
    assert (holding(), holding(RELEASED_REPORT)) == ({"charts/mine.png"}, set())


@pytest.mark.parametrize("name", ["manifest.json", "manifest.json/notes"])
def test_a_batch_refuses_the_users_manifest_before_it_runs(cli, name):
    put(name)
    status, _, err = cli(*BATCH, "--overwrite")
    assert (status, "manifest.json" in err, "Rename it" in err) == (2, True, True)
    assert (holding(), names()) == ({name}, {"manifest.json"})


def test_a_batch_replaces_our_manifest_until_it_is_edited(cli):
    released = {"software": "cp-patch-sweep", "format_version": 1, "runs": []}
    put("manifest.json", json.dumps(released, indent=1).encode())
    assert [cli(*BATCH).status for _ in range(2)] == [0, 0]
    assert names() == {"c", "other", "manifest.json"}
    put("manifest.json", Path("d/manifest.json").read_bytes() + MINE)
    assert cli(*BATCH).status == 2


def fill_the_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_run_that_died_before_its_record_leaves_nothing_behind(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(RunRecord, "save", fill_the_disk)
        with pytest.raises(OSError, match="No space"):
            sweep.run("c.yaml", "d")
    assert names() == {"unfinished"}
    sweep.run("c.yaml", "d")
    assert names() == {"results.zarr"}


def fail_at(name, command, cli, monkeypatch):
    """Runs the command on a disk that is full when it comes to this file."""
    move = folders.move

    def moving(source, target):
        (fill_the_disk if target.name == name else move)(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(folders, "move", moving)
        assert "disk is full" in cli(*command).err


@pytest.mark.parametrize("name", ["design.json", "gerber.zip", "design.txt"])
@pytest.mark.parametrize("frequency", ["2.4GHz", "2.3GHz"])
def test_after_a_full_disk_a_design_knows_its_files(cli, monkeypatch, name, frequency):
    fail_at(name, DESIGN, cli, monkeypatch)
    again = ("design", "--frequency", frequency, *ROGERS_FLAGS[2:], "-o", "d", "--overwrite")
    assert cli(*again)[::2] == (0, "")
    assert not [entry for entry in Path("d").iterdir() if entry.is_dir()]


@pytest.mark.parametrize("name", ["design.json", "gerber.zip", "result.json"])
def test_after_a_full_disk_a_retuning_finishes_its_folder(cli, monkeypatch, name):
    sweep.design(**ROGERS, out="d")
    fail_at(name, ("retune", "d", "d/patch.s1p"), cli, monkeypatch)
    assert Path(sweep.retune("d", "d/patch.s1p")["folder"]) == Path("d/retuned")
    assert not list(Path("d").rglob("kept"))
