"""Cells keep what the workbook knows of them."""

import io
from pathlib import Path

import pytest
from msoffcrypto.format.ooxml import OOXMLFile
from reading_support import book, read

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import files, formats, unsaved_results, workbook

HEAD = ["Código DANE", "Municipio", "Total bovinos"]
HERDS = [HEAD, [76520, "Palmira", 10000], [76834, "Tuluá", 20000]]


def herds(edit=None, rows=HERDS):
    return read("ica-livestock", book(edit, Censo=rows))


def test_an_error_is_quoted_with_its_sheet_and_cell():
    assert herds().clean_total == 30000
    broken = herds(lambda _, sheets: sheets[0].write_formula("C3", "=1/0", None, "#DIV/0!"))
    assert "row 3: sheet 'Censo', cell C3: 'Total bovinos' shows the error #DIV/0!" in broken.error


@pytest.mark.parametrize("text", ["#N/A", "#¡REF!", "#####"])
def test_an_error_saved_as_text_is_no_footnote(text):
    assert (
        f"row 3: 'Código DANE' shows the error {text}"
        in read("ica-livestock", f"{','.join(HEAD)}\n76520,A,1\n{text},B,2").error
    )


def test_an_error_in_a_name_beside_its_code_loses_nothing():
    result = herds(rows=[*HERDS, [76111, "#N/A", 5]])
    assert (result.total, result.warnings) == (30005, ["error_cell"])


def test_plain_formulas_with_no_result_are_worked_out():
    rows = [HEAD, [76520, "Palmira", "=C3/2"], [76834, "Tuluá", "=(4000+6000)*2"], [None, "Total", "=SUM(C2:C3)"]]
    assert herds(rows=rows).clean_total == 30000


def test_other_formulas_with_no_result_are_refused():
    assert "=ROUND(4.2,0), saved with no result. Open" in herds(rows=[*HERDS, [76111, "Buga", "=ROUND(4.2,0)"]]).error
    calculated = herds(lambda _, sheets: sheets[0].write_formula("C3", "=ROUND(4.2,0)", None, 4))
    assert calculated.clean_total == 10004


@pytest.mark.parametrize("formula", ["1/0", "A1+1", "9**9**9", "OTHER!A1", "B1:B2", "(((", "SUM(A1:B2)"])
def test_what_is_not_plain_has_no_result(formula):
    assert unsaved_results.result(formula, [["text", f"{cells.NUMBER}1"], ["#N/A", ""]]) is None


def test_a_raised_mark_is_no_digit():
    def mark(workbook, sheets):
        sheets[0].write_rich_string("C2", "10000", workbook.add_format({"font_script": 1}), "1")

    assert herds(mark).clean_total == 30000
    assert herds(rows=[*HERDS, [76111, "Buga", "5¹"]]).clean_total == 30005
    assert formats.without_footnote_marks([formats.Run("miles de m", False), formats.Run("3", True)]) == "miles de m3"


def test_a_percentage_is_no_count():
    def shown_as(code):
        return herds(lambda workbook, sheets: sheets[0].write("C2", 0.8, workbook.add_format({"num_format": code})))

    assert "is '80%', which is not a number" in shown_as("0.0%").error
    assert shown_as('0.0"%"').total == 20000.8


def test_hidden_rows_count_with_a_warning_unless_a_filter_hides_them():
    def hide(_, sheets):
        sheets[0].set_row(1, options={"hidden": True})

    def filter_out(_, sheets):
        hide(_, sheets)
        sheets[0].autofilter("A1:C3")

    assert (herds(hide).total, herds(hide).warnings) == (30000, ["hidden_rows"])
    assert herds(filter_out).clean_total == 30000


def test_an_xls_keeps_its_errors_percentages_and_marks():
    """The sample was saved by LibreOffice from a workbook with these cells, and a hidden second sheet."""
    visible, hidden = files.sheets(Path(__file__).with_name("cells.xls"), "cells.xls")
    assert cells.row_texts(next(visible.batches)) == ["#DIV/0!: 80%: 10000: 2.5"]
    assert (visible.is_hidden, hidden.is_hidden) == (False, True)


def encrypted(password):
    filler = [[f"nota {number * 7919}"] for number in range(300)]  # the library mislays a package under 4 kB
    OOXMLFile(io.BytesIO(book(Censo=HERDS, Notas=filler))).encrypt(password, buffer := io.BytesIO())
    return buffer.getvalue()


def test_only_excels_default_key_opens_an_encrypted_workbook():
    assert read("ica-livestock", encrypted(workbook.DEFAULT_KEY)).clean_total == 30000
    assert "is encrypted with a password" in read("ica-livestock", encrypted("secreta")).error


def test_a_hidden_column_of_amounts_counts_with_a_warning():
    def hiding(span):
        return herds(lambda _, sheets: sheets[0].set_column(span, options={"hidden": True}))

    assert (hiding("C:C").total, hiding("C:C").warnings) == (30000, ["hidden_columns"])
    assert hiding("A:B").clean_total == 30000
