"""A cell means what the spreadsheet shows, and nothing is dropped or defaulted without a word."""

import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep.config.load import load
from sweep.config.tables import bulk
from sweep.config.tables import loading as rows_to_columns

BOARD = {"frequency": "2.45 GHz", "thickness": "1.6 mm"}
MASKED = BOARD | {"solder_mask": "25 um"}  # which version 0.1.0 could not run
PAPER = {"h_over_lambda0": 0.01}


def read(**config):
    """The values of the inputs, and the warnings as one text."""
    study = load(config)
    values = {name: given.values.tolist() for name, given in study.inputs.items()}
    return values, " ".join(study.notes)


@pytest.fixture
def book(tmp_path):
    def write(rows, change=lambda sheet: None):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        change(workbook.active)
        workbook.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return write


@pytest.mark.parametrize(
    ("header", "value", "number_format", "name", "expected"),
    [
        ("loss_tangent (%)", 0.02, "0%", "loss_tangent", 0.02),
        ("loss_tangent", 0.0027, "0.00%;[Red]-0.00%", "loss_tangent", 0.0027),
        ("loss_tangent", 2, '0"%"', "loss_tangent", 0.02),
        ("thickness_tolerance_percent", 0.1, "0%", "thickness_tolerance_percent", 10),
        ("thickness_tolerance", 0.07, "0%", "thickness_tolerance_percent", 7),
        ("eps_r_tolerance", 0.05, "0%", "eps_r_tolerance", 0.22),
        ("band (MHz)", 0.02, "0.0%", "band", 0.049),
        ("probe_diameter (mm)", 50, '0 "mil"', "probe_diameter", 1.27),
        ("probe_diameter (mm)", 1.274, "0.0", "probe_diameter", 1.274),
        ("band", 2e7, '0,, "MHz"', "band", 0.02),
        ("lot", 7, "000", "lot", "007"),
    ],
)
def test_a_number_format_counts(book, header, value, number_format, name, expected):
    def formatted(sheet):
        sheet["B2"].number_format = number_format

    values, _ = read(cases=book([["eps_r", header], [4.4, value]], formatted), parameters=BOARD)
    assert values[name] == [expected]


