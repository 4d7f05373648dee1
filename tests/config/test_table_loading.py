import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import DATA, ROGERS
from hypothesis import given, settings
from hypothesis import strategies as st
from outcomes import assert_both_happen, tallied

import sweep
from sweep.common import limits

CLEAN = (
    "eps_r,thickness (mm),frequency (MHz),note\n2.7,1.5,1614.4,=1+1\n4.4,1.6,2450,<b>stock</b>\n"
)


def run(cases, **more):
    return sweep.run({"cases": cases, "outputs": ["q_total"], **more})


def assert_two_boards(ds):
    assert ds.eps_r.values.tolist() == [2.7, 4.4]
    assert ds.thickness.values.tolist() == [1.5, 1.6]
    assert ds.frequency.values.tolist() == [1.6144, 2.45]
    assert ds.note.values.tolist() == ["=1+1", "<b>stock</b>"]
    assert ds.q_total.values == pytest.approx([74.8, 71], abs=0.5)


def test_the_spreadsheet_sample():
    assert_two_boards(run(DATA / "inputs/boards-excel.csv"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , ").replace("\n", "\r\n\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Frequency, by board\n\n" + CLEAN + "# the end\n,,,\n",
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("note\n", "note\n-,mm,MHz,\n"),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        CLEAN.replace("2.7", '"2,7"').replace("1614.4", '"1,614.4"'),
        CLEAN.replace("thickness (mm)", "THICKNESS [mm]").replace(
            "frequency (MHz)", "Frequency_MHz"
        ),
        CLEAN.replace(" (mm)", "")
        .replace("1.5,", "1500 µm,")
        .replace("1.6,", "1.6mm,")
        .replace("2450", "2.45 GHz"),
        CLEAN.replace(" (mm)", "").replace(" (MHz),note\n", ",note\n,mm,MHz,\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_ways_of_saving(table, text, encoding):
    assert_two_boards(run(table(text, encoding)))


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (
        ["Boards"],
        [],
        ["Eps_R", "Thickness (mm)", "Frequency", "Note"],
        [2.7, 1.5, "1614.4 MHz", "=1+1"],
        ["4,4", 1.6, "2.45GHz", "<b>stock</b>"],
    ):
        sheet.append(row)
    sheet["D4"].data_type = "s"
    book.save(tmp_path / "t.xlsx")
    assert_two_boards(run(tmp_path / "t.xlsx"))


def test_lists_arrays_and_frames(table):
    frame = pd.read_csv(table(CLEAN))
    for cases in (
        frame,
        frame.to_dict("records"),
        {name: frame[name].to_numpy() for name in frame},
    ):
        assert_two_boards(run(cases))


def test_an_empty_label_in_a_frame_stays_empty(table):
    frame = pd.read_csv(table(CLEAN.replace("=1+1", "")))
    assert run(frame).note.values.tolist() == ["", "<b>stock</b>"]


def test_cases_cross_with_axes_and_are_found_beside_the_config(table, tmp_path):
    table(CLEAN)
    (tmp_path / "c.yaml").write_text(
        "cases: t.csv\nparameters: {x: [0.5, 1, 2]}\noutputs: [feasible]"
    )
    feasible = sweep.run(tmp_path / "c.yaml").feasible
    assert feasible.dims == ("case", "x")
    assert feasible.values.tolist() == [[False, True, False]] * 2


def test_other_cells_settle_a_decimal_comma(table):
    assert run(table("eps_r;thickness (mm);frequency (GHz)\n2,7;1,524;1,575\n")).frequency == 1.575


def test_a_single_column_with_decimal_commas(table):
    assert run(table("eps_r\n2,7\n"), parameters={"h_over_lambda0": 0.01}).eps_r == 2.7


@pytest.mark.parametrize(
    "header", ["vsrw", "Loss tangnet", "Loss", "impedence (ohm)", "split factr"]
)
def test_a_near_name_is_warned_of(table, header):
    with pytest.warns(sweep.SweepWarning, match="sets nothing. Did you mean"):
        run(table(f"eps_r,h_over_lambda0,{header}\n2.7,0.008,3\n"))


@pytest.mark.slow
@given(st.lists(st.decimals(1, 999, places=4), min_size=1), st.sampled_from(["mm", "µm", "mil"]))
def test_a_unit_in_the_header_equals_one_in_each_cell(values, unit):
    board = {"eps_r": 2, "frequency": "10 MHz"}
    in_header = run({f"thickness ({unit})": list(map(str, values))}, parameters=board)
    in_cells = run({"thickness": [f"{value} {unit}" for value in values]}, parameters=board)
    np.testing.assert_array_equal(in_header.thickness, in_cells.thickness)


def test_doubtful_labels_are_warned_of(table):
    with pytest.warns(sweep.SweepWarning, match="'Total', is taken as a case"):
        run(table(CLEAN + "7.1,3.1,4064.4,Total\n"))
    with pytest.warns(sweep.SweepWarning, match="read as GBK"):
        assert run(table(CLEAN.replace("=1+1", "天线"), "gbk")).note[0] == "天线"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\n" + CLEAN.replace("4.4", "four"), "row 5, column 'eps_r'.*not a number"),
        (CLEAN.replace("4.4", "0.5"), "row 3, column 'eps_r'.*out of range"),
        (CLEAN.replace("1.6,", ","), r"row 3, column 'thickness \(mm\)'.*no value"),
        (CLEAN.replace(" (MHz)", ""), "row 2, column 'frequency'.*no unit"),
        (CLEAN.replace("(MHz)", "(mHz)"), "row 1.*ambiguous"),
        (CLEAN.replace("2450", '"1,575"'), "row 3.*ambiguous"),
        ("eps_r;thickness (mm);frequency (MHz)\n2,7;1,5;1.575\n", "row 2.*ambiguous"),
        (CLEAN.replace("2.7", "2,7"), "row 2.*more cells"),
        (CLEAN.replace("=1+1", '"open').strip(), "row 2: a quote is never closed"),
        (CLEAN.replace("note", "EPS_R"), "two columns"),
        ("eps_r,x\n", "no rows"),
        ("a1,b1\n1,2\n", "no header"),
        ("PK\3\4 broken", "not a readable xlsx"),
    ],
)
def test_bad_tables(table, text, message):
    with pytest.raises(sweep.ConfigError, match=f"t.csv.*{message}"):
        run(table(text))


def test_bad_arrays():
    with pytest.raises(sweep.ConfigError, match=r"cases.eps_r\[2\]: nan is out of range"):
        run({"eps_r": np.array([2, np.nan])})
    with pytest.raises(sweep.ConfigError, match="eps_r has 2, x has 1"):
        run({"eps_r": [2, 3], "x": [1]})
    with pytest.raises(sweep.ConfigError, match="Keep one"):
        run({"eps_r": [2]}, parameters={"eps_r": 3})
    with pytest.raises(sweep.ConfigError, match=r"cases.eps_r: two columns have this name"):
        run(pd.DataFrame([[2, 3]], columns=["eps_r", "eps_r"]))
    with pytest.raises(sweep.ConfigError, match=r"cases\[2\]: 'EPS_R' is repeated"):
        run([{"eps_r": 2}, {"eps_r": 2, "EPS_R": 3}])


def test_too_many_rows_are_refused_before_any_is_read(table, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 100)
    # Reading the rows would stop at the first of them, which has a cell too many.
    with pytest.raises(sweep.ConfigError, match="limit of 100 rows"):
        run(table("eps_r,x\n2,1,1\n" + "2,1\n" * 100))


@pytest.mark.parametrize("filler", ["", ",", "# a comment", '"",""', "eps_r,note"])
def test_only_rows_of_data_count_towards_the_limit(table, monkeypatch, filler):
    monkeypatch.setattr(limits, "TABLE_ROWS", 100)
    text = "A title\neps_r,note\n" + f'2,"two\nlines"\n{filler}\n' * 100
    assert run(table(text), parameters={"h_over_lambda0": 0.01}).sizes["case"] == 100


@pytest.mark.parametrize(("columns", "separator"), [(300, ","), (200_000, ","), (200_000, ";")])
@pytest.mark.parametrize("order", [list, reversed])
def test_too_many_columns_are_refused_by_name(table, columns, separator, order):
    header = separator.join(order(["eps_r", *(f"c{n}" for n in range(columns))]))
    with pytest.raises(sweep.ConfigError, match="limit of 256 columns"):
        run(table(f"{header}\n2\n"))


def test_limits(table, tmp_path, monkeypatch):
    run(table(CLEAN))  # reads the catalogue of laminates, which is a table too
    monkeypatch.setattr(limits, "TABLE_ROWS", 1)
    monkeypatch.setattr(limits, "TABLE_BYTES", 2**20)
    with pytest.raises(sweep.ConfigError, match="limit of 1 rows"):
        run(table(CLEAN))
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", b" " * 2**21)
    with pytest.raises(sweep.ConfigError, match="unpacks to more"):
        run(tmp_path / "t.xlsx")


@pytest.mark.slow
def test_any_table_runs_or_is_refused(table):
    outcomes = Counter()

    @settings(max_examples=300)
    @given(
        st.integers(0, len(CLEAN)),
        st.integers(0, 9),
        st.text(',;\t"\n .e-1x(', max_size=4) | st.text(max_size=3),
    )
    def edit(at, length, text):
        with tallied(outcomes):
            assert (run(table(CLEAN[:at] + text + CLEAN[at + length :])).eps_r >= 1).all()

    edit()
    assert_both_happen(outcomes)


def test_stock_thicknesses_belong_to_their_laminates():
    ds = sweep.run(
        {
            "parameters": ROGERS | {"laminate": ["ro3006", "F4BM265"], "thickness": "stock"},
            "outputs": ["q_total"],
        }
    )
    assert ds.thickness.values.tolist() == [0.127, 0.254, 0.635, 1.27, 0.8]
    assert ds.eps_r.values.tolist() == [6.5] * 4 + [2.65]
    assert (ds.q_total.dims, ds.attrs["q_model"]) == (("board",), "fullwave")


def test_users_laminates_and_a_laminate_column(table):
    mine = table(
        "Name;eps_r;loss_tangent;thicknesses (mil)\nMine;3,1;0,004;20 60\nRO4003C;3,6;0,003;\n"
    )
    ds = run(
        [{"laminate": "mine"}, {"laminate": "RO4003C"}, {"laminate": "FR4"}],
        laminates=mine,
        parameters={"frequency": "2 GHz", "thickness": "1 mm"},
    )
    assert ds.eps_r.values.tolist() == [3.1, 3.6, 4.4]
    stock = sweep.run(
        {
            "laminates": mine,
            "parameters": ROGERS | {"laminate": "Mine", "thickness": "stock"},
            "outputs": [],
        }
    )
    assert stock.thickness.values.tolist() == [0.508, 1.524]
