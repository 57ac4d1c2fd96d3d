import pytest
from reading_support import book, read

from support import DIVIPOLA, calculate, refusal, source

MONTHS = "ENERO,FEBRERO,MARZO,ABRIL,MAYO,JUNIO,JULIO,AGOSTO,SEPTIEMBRE,OCTUBRE,NOVIEMBRE,DICIEMBRE"
OIL = f"CAMPO,DEPARTAMENTO,{MONTHS}\nCampo 1,Valle del Cauca{',1000' * 12}\n"
BY_TOWN = f"CAMPO,DEPARTAMENTO,MUNICIPIO,{MONTHS}\nCampo 1,Valle,Yotoco{',3000' * 12}\n"
FILES = {"d.csv": DIVIPOLA, "2013.csv": OIL, "2014.csv": BY_TOWN}
SOURCES = source("dane-divipola", "d.csv") + source("anh-oil", "2013.csv", "year = 2013")
SHEEP = "76890,2013,livestock,sheep,5,head"


def test_oil_counts_under_its_department():
    result = calculate(years=[2013], files=FILES, sources=SOURCES)
    assert result.quantity(territory_code="76", activity="oil_production") == 365_000
    assert "count under their departments (Valle del Cauca (76))" in result.found("sites_by_department")[0].message
    assert result.found("no_municipality") == []


def test_only_a_municipality_of_that_department_is_told():
    def told(code):
        rows, settings = SHEEP.replace("76890", code), f'territories = ["{code}"]'
        return calculate(rows, settings, years=[2013], files=FILES, sources=SOURCES).found("sites_by_department")

    assert "are not in this inventory" in told("76890")[0].message
    assert told("05001") == []


@pytest.mark.parametrize(
    "fill", ["allocate = true\nlisted_area = true\nyears = false", "allocate = false\nyears = true"]
)
def test_neither_a_share_nor_another_year_comes_on_top(fill):
    sources = SOURCES + source("anh-oil", "2014.csv", "year = 2014")
    total = "CO,2013,oil_production,crude_oil,400000,bbl"
    result = calculate(total, f"[fill]\n{fill}", years=[2013], files=FILES, sources=sources)
    assert result.quantity(activity="oil_production") == 365_000


def test_the_same_year_by_municipality_is_an_overlap():
    sources = SOURCES + source("anh-oil", "2014.csv", "year = 2013")
    assert "would be counted twice in 2013" in refusal(years=[2013], files=FILES, sources=sources)


@pytest.mark.parametrize(
    ("kind", "text", "amount"),
    [
        ("anh-gas", "MES,DEPARTAMENTO,CAMPO,PRODUCCION FISCALIZADA\n1,CESAR,A,2", 2 * 28_316.846592),
        ("anm-minerals", "Departamento,Mineral,Cantidad\nCesar,CARBON,70", 70),
        ("xm-plants", "Recurso,Capacidad,Combustible,Departamento\nUNO,9,GAS,Cesar", 9),
    ],
)
def test_any_register_may_be_by_department(kind, text, amount):
    assert read(kind, text).sums("territory_code") == {"20": pytest.approx(amount)}


def test_a_sheet_by_department_beside_one_by_municipality_counts_once():
    summary = [["Departamento", "Mineral", "Cantidad"], ["Cesar", "CARBON", 70]]
    towns = [["Código DANE", "Mineral", "Cantidad"], [20400, "CARBON", 30], [20178, "CARBON", 40]]
    assert read("anm-minerals", book(Resumen=summary, Datos=towns)).sums("territory_code") == {"20400": 30, "20178": 40}