def save_values(file, saved):
    """Gives every formula this saved value, as another program would have."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in parts.items():
            for empty in (b"<v></v>", b"<v />", b"<v/>"):
                data = data.replace(empty, b"<v>%s</v>" % saved)
            archive.writestr(name, data)


def test_formulas_count_only_with_a_saved_value(book):
    rows = [["eps_r", "loss_tangent"], [2.2, 0.01], [3, "=B2"], [9, 0.02]]
    for saved in (b"", b"0"):
        save_values(file := book(rows), saved)
        with pytest.raises(sweep.ConfigError, match="row 3, column 'loss_tangent': is a formula"):
            read(cases=file, parameters=BOARD)
    save_values(file := book(rows), b"0.01")
    assert read(cases=file, parameters=BOARD)[0]["loss_tangent"] == [0.01, 0.01, 0.02]
    with pytest.raises(sweep.ConfigError, match="row 3, column 'eps_r': is a formula"):
        read(cases=book([["eps_r"], [2.2], ["=A2+1"], [9]]), parameters=PAPER)
    _, notes = read(cases=book([["eps_r", "note"], [2.2, "=A2"]]), parameters=PAPER)
    assert "'note' has formulas with no saved value" in notes


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#WERT!"])
def test_an_error_value_is_no_comment(table, error):
    with pytest.raises(sweep.ConfigError, match=r"row 4.*not a number"):
        read(cases=table(f"eps_r\n2.2\n# a comment\n{error}\n"), parameters=PAPER)


def test_merged_and_hidden_cells(book):
    def arrange(sheet):
        for cells in ("A1:A2", "B1:B2", "A3:A4", "B4:B5"):
            sheet.merge_cells(cells)
        sheet.row_dimensions[4].hidden = True
        sheet.column_dimensions["B"].hidden = True
        sheet.parent.copy_worksheet(sheet).title = "Old"

    rows = [["maker", "eps_r", "thickness"], [None, None, "mil"]]
    rows += [["Rogers", 2.2, 10], [None, 3, 20], ["other", None, 50]]
    values, notes = read(cases=book(rows, arrange), parameters={"frequency": "2 GHz"})
    assert values["maker"] == ["Rogers", "Rogers", "other"]
    assert (values["eps_r"], values["thickness"]) == ([2.2, 3, 3], [0.254, 0.508, 1.27])
    for said in ("(row 4)", "hidden column 'eps_r'", "and not 'Old'"):
        assert said in notes


def test_a_column_without_a_header_is_kept(table):
    assert read(cases=table("eps_r,\n2.2,old\n"), parameters=PAPER)[0]["label"] == ["old"]


def test_a_dash_in_the_units_row_leaves_the_headers_unit(table):
    file = table("eps_r,thickness (mm),frequency (MHz)\n-,mm,-\n2.7,1.5,1614.4\n")
    assert read(cases=file)[0]["frequency"] == [1.6144]


@pytest.mark.parametrize(
    "header",
    [
        "εr,tan δ,h (mm),f (MHz)",
        "Dk,Df,thickness_mm,Freq [MHz]",
        "Er,tand,H / mm,f0_MHz",
        "Dielectric constant (Dk),Df @ 10 GHz,Thickness h (mm),Frequency f₀ (MHz)",
        "介电常数,损耗角正切,板厚（毫米）,工作频率（MHz）",
        "相对介电常数 εᵣ,tan(δ),厚度/mm,频率/兆赫",
    ],
)
def test_the_names_that_engineers_use(table, header):
    values, notes = read(cases=table(f"{header}\n4.4,0.02,1.6,2450\n"))
    expected = {"eps_r": [4.4], "loss_tangent": [0.02], "thickness": [1.6], "frequency": [2.45]}
    assert (values, notes) == (expected, "")


def test_a_label_that_now_counts_is_kept_and_warned_of():
    values, notes = read(cases=[{"eps_r": 4.4, "Df": 0.02}], parameters=BOARD)
    assert (values["loss_tangent"], values["df"]) == ([0.02], ["0.02"])
    assert "'Df' now counts as loss_tangent" in notes


@pytest.mark.parametrize(
    ("column", "parameters", "reason"),
    [
        ({"dk": "3.38"}, BOARD, "eps_r is given too"),
        ({"h": "1 mm"}, PAPER, "h_over_lambda0 is given too"),
        ({"df": "0.02"}, PAPER, "a loss tangent needs `frequency`"),
        ({"f": "yes"}, PAPER, "'yes' is not a number"),
    ],
)
def test_a_label_that_cannot_count_stays_one(column, parameters, reason):
    values, notes = read(cases=[{"eps_r": 4.4} | column], parameters=parameters)
    ((name, cell),) = column.items()
    assert (values["eps_r"], values[name]) == ([4.4], [cell])
    assert values.keys() == {"eps_r", name, *parameters}
    assert reason in notes


def test_columns_follow_the_parameters_declarations():
    cases = {"eps_r": [2, 3], "Ground (mm)": ["60", "infinite"], "shape": ["truncated"] * 2}
    values, notes = read(cases=cases, parameters=BOARD)
    assert (values["ground"], values["shape"]) == ([60, np.inf], "truncated")
    assert read(cases=cases, parameters=MASKED)[1] == ""
    mixed, _ = read(cases=cases | {"shape": ["truncated", "nearly square"]}, parameters=MASKED)
    assert mixed["shape"] == ["truncated", "nearly_square"]
    values, notes = read(cases={"eps_r": [2], "ground": ["solid"]}, parameters=BOARD)
    assert values["label_ground"] == ["solid"]
    assert "is called 'label_ground'" in notes


def test_one_bad_cell_is_refused_unless_a_release_ran_the_config():
    cases = [{"eps_r": 4.4, "Df": 0.02}, {"eps_r": 4, "Df": "n/a"}]
    with pytest.raises(sweep.ConfigError, match=r"cases\[2\].Df: 'n/a' is not a number"):
        read(cases=cases, parameters=MASKED)
    values, notes = read(cases=cases, parameters=BOARD)
    assert "loss_tangent" not in values
    assert "cases[2].Df: 'n/a' is not a number" in notes


def test_unknown_numbers_beside_a_default_are_pointed_out():
    _, notes = read(cases=[{"eps_r": 4.4, "Verlustfaktor": "0,020", "No": 1}], parameters=BOARD)
    assert "under 'Verlustfaktor' set nothing" in notes
    assert "default: loss_tangent (0.001)" in notes
    with pytest.raises(sweep.ConfigError, match=r"needs eps_r.*'Epsilon'.*Did you mean 'eps_r'"):
        read(cases=[{"Epsilon": 4.4}], parameters=BOARD)


def test_a_hand_column_is_taken_or_refused():
    def hand(*cells, **config):
        cases = {"eps_r": [4.4] * len(cells), "Hand": cells}
        return load({"cases": cases, "parameters": MASKED, **config}).settings.hand

    assert hand("LHCP", "lhcp") == hand("lhcp", hand="LHCP") == "lhcp"
    for cells in (["lhcp", "rhcp"], ["left"]):
        with pytest.raises(sweep.ConfigError, match="`hand: lhcp` at the top level"):
            hand(*cells)
    with pytest.raises(sweep.ConfigError, match="Keep one"):
        hand("lhcp", hand="rhcp")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("mass", ["40", "2.5", ""], [40, 2.5, np.nan]),
        ("price", ["12.50", "$3.00", "1,200.00"], [12.5, 3, 1200]),
        ("cost", ["12,50 €", "3 €"], [12.5, 3]),
        ("mass", np.array([1, 2], np.float16), [1, 2]),
        ("lot", np.array([1, 2], np.uint8), [1, 2]),
        ("mass", ["007", "8"], None),
        ("mass", ["1.10", "1.2"], None),
        ("mass", ["12E3", "4"], None),
        ("mass", ["12345678901234567", "4"], None),
        ("price", ["12", "on request"], None),
        ("price", ["$12", "€12"], None),
        ("id", ["1", "2"], None),
    ],
)
def test_a_column_is_numbers_unless_that_would_lose_its_text(header, cells, expected):
    study = load({"cases": {"eps_r": [2] * len(cells), header: cells}, "parameters": PAPER})
    values = study.inputs[header].values
    assert values.dtype == (object if expected is None else float)
    np.testing.assert_array_equal(values, cells if expected is None else expected)


def test_a_column_that_the_config_computes_with_is_numbers(table):
    config = {
        "cases": table("eps_r,mass\n2.2,40.50\n3,02\n4.4,150\n"),
        "parameters": PAPER,
        "define": {"double": "2 * mass"},
        "require": {"mass": {"max": 100}},
        "best": {"by": "mass", "goal": "min", "count": 3, "show": ["double"]},
        "outputs": [],
    }
    ds = sweep.run(config)
    np.testing.assert_array_equal(ds.best_mass, [2, 40.5, np.nan])
    np.testing.assert_array_equal(ds.best_double, [4, 81, np.nan])
    with pytest.raises(sweep.ConfigError, match="row 3, column 'mass': 'heavy' is not a number"):
        sweep.run(config | {"cases": table("eps_r,mass\n2.2,40\n3,heavy\n")})


def test_an_integer_label_in_an_unfilled_rank_is_stored_as_nan(tmp_path):
    cases = {"eps_r": np.array([2.2]), "lot": np.array([7]), "serial": np.array([2**60 + 1])}
    best = {"by": "q_total", "goal": "max", "count": 2}
    ds = sweep.run(
        {"cases": cases, "parameters": PAPER, "best": best, "outputs": []}, tmp_path / "r"
    )
    np.testing.assert_array_equal(ds.best_lot, [7, np.nan])
    assert ds.best_serial.values.tolist() == [str(2**60 + 1), ""]


def test_laminates_follow_the_rules_of_cases(table):
    text = (
        "Material,Dk,Df,Dk tolerance,h (mil),Remarks,Price\n"
        "Сэре,4.6,0.011,±0.15,20,checked,3.50\nFoam,1.1,0.001,2 %,60,,1\nTotal,5.7,,,,,4.5\n"
    )
    parameters = BOARD | {"laminate": ["Foam", "RO3003"]}
    values, notes = read(laminates=table(text, "cp1251"), parameters=parameters)
    assert (values["eps_r_tolerance"], values["remarks"]) == ([0.022, 0.04], ["", ""])
    np.testing.assert_array_equal(values["price"], [1, np.nan])
    assert "'Material' was read as" in notes
    with pytest.warns(sweep.SweepWarning, match="'Total' is not a laminate"):
        listed = sweep.laminates(table(text))
    assert list(listed.index[-2:]) == ["Сэре", "Foam"]
    assert listed.thicknesses["Foam"] == (1.524,)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *(
            (text, "RO4003C")
            for text in ("Rogers RO4003C", "rogers 4003C", "RO4003C™", "ＲＯ4003C")
        ),
        *((text, "FR-4 generic") for text in ("FR–4", "FR‑4", "“FR4”")),
        *((text, "RT/duroid 5880") for text in ("Rogers RT/duroid® 5880", "Duroid 5880", "RT5880")),
    ],
)
def test_ways_of_naming_a_laminate(written, name):
    assert read(parameters=BOARD | {"laminate": written})[0]["laminate"] == name


def outcome(file):
    try:
        return repr(read(cases=file))
    except sweep.ConfigError as error:
        return str(error)


DECIMALS = st.floats(1, 999).map(repr) | st.decimals(1, 999, places=3).map(str)
ODD_CELLS = ["", " ", "1e2", " 2 ", "2.", "+2", "nan", "inf", "True", "1,5", '"1,5"', '"2"', "0"]
ODD_CELLS += ["2 mm", "1_0", "# no", "eps_r", '"a\nb"', '"', "天线", "9" * 40, "2.5\n", "\n# c\n"]


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.lists(st.lists(DECIMALS, min_size=4, max_size=4), min_size=1, max_size=4),
    st.lists(
        st.tuples(st.integers(0, 3), st.integers(0, 3), st.sampled_from(ODD_CELLS)), max_size=2
    ),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ",")]),
    st.sampled_from(["mm", "µm", "mil"]),
    st.sampled_from(['"A\ntitle"', "Title"]),
)
def test_reading_in_bulk_gives_the_same_values_and_messages(table, rows, edits, marks, unit, title):
    separator, mark = marks
    rows = [[cell.replace(".", mark) for cell in row] for row in rows]
    for row, column, cell in edits:
        rows[row % len(rows)][column] = cell
    header = ["note", "eps_r", f"thickness ({unit})", "frequency (MHz)"]
    file = table(title + "\n\n" + "\n".join(map(separator.join, [header, *rows])))
    by_cell = outcome(file)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows_to_columns, "BULK_FROM", 0)
        assert outcome(file) == by_cell
        patch.setattr(bulk, "PIECE", 50)
        assert outcome(file) == by_cell


def test_a_long_clean_table_is_read_in_bulk_and_exactly(table, monkeypatch):
    def by_cell(*_):
        raise AssertionError

    monkeypatch.setattr(rows_to_columns._Gatherer, "_gather", by_cell)
    rows = [f"{2 + n / 997!r},1.6,{1000 + n}.4,{'é' * (n % 20)}" for n in range(3000)]
    text = "Title\n\neps_r,thickness,frequency (MHz),note\n-,mm,-,\n\n" + "\r\n".join(rows)
    values, _ = read(cases=table(text))
    assert values["eps_r"] == [2 + n / 997 for n in range(3000)]
    assert values["frequency"] == [(10004 + 10 * n) / 10000 for n in range(3000)]
    assert values["note"][19] == "é" * 19
    with pytest.raises(sweep.ConfigError, match=r"row 3007, column 'eps_r': 0\.5 is out of range"):
        read(cases=table(text + "\n\n0.5,1,1000,"))
