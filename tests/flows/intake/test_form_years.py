from collections import Counter

import openpyxl
import pytest
from openpyxl.comments import Comment

from ingei.flows.intake import scaffold
from ingei.flows.intake.scaffold import Wanted
from support import IPCC, Result, calculate, inventory, source, workbook

LINES = 35  # of the territory's form: 9 + 4 + 5 + 9 + 3 + 5


@pytest.fixture
def form(tmp_path):
    scaffold.start(tmp_path, Wanted(["Palmira (76520)"], ["2021"]))
    return tmp_path / "form.xlsx"


def again(form, years, territories=()):
    return [note.key for note in scaffold.start(form.parent, Wanted(territories, [years])).notes]


def column(form, number):
    sheets = openpyxl.load_workbook(form).worksheets[:-1]
    return Counter(row[number] for sheet in sheets for row in sheet.iter_rows(min_row=5, values_only=True))


def test_a_form_that_nobody_saved_is_written_anew(form):
    assert again(form, "2021") == []
    assert again(form, "2024-2025", ["Cali (76001)"]) == ["form_written_anew"]
    assert column(form, 1) == {2024: LINES, 2025: LINES}
    assert column(form, 0) == {"Cali (76001)": 2 * LINES}


def test_only_the_empty_lines_of_a_used_form_move(form):
    book = openpyxl.load_workbook(form)
    energy = book["Energy"]
    energy["F5"], energy["F6"], energy["F7"], energy["K8"], energy["B9"] = 12, 0, "=3*4", "pedido", 2010
    energy["F10"].comment = Comment("Preguntar", "Ana")
    book.save(form)
    assert again(form, "2025") == ["form_lines_moved", "form_lines_kept"]
    assert column(form, 1) == {2021: 4, 2010: 1, 2025: LINES - 5}
    energy = openpyxl.load_workbook(form)["Energy"]
    assert [energy[cell].value for cell in ("F5", "F6", "F7", "K8")] == [12, 0, "=3*4", "pedido"]
    assert energy["F10"].comment.text == "Preguntar"
    assert again(form, "2021,2025", ["Palmira (76520)"]) == []
    assert again(form, "2021,2025", ["Cali (76001)"]) == ["form_place_kept"]


def test_an_open_form_waits_for_a_second_try(form):
    book = openpyxl.load_workbook(form)
    book.save(form)
    (lock := form.with_name("~$form.xlsx")).touch()
    assert (again(form, "2025"), column(form, 1)) == (["form_is_open"], {2021: LINES})
    lock.unlink()
    assert (again(form, "2025"), column(form, 1)) == (["form_lines_moved"], {2025: LINES})


def test_a_workbook_that_is_no_form_is_left_alone(tmp_path):
    own = workbook(Hoja=[["Year", "Quantity"], [2020, None]])
    sources = "".join(source("activity", name) for name in ("own.xlsx", "broken.xlsx", "gone.xlsx"))
    inventory(tmp_path, files={"own.xlsx": own, "broken.xlsx": b"PK"}, sources=sources)
    assert (again(tmp_path / "own.xlsx", "2025"), (tmp_path / "own.xlsx").read_bytes()) == ([], own)


def warnings(tmp_path, rows, settings="[fill]\nyears = true"):
    header = ["Municipio", "Año", "Actividad", "Concepto", "Cantidad", "Unidad", "Dónde se encuentra"]
    content = workbook(Uno=[header, rows[0]], Dos=[header, *rows[1:]])
    inventory(tmp_path, None, IPCC + settings, files={"f.xlsx": content}, sources=source("activity", "f.xlsx"))
    return [finding.message for finding in Result(tmp_path).found("form_of_other_years")]


def animals(item, year):
    return ["76520", year, "livestock", item, 5, "head", "ICA"]


def test_a_form_with_only_other_years_draws_one_warning(tmp_path):
    (said,) = warnings(tmp_path, [animals("sheep", 2018), animals("goats", 2018)])
    assert "say 2018, and the inventory is for 2020" in said
    assert "carried from another year. If they are of 2020, correct the column Year" in said


def test_a_form_with_the_year_or_a_landfills_past_and_other_tables_draw_none(tmp_path):
    assert warnings(tmp_path, [animals("sheep", 2018), animals("goats", 2020)]) == []
    deposits = [["76520", year, "waste_disposal", "mixed", 5, "t", "PGIRS"] for year in (2018, 2019)]
    assert warnings(tmp_path, deposits) == []
    assert calculate("76520,2018,livestock,sheep,5,head", "[fill]\nyears = true").found("form_of_other_years") == []
