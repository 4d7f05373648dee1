"""The solver's mesh, its jobs, and what is made of their results."""

import json
import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import h5py
import numpy as np
import psutil
import pytest
from helpers import ROGERS_FLAGS, start
from quick_designs import FR4, Feed, built

import sweep
from calibration import holes, validate
from sweep import ConfigError, RunError
from sweep.antenna.geometry import Layer, Point, rectangle, truncated
from sweep.antenna.response import PLANES, Cut
from sweep.charts import style
from sweep.designing import request, saving
from sweep.model.parameters import PARAMETERS
from sweep.verifying import far_field, job, run, scene, spectrum, tune
from sweep.verifying.scene import Mesh

FEED = Feed(Point(9, 10), 1.27, 1.27, 0)
CONNECTED = Feed(Point(9, 10), 1.27, 1.47, 3.05)


def two_modes(f, f10, f01, q, wx, wy, edge=300, xp=12):
    ex, ey = (w / (1 + 1j * q * (f / mode - mode / f)) for w, mode in ((wx, f10), (wy, f01)))
    return spectrum.Response(f, edge * (wx * ex + wy * ey) + 1j * xp * f / f.mean(), ex, ey)


@pytest.mark.slow
@pytest.mark.skipif(not run.is_installed(), reason="openEMS is not installed")
@pytest.mark.parametrize(
    ("table", "number", "most_low"), [("fullwave-cp.csv", 4, 0.005), ("real-boards.csv", 7, 0.007)]
)
def test_a_real_simulation_reproduces_the_reference(cli, table, number, most_low):
    row = validate.reference(table).iloc[number]
    names = [*validate.GIVEN, *(["cut_mm"] if row.cut_mm else [])]
    flags = [f"--{n.replace('_', '-')}={PARAMETERS[n].written(row[n])}" for n in names]
    cli("design", *flags, *([f"--cut-corners={row.cut_corners}"] if row.cut_mm else []), "-o", "d")
    status, out, err = cli("verify", "d", "--coarse")
    assert status == 0, err
    found = json.loads(Path("d/verify/result.json").read_text())["simulated"]
    assert (
        0 < 1 - found["cp_frequency_ghz"] / row.cp_frequency_ghz < most_low
    )  # as the command says
    assert found["patch_q"] == pytest.approx(row.q_total, 0.05)
    assert found["axial_ratio_min_db"] == pytest.approx(row.axial_ratio_min_db, abs=0.3)
    assert found["hand"] == row.hand
    if "gain_dbic" in row:
        assert found["gain_dbic"] == pytest.approx(row.gain_dbic, abs=0.4)
        assert found["input_resistance_ohm"] == pytest.approx(row.resistance_ohm, 0.1)
    assert "Mesh error" in out
    assert {"smith.png", "pattern.png"} <= {file.name for file in Path("d/verify").iterdir()}


@pytest.mark.slow
def test_a_missing_solver_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setenv(run.CHOSEN, "no-such-python")
    assert cli("verify", "nothing").status == 2
    cli("design", *ROGERS_FLAGS, "-o", "d")
    status, _, err = cli("verify", "d")
    assert status == 1
    assert "apt install openems python3-openems" in err


def test_a_short_record_is_continued_to_the_whole_spectrum():
    time, poles = (
        np.arange(200) * 0.05,
        np.array([-0.03 + 2j * np.pi * 0.99, -0.02 + 2j * np.pi * 1.01]),
    )
    signals, f = np.exp(np.outer(time, poles)).real, np.linspace(0.9, 1.1, 50)
    found = spectrum.transform(time, signals, 60, spectrum.ringing_poles(signals[60:]), f)
    exact = sum(
        0.5 / (1 - np.exp(0.05 * (p - 2j * np.pi * f[:, None]))) for p in (poles, poles.conj())
    )
    np.testing.assert_allclose(found, exact, 1e-6)


