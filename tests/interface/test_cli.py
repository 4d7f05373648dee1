import csv
import errno
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import DATA, EXAMPLE, ROGERS, ROGERS_FLAGS, span, write_config

import sweep
from sweep.cli import console

GRID = EXAMPLE | {"vswr": [1.5, 2], "x": [0.5, 1, 1.3, 2]}


def config(name="c", parameters=GRID, **more):
    return write_config(f"{name}.yaml", **{"parameters": parameters, "charts": []} | more)


def test_summary(cli):
    status, out, err = cli("run", config(require={"bandwidth_percent": {"min": 0.6}}))
    assert status == 0
    assert "Of 8 points, 1 (12.5 %) is feasible" in out
    assert re.search(
        r"\(11\).* 6 \(75 %\)\n.*\(12\).* 6 \(75 %\)\n.*bandwidth_percent ≥ 0.6 +4 \(50 %\)", out
    )
    assert str(Path("results/c/results.zarr")) in out
    assert "100 %" in err
    assert Path("results/c/report.html").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "advice"),
    [
        ({"vswr": 1.5}, r"(?s)vswr of at least 1\.93.*1\.925.*split_factor.*1\.64.*`vswr: 1\.94`"),
        ({"x": [1.5, 2]}, "Try x from 0.816 to 1.225"),
        ({"x": 2, "vswr": 1.5}, r"\(12\) fails for every x"),
    ],
)
def test_nothing_feasible_says_why(cli, parameters, advice):
    status, out, _ = cli("run", config(parameters=EXAMPLE | parameters))
    assert status == 0
    assert "none is feasible" in out
    assert re.search(advice, " ".join(out.split()))


@pytest.mark.slow
def test_an_impossible_bandwidth_says_how_near(cli):
    board = {
        "eps_r": 1.07,
        "frequency": "5.3 GHz",
        "thickness": "4 mm",
        "loss_tangent": 0.001,
        "x": span(0.816, 1.225, 9),
    }
    out = cli(
        "run", config(parameters=board, require={"axial_ratio_bandwidth_percent": {"min": 7.5}})
    ).out
    assert float(
        re.search(r"≥ 7.5 is out of reach: the best here is ([\d.]+)\.", out)[1]
    ) == pytest.approx(34.7 / 8, abs=0.3)  # the moment method's Q


def test_limits_that_conflict_name_the_nearest_point(cli):
    require = {"bandwidth_percent": {"min": 1}, "q_total": {"min": 80}}
    out = cli("run", config(parameters=EXAMPLE | {"eps_r": [1, 2.7, 12]}, require=require)).out
    assert (
        "nearest feasible point (eps_r = 2.7) has bandwidth_percent = 0.9402, q_total = 75.21"
        in out
    )


def test_dry_run_writes_nothing(cli):
    status, out, _ = cli(
        "run", config(outputs=["feasible"]), "--dry-run", "--set", "x={start: 1, stop: 2, num: 512}"
    )
    assert status == 0
    assert re.search(r"(?s)Points +1,024.*Memory.*Disk +1 KiB", out)
    assert not Path("results").exists()


@pytest.mark.slow
def test_set_drops_only_the_charts_that_it_makes_impossible(cli):
    charts = [
        {"kind": "feasibility", "axes": ["vswr", "x"]},
        {"kind": "curves", "of": "aspect_ratio", "at": {"vswr": 2}},
    ]
    status, _, err = cli("run", config(charts=charts), "--set", "vswr=2.5")
    assert status == 0
    assert "Chart 1 is left out" in err
    assert [file.name for file in Path("results/c/charts").glob("*.png")] == [
        "curves-aspect_ratio-x.png"
    ]


def test_a_name_stays_inside_the_results_folder(cli):
    assert (
        cli(
            "run", write_config("c.yaml", name="<b>a/b</b> $x$", parameters=EXAMPLE, charts=[])
        ).status
        == 0
    )
    assert [path.name for path in Path("results").iterdir()] == ["b-a-b-b-x"]


