import copy
import re
from collections import Counter

import numpy as np
import pytest
import xarray as xr
import yaml
from helpers import DATA, EXAMPLE, ROGERS, ROOT, span
from hypothesis import given, settings
from hypothesis import strategies as st
from outcomes import assert_both_happen, tallied

import sweep
from sweep.charts import panel
from sweep.common import limits
from sweep.config.load import load
from sweep.designing import request
from sweep.model import names
from sweep.model.plan import Plan

BASE = "parameters:\n  eps_r: 2.7\n  h_over_lambda0: 0.008\n"
CLEAN = (DATA / "inputs/clean.yaml").read_text()


@pytest.fixture
def run_text(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return sweep.run(tmp_path / "c.yaml")

    return run


@pytest.mark.parametrize("file", sorted(DATA.glob("inputs/same-*")), ids=lambda file: file.stem)
def test_samples_equal_the_clean_file(file):
    xr.testing.assert_equal(sweep.run(file), sweep.run(DATA / "inputs/clean.yaml"))


@pytest.mark.parametrize(
    ("name", "line", "remedy"),
    [
        ("decibels-as-vswr", 4, "VSWR of 1.92"),
        ("endless-axis", 4, "larger step"),
        ("millimetres-as-wavelengths", 3, "`thickness` and `frequency`"),
        ("no-unit", 3, "GHz"),
        ("repeated-key", 6, "first at line 2"),
        ("typo", 2, "Did you mean 'eps_r'"),
    ],
)
def test_samples_are_refused_with_line_and_remedy(cli, name, line, remedy):
    status, out, err = cli("run", DATA / f"inputs/refuse-{name}.yaml")
    assert (status, out) == (2, "")
    assert f"refuse-{name}.yaml, line {line}:" in err
    assert remedy in err


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(run_text, encoding, newline):
    ds = run_text(f"name: Größe 35 µm\n{CLEAN}".replace("\n", newline), encoding)
    assert (ds.attrs["title"], ds.x) == ("Größe 35 µm", 1.225)


@pytest.mark.parametrize("name", ["天线", "圆极化微带天线", "35 μm"])
def test_gbk(run_text, name):
    assert run_text(f"name: {name}\n{CLEAN}", "gbk").attrs["title"] == name


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("  ", "\t"),
        CLEAN.replace("  ", "\xa0 "),
        CLEAN.upper().replace(":", " :"),
        CLEAN.replace("2.7", "2,7").replace("0.008", "0,008").replace("vswr: 2", "vswr: 2.0:1"),
        f"---\n{CLEAN}...\n",
        "parameters:\n  <<: {eps_r: 9, vswr: &s 2}\n"
        "  eps_r: 2.7\n  h_over_lambda0: .008\n  x: +1.225\n",
    ],
)
def test_ways_of_writing(run_text, text):
    xr.testing.assert_equal(run_text(text), run_text(CLEAN))


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        *(
            ("frequency", text, 2.4)
            for text in (
                "2.4GHz",
                "2400 mhz",
                "2.4e9 Hz",
                "2,4 GHZ",
                "2 400 MHz",
                "2,400.0 MHz",
                "2.400,0 MHz",
            )
        ),
        *(
            ("thickness", text, 1.524)
            for text in (
                "60 mil",
                "60mils",
                "0.06 in",
                '0.06"',
                "1524 µm",
                "1524 μm",
                "1524um",
                "0.1524 cm",
                "1.524 MM",
                "3/50 in",
                "“１.５２４ mm”",
            )
        ),
        *(("impedance", text, 75) for text in (75, "075", "75 Ω", "75 Ohms")),
        *(
            ("conductivity", text, 5.8e7)
            for text in ("Copper", "58 MS/m", "5.8E7", "5.8×10⁷", "5.8 x 10^7")
        ),
        ("loss_tangent", "0.2 %", 0.002),
        *(("thickness", text, 1.5875) for text in ('1/16"', "1/16 in", "1⁄16″")),
        *(("thickness", text, 38.1) for text in ("1½ in", '1-1/2"')),
        ("band", "2.5 %", 0.025),
        ("eps_r_tolerance", "±2 %", 0.054),
        ("eps_r_tolerance", "+/-0.05", 0.05),
    ],
)
def test_units(name, written, expected):
    parameters = {"eps_r": 2.7, "frequency": "1 GHz", "thickness": "1 mm", name: written}
    assert sweep.run({"parameters": parameters, "outputs": []})[name] == expected


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{start: 0.5, stop: 2, step: 0.025}", [round(0.5 + 0.025 * n, 3) for n in range(61)]),
        ("{start: 0.1, stop: 1.1, num: 11}", [n / 10 for n in range(1, 12)]),
        ("{start: 1.225, stop: 1, step: -0.1}", [1.225, 1.125, 1.025]),
        ("{start: 0.001, stop: 10, num: 5, scale: log}", [0.001, 0.01, 0.1, 1, 10]),
        ("[1,2,3]", [1, 2, 3]),
        ("[010]", [10]),
        ("[2，3、4]", [2, 3, 4]),
        (
            "[{start: 1, stop: 1.4, step: 0.2}, 4.4, {start: 5, stop: 6, num: 2}]",
            [1, 1.2, 1.4, 4.4, 5, 6],
        ),
        ("[{start: 1, stop: 2, step: 0.5}, {start: 2, stop: 4, step: 1}]", [1, 1.5, 2, 3, 4]),
    ],
)
def test_axes_hold_their_decimal_values(run_text, written, expected):
    assert run_text(f"{BASE}  x: {written}").x.values.tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("  frequency: 1,575 GHz", "line 4.*ambiguous.*1.575 or 1575"),
        ("  frequency: 1575 mHz", "line 4.*ambiguous.*MHz"),
        ("  frequency: 2 mm", "line 4.*not a unit.*GHz"),
        ("  x: [0,9, 1,1]", "line 4.*ambiguous"),
        ("  x: {start: 0,5, stop: 2, num: 3}", "line 4.*ambiguous"),
        ("  x:\n    - 1\n    - .nan", "line 6.*not a number"),
        ("  x: [0.9, 0.95 1, 1.05]", r"line 4.*x\[2\]: '0.95 1' is two numbers"),
        ("  x: []", "line 4.*empty"),
        ("  x: true", "line 4.*not a number"),
        ("  x:", "line 4.*no value"),
        ("  x: {start: 1, stop: 2}", "line 4.*`num` or `step`"),
        ("  x: {start: 1, stop: 2, step: -1}", "line 4.*never reaches"),
        ("  x: {start: 1, stop: 2, nums: 3}", "line 4.*Did you mean 'num'"),
        ("  vswr: 10 dB", "line 4.*not decibels"),
        ("  EPS_R: 3", "line 4.*repeated"),
        ("  Dk: 3", "line 4.*given as `eps_r` too"),
        ("  series_capacitor: best\n  series_capacitor_pf: 3", "line 5.*as `series_capacitor` too"),
        ("  loss: 3", "line 4.*Did you mean 'loss_tangent'"),
        ("  tant: 3", "line 4.*Did you mean 'loss_tangent'"),
        ("  x：1\n  vswr: 2", r"Line 4 has ： \(a fullwidth colon"),
        ("  x: 【1, 2】", "Line 4 has 【"),
        ("  x: 1，2", "line 4.*fullwidth comma"),
        ("  x: 10³", "line 4.*not a unit"),
        ("  probe_diameter: 1/2 mm", "line 4.*only inches"),
        ("  ground: {start: 50 mm, stop: infinite, num: 3}", "line 4.*cannot end at infinite"),
        ("  ground: {start: 5 mm, stop: 1e999 mm, num: 3}", "line 4.*cannot end at 1e999 mm"),
        ("  ground: [60 x 70 mm, []]", r"line 4.*ground\[2\]: the list is empty"),
        ("  band: 2 %", "line 4.*needs `frequency`"),
        ("  frequency: [1 GHz, 2 GHz]\n  band: [1 %, 2 %]", "line 5.*cannot cross"),
        ("  x:\n    - 1\n    - {start: 1, stop: 2}", r"line 6.*x\[2\].*`num` or `step`"),
        ("  thickness: 1 mm", "line 4.*Keep one"),
        ("  loss_tangent: 0.02", "needs `frequency`.*q_model: paper"),
        ("  laminate: RO4003", "line 4.*Did you mean 'RO4003C'"),
        ("  x_limit_low: 2", "line 4.*above x_limit_high"),
        ("  a_mm: 20", "line 4.*needs b_mm"),
        ("  hand: lhcp", "line 4.*top-level"),
        ("  frequency: 2 GHz\n  band: [1.9 GHz, 2.1 GHz]", "line 5.*width"),
        ("vswr: 2", "line 4.*under `parameters:`"),
        ("q_model: jakson", "line 4.*Did you mean 'jackson'"),
        ("outputs:\n- feasible\n- q_totl", "line 6.*Did you mean 'q_total'"),
        ("outputs: [feed_x]", "line 4.*needs `feed_y`"),
        ("require: {gain_dbic: {min: 3}}", "line 4.*needs `thickness`|line 4.*needs `frequency`"),
        ("require: {q_total: {min: 3, max: 2}}", "line 4.*Swap"),
        ("reduce: {r: {of: feasible, op: sum}}", "line 4.*not a choice"),
        ("reduce: {r: {of: feasible, op: any, over: [x]}}", "line 4.*not an axis"),
        ("reduce: {r: {of: q_total, op: any}}", "line 4.*true/false"),
        ("reduce: {../r: {of: feasible, op: any}}", "line 4.*letters"),
        ("name: ../../up", "line 4.*not a path"),
        ("name: !!python/object/apply:os.getcwd []", "line 4.*tag"),
        ("name: [", "line 5.*not valid YAML"),
        ("name: a\x07", "line 4.*control character"),
        ("---\nname: b", "line 5.*second document"),
        ("name: " + "[" * 30, "line 4.*nested"),
        ("name: " + "[" * 100_000, "line 4.*nest"),
        ("name: &a [*a]", "line 4.*not defined"),
        (
            "a0: &a0 [1]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(15)),
            "aliases",
        ),
        ("charts: [" + "{kind: feed_locus}, " * 51 + "]", "line 4.*limit of 50"),
        ("# " + "x" * 2**23, "limit of 8 MiB. Use ranges"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(run_text, text, message):
    with pytest.raises(sweep.ConfigError, match=f"c.yaml.*({message})"):
        run_text(BASE + text)


def test_overrides_leave_the_callers_config_alone():
    config = {"parameters": EXAMPLE | {"x": {"start": 1, "stop": 2, "num": 2}}}
    before = copy.deepcopy(config)
    study = load(config, ["x.num=3", "vswr=[2, 3]", "hand=lhcp", "require.q_total.min=4"])
    assert (study.sizes, study.settings.hand) == ({"x": 3, "vswr": 2}, "lhcp")
    assert config == before
    with pytest.raises(sweep.ConfigError, match=r"^--set vswr=0: 0 is out of range"):
        load(config, ["vswr=0"])


def test_other_names_in_configs_overrides_and_keywords():
    def values(parameters, *overrides, **config):
        study = load({"parameters": parameters, **config}, overrides)
        return [(name, given.values.tolist()) for name, given in study.inputs.items()]

    written = {"Dk": [2, 3], "tan δ": 0.02, "h (mil)": 60, "freq_MHz": span(900, 1000, 2)}
    own = {"eps_r": [2, 3], "loss_tangent": 0.02, "thickness": 1.524, "frequency": [0.9, 1]}
    assert values(written) == list(own.items())
    changed = own | {"eps_r": 4, "thickness": 1, "frequency": [0.9, 2]}
    assert values(written, "er=4", "thickness_mm=1", "f.stop=2000") == list(changed.items())
    assert ("eps_r_tolerance", [0.1, 0.15]) in values(written, tolerances={"Dk": "5 %"})
    with pytest.raises(sweep.ConfigError, match="--set thickness=1: the number has no unit"):
        values(written, "thickness=1")
    assert request.with_own_names({"εr": 2, "h_mm": 1.6, "f": None, "handedness": "lhcp"}) == {
        "eps_r": 2,
        "thickness": "1.6 mm",
        "hand": "lhcp",
    }


def test_other_names_as_flags(cli):
    own = "design --eps-r 4.4 --loss-tangent 0.02 --thickness 1.6mm --frequency 2GHz"
    other = "design --dk 4.4 --tand=0.02 --thickness-mm 1.6 --freq 2GHz"
    own, other = cli(*own.split()), cli(*other.split())
    assert (other.status, other.out) == (0, own.out)
    for flags, remedy in [
        ("--tan 1", "Did you mean --loss-tangent?"),
        ("--tnad 1", "Did you mean --loss-tangent?"),
        ("--jsonn", "Did you mean --json?"),
        ("--dk 3 --eps-r 4", "Keep one"),
    ]:
        status, _, err = cli("design", *flags.split())
        assert (status, remedy in err) == (2, True), err


def test_no_other_name_has_two_meanings():
    for name, others in names.OTHER_NAMES.items():
        assert {names.resolve(other).name for other in others.split()} == {name}
    assert not any(map(names.resolve, ["t", "height", "material", "h index", "Dk source", "s"]))


TEXTS = [file.read_text(encoding="utf-8") for file in sorted(ROOT.glob("configs/*.yaml"))]
WORDS = sorted({word for text in TEXTS for word in re.findall(r"[\w.]+", re.sub("#.*", "", text))})
ODD = [
    "1e999",
    "-1",
    "0",
    "1e-320",
    "~",
    "[]",
    "{}",
    "[[1]]",
    "{a: 1}",
    "*a",
    "&a",
    "''",
    "%",
    "?",
    "\n",
    ": ",
    "9" * 50,
]
SCALARS = st.sampled_from(WORDS + ODD) | st.text(max_size=5)
NUMBERS = st.sampled_from(["1", "2", "3", "0.9", "1.5"])
TREES = st.recursive(
    SCALARS | st.floats() | st.integers() | st.booleans() | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(SCALARS, inner, max_size=3),
    max_leaves=5,
)


def run_if_small(config):
    plan = Plan(load(config))
    panel.check(plan)
    if plan.points < 10**4:
        assert set(sweep.run(config).data_vars) == set(plan.schedule.variables)


@pytest.mark.slow
def test_any_text_runs_or_is_refused(tmp_path):
    outcomes = Counter()

    @settings(max_examples=400)
    @given(
        st.sampled_from(TEXTS),
        st.lists(st.tuples(st.integers(0, 999), SCALARS), max_size=2),
        st.tuples(st.integers(0, 99), NUMBERS),
    )
    def edit(text, edits, new_number):
        pieces = re.split(r"([\w.]+)", re.sub("#.*", "", text))
        numbers = [at for at, piece in enumerate(pieces) if piece[:1].isdigit()]
        pieces[numbers[new_number[0] % len(numbers)]] = new_number[1]
        for at, word in edits:
            pieces[at % len(pieces)] = word
        (tmp_path / "c.yaml").write_text("".join(pieces), encoding="utf-8", errors="replace")
        with tallied(outcomes):
            run_if_small(tmp_path / "c.yaml")

    edit()
    assert_both_happen(outcomes)


@pytest.mark.slow
def test_any_value_anywhere_runs_or_is_refused():
    outcomes = Counter()

    @settings(max_examples=400)
    @given(
        st.sampled_from(TEXTS),
        st.lists(st.integers(0, 99), min_size=1, max_size=4),
        TREES | NUMBERS,
    )
    def edit(text, steps, value):
        config = node = yaml.safe_load(text)
        for step in steps:
            keys = list(node) if isinstance(node, dict) else range(len(node))
            parent, key = node, keys[step % len(node)]
            if not isinstance(node := node[key], dict | list):
                break
        parent[key] = value
        with tallied(outcomes):
            run_if_small(config)

    edit()
    assert_both_happen(outcomes)


@given(st.binary(max_size=60))
def test_any_bytes_are_refused(tmp_path, data):
    (tmp_path / "c.yaml").write_bytes(data)
    with pytest.raises(sweep.ConfigError):
        sweep.run(tmp_path / "c.yaml")


def test_numpy_values():
    ds = sweep.run(
        {
            "parameters": {
                "eps_r": np.arange(2, 5),
                "h_over_lambda0": np.float64(0.008),
                "vswr": range(2, 4),
            }
        }
    )
    assert dict(ds.sizes) == {"eps_r": 3, "vswr": 2}


@pytest.mark.parametrize(
    "values",
    [
        " [!tag 2" + ", 2" * 101 + "]",
        "\n- !tag 2" + "\n- 2" * 101,
        "\n- !tag 2" + "\n- {x: 2}" * 34,
        "\n- !tag 2" + "\n- - - - 2" * 26,
    ],
    ids=["brackets", "dashes", "mappings", "nested"],
)
def test_too_many_values_are_refused_before_any_is_built(tmp_path, monkeypatch, values):
    """Building them would stop at the first, whose tag is not allowed."""
    monkeypatch.setattr(limits, "YAML_VALUES", 100)
    (tmp_path / "c.yaml").write_text(f"cases:{values}\n")
    with pytest.raises(sweep.ConfigError, match=r"c.yaml.*: more than the limit of 100 values"):
        sweep.run(tmp_path / "c.yaml")


@pytest.mark.parametrize("line", ["# [{}]", 'name: "[{}]"', "name: '[{}]'", "name: {}"])
def test_commas_in_text_are_not_counted_as_values(run_text, monkeypatch, line):
    monkeypatch.setattr(limits, "YAML_VALUES", 20)
    assert run_text(BASE + line.format("a, " * 30)).eps_r == 2.7


@pytest.mark.parametrize(
    ("name", "value"),
    [("x", [1, 2, 1]), ("x", span(1, 1, 3)), ("laminate", ["FR4", "RO3003", "FR-4"])],
)
def test_an_axis_that_repeats_a_value_is_warned_of(name, value):
    (note,) = load({"parameters": ROGERS | {name: value}}).notes
    assert f"The axis {name} repeats a value" in note


def test_a_range_of_percentages_may_have_its_keys_in_any_order():
    band = {"num": 3, "stop": "3 %", "Start": "1 %"}
    study = load({"parameters": ROGERS | {"frequency": "2 GHz", "band": band}})
    assert study.inputs["band"].values.tolist() == [0.02, 0.04, 0.06]
