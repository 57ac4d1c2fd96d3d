import pytest
from reading_support import book, read

from support import calculate, refusal, source

HEAD = ["AÑO", "MES", "Código DANE", "CAMPO", "PRODUCCION FISCALIZADA"]
M3_PER_MMCF = 28_316.846592


def fields(*periods):
    return [HEAD, *([year, month, 76001, f"Campo {n}", 50 + n] for n, (year, month) in enumerate(periods))]


def months(result):
    assert not result.errors
    return [bit.bit_length() for bit in result.rows["months"]]


def test_a_blank_month_is_its_sheets_and_overlaps_nothing():
    sheets = {"abril-19": fields((2019, 4), (2019, 4)), "mayo-19": fields((2019, 5), (2019, None))}
    result = calculate(years=[2019], files={"gas.xlsx": book(**sheets)}, sources=source("anh-gas", "gas.xlsx"))
    assert result.quantity(activity="gas_production") == pytest.approx(202 * M3_PER_MMCF)
    assert [(found.severity, found.source_row) for found in result.found("blank_period")] == [("info", 3)]
    assert "1, 2, 3, 6, 7" in result.found("partial_year")[0].message


def test_the_other_rows_beat_a_misnamed_sheet():
    result = read("anh-gas", book(enero=fields((2019, 5), (2019, 5), (2019, None))), year=None)
    assert (months(result), result.warnings) == ([5, 5, 5], ["blank_period"])


def test_an_empty_column_takes_the_month_and_year_of_the_sheet():
    result = read("anh-gas", book(**{"mayo-19": fields((None, None), (None, None))}), year=None)
    assert (months(result), set(result.rows["year"]), result.warnings) == ([5, 5], {2019}, [])


def test_a_blank_among_several_months_is_of_those():
    result = read("anh-gas", book(Hoja=fields((2019, 1), (2019, 2), (2019, None))), year=None)
    assert (result.rows["months"].to_list(), result.warnings) == ([1, 2, 3], ["blank_period"])


def test_a_full_column_draws_no_finding():
    result = read("anh-gas", book(mayo=fields((2019, 5), (2019, 5))), year=None)
    assert "blank_period" not in [found.code for found in result.findings]


COAL = ["Código DANE", "Mineral", "Año", "Trimestre", "Cantidad"]


def test_a_blank_year_is_that_of_all_the_other_rows_or_an_error_at_its_row():
    def coal(*years):
        return book(Hoja=[COAL, *([20400, "CARBON", year, n + 1, 10] for n, year in enumerate(years))])

    result = read("anm-minerals", coal(2019, 2019, None), year=None)
    assert (result.sums("year"), result.warnings) == ({2019: 30}, ["blank_period"])
    assert "row 4: " in read("anm-minerals", coal(2018, 2019, None), year=None).error


def test_a_blank_that_nothing_settles_is_the_row_that_is_blamed():
    def half(*quarters):
        return [COAL, *([20400, "CARBON", 2020, each, 10 + (each or 0)] for each in quarters)]

    files = {"coal.xlsx": book(A=half(1, 2, None), B=half(3, 4))}
    said = refusal(files=files, sources=source("anm-minerals", "coal.xlsx"))
    assert "coal.xlsx, row 4: The row has no month" in said
    assert "counted twice" not in said


@pytest.mark.parametrize("kind", ["activity", "table"])
def test_in_a_typed_table_only_a_heading_fills_a_year(kind):
    rows = [["Código DANE", "Año", "actividad", "item", "unidad", "cantidad"]]
    rows += [
        [code, year, "ganado", "ovinos", "cabezas", 5] for code, year in ((5001, 2019), (5002, 2019), (5004, None))
    ]
    values = {"values": {"cantidad": {"activity": "livestock", "item": "sheep", "unit": "head"}}}
    settings = values if kind == "table" else {}
    assert read(kind, book(Datos_2019=rows), year=None, **settings).sums("year") == {2019: 15}
    assert "row 4: " in read(kind, book(Datos=rows), year=None, **settings).error


def test_a_blank_date_is_more_than_its_year():
    text = "Fecha,Recurso,Combustible,Consumo Combustible (MBTU)\n2020-01-01,A,GAS,5\n2020-01-02,A,GAS,5\n,A,GAS,5"
    assert "row 4: 'Fecha' is empty" in read("xm-fuel", text).error


def test_a_blank_period_that_holds_the_year_too():
    text = "Código DANE,Mes,Uso,Consumo m3\n76001,2020-01,Residencial,5\n76001,{},Comercial,5\n76001,,Industrial,7"
    assert read("sui-gas", text.format("2020-01")).sums("year", "months") == {(2020, 1): 17}
    assert "row 4: 'Mes' is empty" in read("sui-gas", text.format("2019-12"), year=None).error