def test_a_batch_checks_every_config_first(cli):
    status, _, err = cli("run", config("a"), config("b", {"eps_r": 0}), "missing.yaml", "a.yaml")
    assert status == 2
    assert re.search(r"b.yaml, line 2.*\nmissing.yaml.*\n.*both write", err)
    assert not Path("results").exists()


@pytest.mark.slow
def test_a_batch_goes_on_past_a_failure(cli):
    Path("batch/a").mkdir(parents=True)
    Path("batch/a/thesis.tex").touch()
    status, out, _ = cli("run", config("a"), config("b"), "-o", "batch")
    first, second = json.loads(Path("batch/manifest.json").read_text())["runs"]
    assert status == 1
    assert first["status"] == "failed"
    assert "did not write" in first["error"]
    assert (second["status"], second["points"], second["feasible_share"]) == ("done", 8, 0.125)
    assert min(second["seconds"], second["points_per_second"], second["peak_memory_bytes"]) > 0
    assert re.search(r"b +8 .* 12.5 % feasible +done", out)
    assert sweep.open("batch/b").feasible.sum() == 1


@pytest.mark.slow
def test_export(cli, monkeypatch):
    monkeypatch.setattr("sweep.results.export.table.CELLS", 50)
    cases = str(DATA / "inputs/boards-excel.csv")
    cli(
        "run",
        config(
            parameters={"vswr": [1.5, 2], "x": [0.001, 1, 1.2]},
            cases=cases,
            best={"by": "q_total"},
            charts=[],
        ),
        "-o",
        "out",
    )
    ds = sweep.open("out").compute()
    assert cli("export", "out", "r.csv").status == cli("export", "out", "r.nc").status == 0
    with xr.open_dataset("r.nc") as back:
        xr.testing.assert_equal(back, ds)
        assert back.feasible.dtype == bool
    table, expected = (
        pd.read_csv("r.csv"),
        ds.drop_dims("rank").to_dataframe(["case", "vswr", "x"]).reset_index(),
    )
    for name in ("case", "vswr", "x", "aspect_ratio", "feasible", "a_mm"):
        np.testing.assert_allclose(table[name], expected[name], 1e-15)
    assert set(table["frequency (GHz)"]) == {1.6144, 2.45}
    assert set(table.note) == {"'=1+1", "<b>stock</b>"}
    with open("r-best.csv") as file:
        assert next(csv.DictReader(file))["best_note"] == "'=1+1"
    assert cli("export", "out", "r.csv").status == cli("export", "out", "r.xls").status == 2


def test_every_listed_quantity_can_be_an_output(cli):
    names = [line.split()[0] for line in cli("list", "quantities").out.splitlines()[1:]]
    optional = {"feed_y": 0.3, "band": "1 MHz", "coverage": "45 deg", "variants": 3}
    ds = sweep.run({"parameters": ROGERS | optional, "outputs": names})
    assert len(names) > 40
    assert set(names) <= set(ds.variables)
    assert re.search(r"RO4003C +3.55 +±0.05 +0.0027", cli("list", "laminates").out)
    assert re.search(r"vswr +1 +2 ", cli("list", "parameters").out)


def test_init_never_replaces_a_file(cli):
    assert cli("init", "boards").status == 0
    assert sweep.plan("boards.yaml").points == 12
    assert cli("init", "boards").status == 2
    assert "Did you mean 'paper'" in cli("init", "papr").err


def test_help_imports_nothing_heavy():
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sweep", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "typer" in imports.stderr
    assert not re.search(r"numpy|numba|xarray|matplotlib", imports.stderr)