def test_two_meshes_are_measured_and_extrapolated():
    f = np.linspace(1.7, 2.3, 12001)
    found = run.converge(
        {
            n: two_modes(
                f, 2.02 * (1 - 0.01 / n), 1.98 * (1 - 0.01 / n), 50, 0.4, 0.4, xp=12 - 12 / n
            )
            for n in (4, 6)
        }
    )
    expected = {"f10_ghz": 2.02, "f01_ghz": 1.98, "cp_frequency_ghz": 2}
    assert {name: getattr(found.figures, name) for name in expected} == pytest.approx(
        expected, 2e-4
    )
    expected = {
        "q_total": 50,
        "resistance_sum_ohm": 96,
        "probe_reactance_ohm": 12,
        "weight_ratio": 1,
    }
    assert {name: getattr(found.figures, name) for name in expected} == pytest.approx(
        expected, 0.02
    )
    assert found.mesh_error_percent == pytest.approx(1 / 6, 0.05)


def fake_openems(folder, body=""):
    """Modules that pass for openEMS's, and a script that starts this Python."""
    folder.mkdir()
    (folder / "CSXCAD.py").write_text("ContinuousStructure = None")
    (folder / "openEMS.py").write_text(body)
    (folder / "python").write_text(f'#!/bin/sh\nexec {sys.executable} "$@"\n')
    (folder / "python").chmod(0o755)


