"""The small tables of the terminal and the report hold what was asked for, once and whole."""

import pytest
from helpers import EXAMPLE, write_config

import sweep
from sweep.report import page as content
from sweep.report import tables
from sweep.report.tables import Names

LAMINATES = {"laminate": ["RO4003C", "RO3006"], "frequency": "2 GHz"}
FACTS = {"laminate", "thickness (mm)", "eps_r", "loss_tangent", "eps_r_tolerance"}


@pytest.mark.parametrize(
    ("thickness", "asked", "expected"),
    [
        ("stock", {}, set()),
        (["1 mm", "2 mm"], {}, {"laminate", "thickness (mm)"}),
        ("stock", {"best": {"by": "eps_r", "show": ["loss_tangent"]}}, {"eps_r", "loss_tangent"}),
        ("stock", {"require": {"thickness": {"max": "2 mm"}}}, {"thickness (mm)"}),
    ],
)
def test_the_terminal_does_not_repeat_what_a_boards_name_says(thickness, asked, expected):
    config = {"parameters": LAMINATES | {"thickness": thickness}, "best": {"by": "gain_dbic"}}
    ds = sweep.run(config | {"outputs": []} | asked)
    assert FACTS & set(tables.best(ds).header) == expected
    assert "relative permittivity εr" in tables.best(ds, Names.LONG).header


def test_many_labels_push_no_result_out_of_a_table():
    notes = {f"note {n}": "text" for n in range(50)}
    ds = sweep.run({"cases": [EXAMPLE | notes], "best": {"by": "q_total"}})
    for table, name in ((tables.best(ds), "q_total"), (tables.cases(ds), "total Q")):
        assert table.rows[0][table.header.index(name)] == "75.212"


@pytest.mark.slow
def test_a_users_header_and_whole_number_are_printed_plainly(cli):
    cases = [EXAMPLE | {"Units\nin\astock": 12345678, "loss_tangent": 0.001}]
    config = write_config(
        "c.yaml", cases=cases, q_model="paper", best={"by": "units_in_stock"}, charts=[]
    )
    out = cli("run", config).out
    assert out.startswith("The highest Units in stock is 12345678, ")
    assert out.count("12345678") == 2  # and in the table


@pytest.mark.parametrize(("room", "is_cut"), [(20, True), (2000, False)])
def test_the_report_says_when_its_config_is_not_whole(tmp_path, monkeypatch, room, is_cut):
    monkeypatch.setattr(content, "CONFIG_CHARACTERS", room)
    sweep.run({"parameters": EXAMPLE, "charts": []}, tmp_path)
    page = sweep.write_report(tmp_path)[-1].read_text(encoding="utf-8")
    assert ("only the start of the config" in page) == is_cut