def test_a_bad_config_is_refused_before_the_slow_imports(tmp_path):
    (tmp_path / "bad.yaml").write_text("parameters: {laminate: FR-4, vswr: 0}")
    command = [sys.executable, "-X", "importtime", "-m", "sweep", "run", tmp_path / "bad.yaml"]
    refusal = subprocess.run(command, capture_output=True, text=True)
    assert "vswr: 0 is out of range" in refusal.stderr
    assert not re.search(r"\| +(numba|pandas|xarray|matplotlib|zarr|dask)\n", refusal.stderr)


@pytest.mark.slow
def test_a_full_disk_is_named_with_its_remedy(cli, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "Unable to synchronously create file")

    cli("run", config(), "-o", "out")
    monkeypatch.setattr(xr.Dataset, "to_netcdf", full)
    status, _, err = cli("export", "out", "out.nc")
    assert status == 1
    assert "disk is full. Free some space" in err
    assert not Path("out.nc").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("design", *ROGERS_FLAGS, "--frequency", "5GHz"), "--frequency: is given twice, as '2.4"),
        (("design", *ROGERS_FLAGS, "--dk=3", "--dk", "4"), "--eps-r: is given twice"),
        (("run", "c.yaml", "-o", "a", "--out", "b"), "--out: is given twice, as 'a' and as 'b'"),
        (("export", "r", "t.csv", "--where", "a", "--where=b"), "--where: is given twice"),
        (("plot", "r", "--at", "x=1", "--at", "x=2"), "--at x: is given twice, as '1' and as '2'"),
        (("design", *ROGERS_FLAGS, "--feed-y", "0"), "--feed-y: does not move a design's feed"),
        (("design", *ROGERS_FLAGS, "--a-mm", "32", "--x", "1.1"), "--x: has no effect"),
    ],
)
def test_no_value_is_dropped_without_a_word(cli, arguments, message):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_python_still_gets_the_papers_feed_x_with_a_warning():
    with pytest.warns(sweep.SweepWarning, match="`feed_y`: does not move"):
        assert sweep.design(**ROGERS, x=1, feed_y=0.3)["feed_x"] == pytest.approx(0.3)


def test_only_a_flag_that_the_command_has_is_suggested(cli):
    assert "Did you mean --cut-mm?" in cli("design", "--cut", "3").err
    assert "See --help." in cli("find", "--cut", "3").err


def test_control_characters_in_a_users_text_do_not_reach_the_terminal(cli):
    assert "parameters.a\\x1b[2j: " in cli("run", config(parameters={"a\x1b[2j": 1})).err
    Path("l.csv").write_text('name,eps_r,loss_tangent\n"a\x1b[2j\nb",2,0\n')
    assert "  a\\x1b[2j b  " in cli("list", "laminates", "--laminates", "l.csv").out


def printed_table(monkeypatch, capsys, columns, header, rows):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    console.table(header, rows)
    return capsys.readouterr().out


@pytest.mark.parametrize(("columns", "parts"), [(80, 3), (120, 2), (200, 1)])
def test_a_wide_table_is_set_in_parts_that_fit_the_terminal(monkeypatch, capsys, columns, parts):
    header = ["rank", *(f"quantity_{n:02}" for n in range(14))]
    rows = [[str(rank), *(f"{rank}.{n}" for n in range(14))] for rank in (1, 2)]
    console.table(header, rows)
    assert [line.split() for line in capsys.readouterr().out.splitlines()] == [header, *rows]
    out = printed_table(monkeypatch, capsys, columns, header, rows)
    assert max(map(len, out.splitlines())) <= columns
    tables = [[line.split() for line in part.splitlines()] for part in out.split("\n\n")]
    assert len(tables) == parts
    for number, (first, *rest) in enumerate([header, *rows]):
        assert {table[number][0] for table in tables} == {first}
        assert [cell for table in tables for cell in table[number][1:]] == rest