def test_a_relative_python_finds_openems_on_a_relative_pythonpath(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fake_openems(tmp_path / "solver")
    script = tmp_path / "script.py"
    script.write_text("import numpy, openEMS; numpy.savez('signals.npz', answer=42)")
    monkeypatch.setenv(run.CHOSEN, "solver/python")
    monkeypatch.setenv("PYTHONPATH", "solver")
    assert run.run_jobs([{}], script=script) == [{"answer": 42}]

    Path("solver/openEMS.py").write_text("raise ImportError('libCSXCAD.so.0: no such file')")
    with pytest.raises(RunError, match=r"solver/python: ImportError: libCSXCAD\.so\.0"):
        run.solver_command()


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_the_solver_ends_with_the_command(cli, tmp_path, ending):
    marker = tmp_path / "pid"
    fake_openems(
        tmp_path / "solver",
        "import os, pathlib, time\n"
        "def openEMS(**_):\n"
        "    pathlib.Path('pid').write_text(str(os.getpid()))\n"
        f"    os.rename('pid', {str(marker)!r})\n"
        "    time.sleep(120)\n",
    )
    cli("design", *ROGERS_FLAGS, "-o", "d")
    Path("scratch").mkdir()
    paths = os.pathsep.join([str(tmp_path / "solver"), str(Path(run.__file__).parents[2])])
    told = {
        run.CHOSEN: "solver/python",
        "PYTHONPATH": paths,
        "TMPDIR": str(tmp_path / "scratch"),
    }
    with start("verify", "d", "--coarse", env=os.environ | told) as command:
        while not marker.exists():
            assert command.poll() is None, command.communicate()
            time.sleep(0.05)
        solver = psutil.Process(int(marker.read_text()))
        command.send_signal(ending)
    alive = psutil.wait_procs([solver], timeout=20)[1]
    assert not alive or solver.status() == psutil.STATUS_ZOMBIE
    assert ending == signal.SIGKILL or not list(Path("scratch").iterdir())


@pytest.mark.parametrize("order", [None, "NXYZ", b"NXYZ"])
def test_field_dumps_are_read_in_either_order(tmp_path, monkeypatch, order):
    monkeypatch.chdir(tmp_path)
    field = np.zeros((3, 4, 2, 1))  # component, x, y, z
    field[0, 3, 1, 0] = 1
    with h5py.File("E21.h5", "w") as file:
        for letter, count in zip("xyz", field.shape[1:], strict=True):
            file[f"Mesh/{letter}"] = np.arange(count)
        file["FieldData/TD/0"] = field if order else field.transpose(0, 3, 2, 1)
        file["FieldData/TD/0"].attrs.update({"time": [0.0]} | ({"d_order": order} if order else {}))
    _, _, currents = job.read_face("E", (2, 1))
    assert currents[0, 3, 1, 0].tolist() == [0, -1, 0]  # −z × x
    assert abs(currents).sum() == 1


@pytest.mark.parametrize("layers", [(), (Layer(5, 1, 0),), (Layer(2, 1, 0), Layer(3, 1, 0))])
def test_the_far_field_of_short_dipoles(layers):
    """A dipole of moment p has the gain 1.5 on R = η (kp)²/6π. An endless ground adds its image."""
    k, angle, heights = np.array([[50.0]]), np.radians([[0], [30], [70]]), np.array([0.004, 0.02])
    waves, none = far_field.Incidence(k, angle, layers), np.zeros((3, 2, 3))
    rise = (k * np.cos(angle) * heights[0])[:, 0]
    lying, upright = (2 * abs(np.sin(rise)), 2 * abs(np.cos(rise))) if layers else (1, 1)
    patterns = np.cos(angle[:, 0]) * lying, np.ones(3) * lying, np.sin(angle[:, 0]) * upright
    for component, pattern in enumerate(patterns):
        current = none.copy()
        current[:, 0, component] = job.ETA0
        fields = far_field.radiated(current, none, heights, waves)
        gain = sum(abs(field) ** 2 for field in fields) / (job.ETA0 * 50**2 / (6 * np.pi))
        np.testing.assert_allclose(gain, 1.5 * pattern**2, atol=1e-12)


def test_the_mesh_follows_the_thirds_rule_at_the_patch_and_at_the_ground():
    x, _, z = map(
        np.array,
        scene.describe(built(rectangle(28, 29), FEED, 50, (FR4,), 0), 2.4, 4)["lines"],
    )
    for edge in (14, 25):
        inside, outside = x[x < edge].max(), x[x > edge].min()
        assert (edge - inside) / (outside - inside) == pytest.approx(1 / 3)
    assert ((z >= 0) & (z <= 1.6)).sum() == 5


@pytest.mark.parametrize("cells", run.MESHES)
@pytest.mark.parametrize("ground", [28.0, 29.0, np.inf])
@pytest.mark.parametrize("gap", [0, 0.3, 4])
def test_every_layer_and_cut_has_its_lines_and_no_cell_is_a_sliver(cells, ground, gap):
    layers = (Layer(gap, 1, 0), FR4) if gap else (FR4,)
    geometry = built(truncated(28, 28, 4, "upper-left"), FEED, ground, layers, 0)
    x, y, z = map(np.array, scene.describe(geometry, 2.4, cells)["lines"])
    assert {0, gap, gap + 1.6} <= set(z)
    assert (z.min() == 0) == np.isinf(ground)
    assert min(np.diff(lines).min() for lines in (x, y, z)) > 0.15
    stairs = np.diff(x[(x > 10) & (x < 14)])
    assert len(stairs) >= 2 * cells
    np.testing.assert_allclose(stairs, stairs[0])


@pytest.mark.parametrize("cells", [*run.COARSE, *run.MESHES])
@pytest.mark.parametrize("at", [(9, 10), (14, 4.1), (2.1, 14)])
@pytest.mark.parametrize("gap", [0, 4])
def test_the_holes_have_their_cells_wherever_the_feed_is(cells, at, gap):
    layers = (Layer(gap, 1, 0), FR4) if gap else (FR4,)
    feed = CONNECTED._replace(at=Point(*at), capacitor=2)
    geometry = built(truncated(28, 28, 4, "upper-left"), feed, 50, layers, 0.035)
    x, y, z = map(np.array, scene.describe(geometry, 2.4, cells)["lines"])
    assert min(np.diff(lines).min() for lines in (x, y, z)) > 0.1
    for lines, middle in ((x, at[0] - 14), (y, at[1] - 14)):
        across = np.diff(lines[abs(lines - middle) < 3.05 / 2])
        # A whole number of cells spans the pin, so a fine mesh has 14 across the hole, rounded.
        assert across.max() < (0.49 if cells in run.COARSE else 3.05 / 13.5)
        inside, outside = lines[lines > -14].min(), lines[lines < -14].max()
        assert (inside + 14) / (inside - outside) == pytest.approx(1 / 3)
    assert {0, gap, gap + 1.6} <= set(z)


@pytest.mark.slow
@pytest.mark.skipif(not run.is_installed(), reason="openEMS is not installed")
def test_a_real_simulation_sees_the_hole_in_the_ground():
    """The antenna and its shift are the first row of tests/data/ground-holes.csv."""
    feed = Feed(Point(3.5764, 3.4768), 1.27, 1.27, 4.25)
    changed = built(rectangle(11.0366, 12.0411), feed, 25, (FR4,), 0)
    grid = Mesh(changed, 299.8 / 5.8, 3)
    solid = replace(changed, feed=replace(changed.feed, ground_hole=0))
    found, control = (holes.figures(geometry, grid) for geometry in (changed, solid))
    shift = 100 * (found["cp_frequency_ghz"] / control["cp_frequency_ghz"] - 1)
    assert shift == pytest.approx(-2.34, 0.15)
    assert found["resistance_ohm"] == pytest.approx(control["resistance_ohm"], 0.2)


def stand_in(geometry, frequency, meshes, _):
    """A board 1.5 % low in frequency, with another Q, half the resistance and a long probe."""
    (x, y), a, b = geometry.feed.at, geometry.a, geometry.b
    f10, f01 = (76.9 / (side + 0.6) for side in (a, b))
    first, second = np.cos(np.pi * x / a), np.cos(np.pi * y / b)
    if geometry.cut:
        f10 *= 1 + 1.7 * (geometry.cut / a) ** 2
        way = 1 if geometry.cut_corners == "lower-left" else -1
        first, second = (first + way * second) / 2**0.5, (second - way * first) / 2**0.5
    f = frequency * np.linspace(0.85, 1.15, 6001)
    xp = 40 if geometry.feed.capacitor else 12
    cut = Cut(np.array([-90.0, 0, 90]), np.array([-5.0, 6, -5]), np.array([-9.0, -20, -9]))
    bare = two_modes(f, f10, f01, 45, first, second, edge=150, xp=xp)
    recording = SimpleNamespace(
        response=lambda: run.with_port(bare, geometry),
        pattern=lambda _: dict.fromkeys(PLANES, cut),
    )
    return dict.fromkeys(meshes, recording)


@pytest.fixture
def standing_in(monkeypatch):
    monkeypatch.setattr(run, "solver_command", list)
    monkeypatch.setattr(run, "record", stand_in)


@pytest.mark.slow
@pytest.mark.usefixtures("standing_in")
@pytest.mark.parametrize(
    ("hand", "flags", "rounds", "status"),
    [
        ("rhcp", (), 4, 0),
        ("lhcp", ("--shape", "truncated", "--ground", "60mm"), 4, 0),
        ("rhcp", ("--shape", "truncated", "--series-capacitor", "best"), 4, 0),
        ("lhcp", (), 1, 1),
    ],
)
def test_tuning_converges_on_a_stand_in_for_the_solver(cli, hand, flags, rounds, status):
    cli("design", *ROGERS_FLAGS, *flags, "--hand", hand, "-o", "d")
    original = Path("d/design.json").read_text()
    outcome = cli("verify", "d", "--tune", "--rounds", rounds, "--json")
    record = json.loads(outcome.out)
    assert outcome.status == status
    assert record["simulated"]["axial_ratio_db"] > 6
    assert len(record["rounds"]) <= rounds
    assert status or (record["tuned"]["axial_ratio_db"] < 1.5 and record["tuned"]["s11_db"] < -14)
    assert record["tuned"]["hand"] == hand
    assert Path("d/design.json").read_text() == original
    saved, tuned = saving.load(Path("d")).geometry, saving.load(Path("d/tuned")).geometry
    assert (tuned.a, tuned.feed.capacitor) == tuple(
        map(record["tuned"].get, ("a_mm", "series_capacitor"))
    )
    assert (tuned.ground_sides, tuned.cut_corners) == (saved.ground_sides, saved.cut_corners)
    assert cli("verify", "d", "--tune").status == 2


@pytest.mark.slow
@pytest.mark.usefixtures("standing_in")
@pytest.mark.parametrize(
    ("ground", "rounds", "advice"),
    [("30.5mm", 4, "on a larger ground."), ("60mm", 1, "sweep verify 'my patch/tuned' --tune")],
)
def test_tuning_that_falls_short_says_what_to_do(cli, monkeypatch, ground, rounds, advice):
    """On FR-4 the stand-in needs sides of 31.4 mm, which the smaller ground cannot hold."""
    monkeypatch.setattr(style, "render", lambda *_: b"a picture")
    board = "--frequency", "2.4GHz", "--thickness", "1.6mm", "--laminate", "FR-4"
    cli("design", *board, "--ground", ground, "-o", "my patch")
    status, _, err = cli("verify", "my patch", "--tune", "--rounds", rounds)
    assert status == 1
    assert "1 round did not reach" in err
    assert advice in err


@pytest.mark.usefixtures("standing_in")
def test_a_mask_and_a_capacitor_reach_the_simulation():
    bare = built(rectangle(31, 31.7), FEED, 60, (Layer(0.76, 3.66, 0),), 0)
    changed = built(
        bare.outline, FEED._replace(capacitor=2), 60, bare.layers, 0, Layer(0.025, 3.8, 0)
    )
    before, after = (run.simulate(geometry, 2.4) for geometry in (bare, changed))
    assert 0.997 < after.figures.f10_ghz / before.figures.f10_ghz < 0.999
    at = after.figures.cp_frequency_ghz
    reactance = np.interp(at, after.response.frequency, after.response.impedance.imag)
    picofarads = -1e3 / (2 * np.pi * at * (reactance - after.figures.reactance_ohm))
    assert 2.05 < picofarads < 2.4  # the chip, and its gap


LINEAR = {"frequency": "2.45 GHz", "thickness": "1.524 mm", "laminate": "RO4003C"}


@pytest.mark.slow
@pytest.mark.usefixtures("standing_in")
@pytest.mark.parametrize(
    "copper",
    [
        {"a_mm": 31, "b_mm": 34, "feed_x_mm": 10, "feed_y_mm": 17},
        {"a_mm": 31, "b_mm": 34, "feed_x_mm": 10, "feed_y_mm": 16.6},  # the other is fed a little
        {"a_mm": 42, "b_mm": 31, "feed_x_mm": 21, "feed_y_mm": 10},  # the other is 26 % lower
    ],
)
def test_a_linear_patch_is_verified_by_the_mode_that_is_fed(tmp_path, monkeypatch, copper):
    monkeypatch.setattr(style, "render", lambda *_: b"a picture")
    sweep.design(**LINEAR, **copper, metal_thickness="0 mm", out=tmp_path / "d")
    found = sweep.verify(tmp_path / "d")["simulated"]
    assert found["cp_frequency_ghz"] == pytest.approx(76.9 / (31 + 0.6), 2e-4)
    assert (found["hand"], found["patch_q"]) == ("linear", pytest.approx(45, 0.01))


@pytest.mark.slow
@pytest.mark.usefixtures("standing_in")
def test_a_linear_patch_is_printed_with_its_whole_gain(cli, monkeypatch):
    monkeypatch.setattr(style, "render", lambda *_: b"a picture")
    copper = {"a_mm": 31, "b_mm": 34, "feed_x_mm": 10, "feed_y_mm": 17}
    in_one_hand = sweep.design(**LINEAR, **copper, out="d")["gain_dbic"]
    status, out, _ = cli("verify", "d")
    assert (status, "axial ratio" in out, "resonance (GHz)" in out) == (0, False, True)
    assert float(out.partition("(dBi)")[2].split()[0]) == pytest.approx(
        in_one_hand + 3.01, abs=0.01
    )


def test_a_linear_patch_far_from_its_frequency_is_refused_by_its_fed_mode():
    copper = {"a_mm": 42, "b_mm": 31, "feed_x_mm": 14, "feed_y_mm": 15.5}
    with pytest.raises(ConfigError, match=r"resonates at 1\.8\d+ GHz, .* near 1\.8"):
        tune.check_reach(request.design(LINEAR | copper))


@pytest.mark.parametrize("rounding", [0, 1e-7])
def test_a_polarization_that_holds_only_rounding_adds_no_waves(rounding):
    time = np.arange(140) / 24
    wave = np.exp((2j - 1 / 30) * np.pi * 2.4 * time)
    noise = rounding * np.random.default_rng(0).normal(size=len(time))
    port = np.column_stack([1e-9 * time, wave.real])
    signals = {"voltage": port, "current": port, "E_time": port[:, 0], "H_time": port[:, 0]}
    signals["E_currents"] = np.column_stack([wave.imag, noise, 0 * time])[:, None]
    poles = spectrum.Recording(signals, 2.4, 0.0, (), spectrum.Line(50, 0)).poles
    assert np.sort_complex(poles) == pytest.approx([wave[1].conjugate(), wave[1]])
