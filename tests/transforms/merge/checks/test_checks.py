import pytest

from support import DIVIPOLA, calculate, refusal, source, total

SHEEP = "76001,2020,livestock,sheep,10,head"


def export(period=25, area="Total", kwh=1000):
    return f"Código DANE,Empresa,Estrato 1,Industrial,Comercial\n76001,EMCALI,{kwh},5,5\nAño,2020\nPeríodo,{period}\nUbicación,{area}"


def two(first, second, extra=""):
    sources = source("sui-electricity", "a.csv") + source("sui-electricity", "b.csv", extra)
    return {"files": {"a.csv": first, "b.csv": second}, "sources": sources}


@pytest.mark.parametrize("second", [export(), export(area="Urbano", kwh=900), export(period="Marzo", kwh=80)])
def test_overlapping_exports_are_refused(second):
    assert "b.csv, row 2: electricity would be counted twice in 2020: this file overlaps a.csv" in refusal(
        **two(export(), second)
    )


def test_months_or_areas_that_do_not_overlap_add_up_and_are_partial():
    months = calculate(**two(export(period=1), export(period=2)))
    assert months.quantity() == 2020
    assert months.found("partial_year")
    assert calculate(**two(export(area="Urbano"), export(area="Rural"))).found("partial_area")


def test_one_file_listed_twice_is_refused():
    assert "counted twice" in refusal(SHEEP, sources=source("activity", "*.csv"))


def test_a_second_estimate_goes_to_the_memo():
    copy = {"other.csv": "territory_code,year,activity,item,quantity,unit\n76001,2020,livestock,sheep,12,head"}
    result = calculate(SHEEP, files=copy, sources=source("activity", "other.csv", "second_estimate = true"))
    assert result.mass("3.A.1", "CH4") == pytest.approx(0.05)
    assert total(result.memo, "mass_t", "3.A.1", reason="second_estimate") == pytest.approx(0.06)
    assert calculate(SHEEP, files=copy, sources=source("activity", "other.csv")).found("possible_overlap")


def test_two_population_series_for_one_year():
    files = {"dane.csv": "DPMP,AÑO,Población\n76001,2019,90\n76001,2020,95"}
    typed = "76001,2020,population,urban,100,person"
    assert "two population series cover 2020" in refusal(
        typed, files=files, sources=source("dane-population", "dane.csv")
    )
    limited = calculate(
        typed, years=[2019, 2020], files=files, sources=source("dane-population", "dane.csv", "years = [2019]")
    )
    assert limited.quantity() == 190
    assert "total population and its" in refusal(typed + "\n76001,2020,population,total,100,person")


def test_fuel_sales_win_over_the_fleet():
    rows = """
        76001,2020,fuel_combustion,gasoline,1000,gal,1.A.3.b
        76001,2020,vehicle_fleet,motorcycle,50,vehicle
        05001,2020,vehicle_fleet,car,50,vehicle
    """
    result = calculate(rows)
    assert set(result.emissions.select("territory_code", "activity").rows()) == {
        ("76001", "fuel_combustion"),
        ("05001", "vehicle_fleet"),
    }
    assert result.found("fleet_and_fuel")


def test_jumps_and_implausible_values():
    rows = """
        76001,2019,waste_disposal,mixed,300,t,,managed_anaerobic
        76001,2020,waste_disposal,mixed,310000,t,,managed_anaerobic
        76001,2019,livestock,sheep,100,head
        76001,2020,livestock,sheep,120,head
        76001,2020,population,urban,1000,person
    """
    result = calculate(rows, files={"d.csv": DIVIPOLA}, sources=source("dane-divipola", "d.csv"))
    assert [finding.source_row for finding in result.found("jump")] == [3]
    assert result.found("jump")[0].message.startswith("SANTIAGO DE CALI (76001): waste_disposal jumps from 300 t")
    assert "310 t per person" in result.found("implausible")[0].message


def test_all_problems_come_in_one_pass():
    rows = "76001,2020,livestock,shep,1,head\n76001,2020,fuel_combustion,coal,1,m3,1.A.2"
    message = refusal(
        rows, files={"b.csv": export(kwh="mil")}, sources=source("sui-gas", "b.csv") + source("eva-crops", "none.csv")
    )
    assert all(text in message for text in ("'sheep'", "density", "b.csv, row 2", "none.csv: no such file"))


def test_a_perennial_crop_does_not_hide_a_missing_semester():
    crops = """
        Código Dane municipio,Municipio,Cultivo,Año,Periodo,Área sembrada,Área cosechada,Producción
        76001,Cali,Maíz,2019,2019A,10,10,50
        76001,Cali,Maíz,2019,2019B,10,10,50
        76001,Cali,Maíz,2020,2020A,10,10,50
        76001,Cali,Café,2020,2020,10,10,10
    """
    result = calculate(years=[2019, 2020], files={"eva.csv": crops}, sources=source("eva-crops", "eva.csv"))
    assert ["2020" in found.message for found in result.found("partial_year")] == [True]
    in_part = result.merged.coverage.filter(whole=False, territory_code="76001")
    assert {(year, subject.split()[-1]) for year, subject in in_part.select("year", "subject").rows()} == {
        (2020, "maize")
    }