def test_a_long_cell_is_wrapped_within_its_column(monkeypatch, capsys):
    rows = [["axial_ratio_limit_db", "the limit for the axial-ratio bandwidth", "dB"]]
    assert printed_table(monkeypatch, capsys, 50, ["name", "meaning", "unit"], rows) == (
        "  name                  meaning            unit\n"
        "  axial_ratio_limit_db  the limit for the  dB\n"
        "                        axial-ratio\n"
        "                        bandwidth\n"
    )


@pytest.mark.slow
def test_a_long_ranking_says_how_many_ranks_it_leaves_out(cli):
    Path("c.yaml").write_text(
        "parameters: {eps_r: {start: 2, stop: 4, num: 120}, h_over_lambda0: 0.01}\n"
        "best: {by: bandwidth_percent, count: 103}\ncharts: []"
    )
    assert "There are 3 more" in cli("run", "c.yaml").out


@pytest.mark.slow
def test_a_nearly_linear_patch_is_called_linear_in_a_summary(cli):
    Path("c.yaml").write_text(
        "parameters: {frequency: 2.45 GHz, thickness: 1.524 mm, laminate: RO4003C,\n"
        "  a_mm: 31, b_mm: 34, feed_x_mm: 10, feed_y_mm: [16.6, 16.7]}\ncharts: []"
    )
    assert "Not CP: the patch is linear." in cli("run", "c.yaml").out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--band 902..928MHz", "over 26 MHz about 915 MHz"),
        ("--band 902,928MHz", "over 26 MHz about 915 MHz"),
        ("--band 902MHz,928MHz", "over 26 MHz about 915 MHz"),
        ("--frequency 915MHz --band 1,5MHz", "over 1.5 MHz about 915 MHz"),
        ("--band 902-928MHz,865-868MHz", "more than one band"),
        ("--frequency 915MHz --coverage ±60°", "Worst within 60°"),
        ("--frequency 915MHz --loss-tangent 0.01,0.02", "Give one. For several, run a sweep"),
        ("--frequency 915MHz --laminate RT5880LZ", "RT/duroid 5880 is another material"),
    ],
)
def test_what_people_type_is_read_or_gets_a_remedy_that_works(cli, flags, words):
    board = "--eps-r 1 --thickness 19mm --series-capacitor best --q-model fullwave --a-mm 140"
    copper = "--b-mm 155 --feed-x-mm 40 --feed-y-mm 40"
    _, out, err = cli("design", *f"{board} {copper} {flags}".split())
    assert words in " ".join((out + err).split())


def test_a_hole_that_is_wider_than_the_patch_is_named_with_a_mend_that_works(cli):
    flags = [
        "--frequency=60GHz",
        "--thickness=0.127mm",
        "--laminate=RO3003",
        "--probe-diameter=0.3mm",
    ]
    assert "The hole of 1.2 mm in the ground is too wide" in cli("design", *flags).out
    mended = cli("design", *flags, "--drill-diameter=0.35mm", "--ground-hole=0.72mm")
    assert "meets the specification" in mended.out.splitlines()[0]


def test_the_bandwidth_is_that_of_the_band_which_holds_the_frequency():
    """The sides are those of Sheen and others (1990). The edges are read off a scan of the VSWR."""
    patch = {"thickness": "0.794 mm", "eps_r": 2.2, "loss_tangent": 0.0009, "a_mm": 12.45}
    patch |= {"b_mm": 16, "feed_x_mm": 3.32, "feed_y_mm": 1.3}
    found = sweep.design(**patch, frequency="7.5 GHz")["impedance_bandwidth_percent"]
    assert found == pytest.approx(100 * (7.555 - 7.344) / 7.5, abs=0.03)
    assert "both modes are fed" in sweep.explain(**patch, frequency="7.5 GHz")


@pytest.mark.parametrize("command", ["design", "find"])
def test_the_help_leads_with_the_usual_flags(cli, command):
    usual, _, rest = cli(command, "--help").out.partition("The specification:")
    assert 5 < usual.count("\n  -") < 10
    assert "--band" in usual
    assert "--cover-gap" in rest
