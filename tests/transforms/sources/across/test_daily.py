from datetime import date, timedelta

import pytest
from reading_support import book

from support import DIVIPOLA, calculate, refusal, source

PLANTS = """
    Nombre Recurso,Capacidad Efectiva Neta [MW],Combustible por Defecto,Municipio,Departamento
    UNO,100,CARBON,YOTOCO,VALLE
    DOS,100,CARBON,CALI,VALLE
"""
COLUMNS = {"xm-capacity": "Capacidad Efectiva Neta kW", "xm-fuel": "Consumo Combustible (MBTU)"}


def table(kind, first, last, amount, plants=("UNO",), form="%Y-%m-%d"):
    """The days of 2017 from `first` to `last`, counted from 1."""
    days = [(date(2016, 12, 31) + timedelta(number)).strftime(form) for number in range(first, last + 1)]
    rows = [[day, plant, "CARBON", amount] for day in days for plant in plants]
    return [["Fecha", "Recurso", "Combustible", COLUMNS[kind]], *rows]


def given(kind, *tables, in_one_book=False):
    files = {f"xm{n}.csv": "".join(",".join(map(str, row)) + "\n" for row in rows) for n, rows in enumerate(tables)}
    if in_one_book:
        files = {"xm.xlsx": book(**{f"Hoja{n}": rows for n, rows in enumerate(tables)})}
    sources = source("dane-divipola", "d.csv") + source("xm-plants", "p.csv", "year = 2024") + source(kind, "xm*")
    return {"years": [2017], "files": {**files, "d.csv": DIVIPOLA, "p.csv": PLANTS}, "sources": sources}


@pytest.mark.parametrize("in_one_book", [False, True])
def test_capacity_is_the_mean_weighted_by_days(in_one_book):
    kind = "xm-capacity"
    tables = table(kind, 147, 365, 50_000, form="%d/%m/%Y"), table(kind, 1, 73, 100_000), table(kind, 74, 146, 200_000)
    result = calculate(**given(kind, *tables, in_one_book=in_one_book))
    assert result.quantity(activity="power_capacity") == pytest.approx(100 / 5 + 200 / 5 + 50 * 3 / 5)


def test_fuel_adds_up_and_the_year_is_whole_for_a_plant_that_stopped():
    kind = "xm-fuel"
    result = calculate(**given(kind, table(kind, 1, 170, 2, ("UNO", "DOS")), table(kind, 171, 365, 1)))
    assert result.quantity(site="UNO") == 170 * 2 + 195
    assert result.quantity(site="DOS") == 340
    assert [found.code for found in result.findings if found.code.startswith("partial")] == []
    assert result.merged.coverage["whole"].all()


@pytest.mark.parametrize(("kind", "in_one_book"), [("xm-capacity", False), ("xm-fuel", False), ("xm-fuel", True)])
def test_one_day_in_common_is_an_overlap(kind, in_one_book):
    tables = table(kind, 1, 170, 5), table(kind, 170, 365, 5)
    assert "would be counted twice in 2017" in refusal(**given(kind, *tables, in_one_book=in_one_book))


def test_days_between_two_files_are_missed():
    kind = "xm-fuel"
    (found,) = calculate(**given(kind, table(kind, 1, 160, 1), table(kind, 171, 365, 1))).found("partial_year")
    assert "from 2017-06-10 to 2017-06-19" in found.message
