"""Saving, verifying, tuning and retuning again never cost a user a file."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import DATA, ROGERS, ROGERS_FLAGS
from quick_designs import order, skip_slow_work

import sweep
from sweep.verifying import run

MEASUREMENT = b"! from the bench\n# GHz S RI R 50\n2.4 0.1 0.2\n"
ANOTHER = ("--frequency", "2.3GHz", *ROGERS_FLAGS[2:])


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    skip_slow_work(monkeypatch)


@pytest.fixture
def tuned(cli):
    """The folder `d`, with a design that has been verified and tuned."""
    assert cli("design", *ROGERS_FLAGS, "-o", "d").status == 0
    assert cli("verify", "d", "--tune").status == 0
    return Path("d")


def put(file, content=MEASUREMENT):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def snapshot(folder):
    files = (file for file in folder.rglob("[!.]*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def subfolders(folder):
    return {entry.name for entry in folder.iterdir() if entry.is_dir()}


@pytest.mark.slow
def test_a_design_with_only_our_files_is_deleted_and_other_things_stay(cli, tuned):
    others = ("request.yaml", "results.zarr/.zattrs", "charts/map.png", "other/.cp-patch-sweep")
    for name in others:
        put(tuned / name)
    assert cli("design", *ANOTHER, "-o", "d", "--overwrite")[::2] == (0, "")
    assert subfolders(tuned) == {"results.zarr", "charts", "other"}
    assert [(tuned / name).read_bytes() for name in others] == [MEASUREMENT] * 4
    assert "2300 MHz" in order(tuned)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "first.S1P",
        "patch.s1p",
        "design.json",
        "tuned/patch.s1p",
        "verify/notes.txt",
        "bench/vna.csv",
        "patch-F_Cu.gtl",
    ],
)
def test_a_design_with_a_file_of_the_users_is_moved_aside_whole(cli, tuned, name):
    put(tuned / name)
    before = snapshot(tuned)
    status, _, err = cli("design", *ANOTHER, "-o", "d", "--overwrite")
    assert status == 0
    assert str(tuned / "replaced-design") in err
    assert snapshot(tuned / "replaced-design") == before
    assert subfolders(tuned) == {"replaced-design"}
    assert MEASUREMENT not in [file.read_bytes() for file in tuned.glob("*.*")]
    assert "2300 MHz" in order(tuned)


@pytest.mark.slow
def test_a_retuned_design_can_be_retuned_where_it_was_moved(cli):
    folder, aside = Path("d"), Path("d/replaced-design")
    sweep.design(**ROGERS, out=folder)
    sweep.retune(folder, folder / "patch.s1p")
    before = snapshot(folder)
    cli("design", *ANOTHER, "-o", "d", "--overwrite")
    assert (subfolders(folder), snapshot(aside)) == ({"replaced-design"}, before)

    put(folder / "second.s1p")
    cli("design", *ROGERS_FLAGS, "-o", "d", "--overwrite")
    assert (snapshot(aside), "2300 MHz" in order(folder / "replaced-design-2")) == (before, True)

    put(aside / "retuned" / "patch.s1p")
    assert sweep.retune(aside, aside / "patch.s1p")["folder"] == str(aside / "retuned")
    assert (aside / "retuned" / "kept" / "patch.s1p").read_bytes() == MEASUREMENT


@pytest.mark.slow
def test_the_same_design_keeps_its_folder_and_a_measurement_with_our_name(cli, tuned):
    before = snapshot(tuned / "tuned")
    for flags, kept in (((), "kept"), (("--overwrite",), "kept-2")):
        put(tuned / "patch.s1p")
        assert str(tuned / kept) in cli("design", *ROGERS_FLAGS, "-o", "d", *flags).err
        assert snapshot(tuned / kept) == {"patch.s1p": MEASUREMENT}
    assert snapshot(tuned / "tuned") == before


@pytest.mark.slow
def test_verifying_again_replaces_only_our_files(cli, tuned):
    put(tuned / "verify" / "s11.png")
    put(tuned / "verify" / "board.s1p")
    assert cli("verify", "d").status == 0
    assert snapshot(tuned / "verify" / "kept") == {"s11.png": MEASUREMENT}
    assert (tuned / "verify" / "board.s1p").read_bytes() == MEASUREMENT


@pytest.mark.slow
def test_tuning_to_another_board_moves_a_measured_one_aside(cli, tuned):
    record = json.loads((tuned / "design.json").read_text())
    record["values"]["a_mm"] += 0.05
    (tuned / "design.json").write_text(json.dumps(record))
    put(tuned / "tuned" / "board.s1p")
    before = snapshot(tuned / "tuned")
    assert cli("verify", "d", "--tune", "--overwrite").status == 0
    assert snapshot(tuned / "tuned" / "replaced-design") == before
    assert not (tuned / "tuned" / "board.s1p").exists()


@pytest.mark.slow
def test_a_tuned_folder_that_the_user_made_is_refused_before_simulating(cli, monkeypatch):
    cli("design", *ROGERS_FLAGS, "-o", "d")
    put(Path("d/tuned/patch.s1p"))
    monkeypatch.delattr(run, "simulate")
    status, _, err = cli("verify", "d", "--tune", "--overwrite")
    assert (status, "Rename it" in err) == (2, True)
    assert snapshot(Path("d/tuned")) == {"patch.s1p": MEASUREMENT}


@pytest.mark.slow
@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_a_folder_of_a_release_is_moved_aside(cli, release):
    folder = shutil.copytree(DATA / release / "design", Path("d"))
    for name in (".cp-patch-sweep", "gerber.zip", "tuned/board.s1p", "retuned/gerber.zip"):
        put(folder / name)
    before = snapshot(folder)
    assert cli("design", *ANOTHER, "-o", "d", "--overwrite").status == 0
    assert subfolders(folder) == {"replaced-design"}
    assert snapshot(folder / "replaced-design") == before
    assert "Patch" in sweep.explain(folder / "replaced-design")
