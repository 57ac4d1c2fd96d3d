"""SICOM's totals in a whole run, beside an official total of road emissions."""

import pytest

from support import HEADER, calculate, refusal, select, source

TOWNS = [f"63{number:03}" for number in range(1, 13)]  # Quindío has twelve
PEOPLE = "Código DANE,Año,Población\n" + "\n".join(f"{code},2020,1000" for code in TOWNS)
ROAD_CO2 = "63,2020,reported_emission,co2,1200,t,1.A.3.b,,,total"


def stations(months):
    rows = [f"2020,{month},QUINDIO,{fuel},NO,100" for month in months for fuel in ("ACPM", "GASOLINA")]
    return "\n".join(["anio,mes,departamento,producto,zona_frontera,volumen_gal", *rows])


def run(*tables, how=calculate, official=ROAD_CO2):
    files = {f"{number}.csv": table for number, table in enumerate(tables)}
    sources = "".join(source("sicom-fuel", name) for name in files) + source("dane-population", "people.csv")
    files["people.csv"] = PEOPLE
    return how(official, "[fill]\nallocate = true", header=f"{HEADER},role", files=files, sources=sources)


def first_towns_road(result):
    rows = select(result.activity, "1.A.3.b", territory_code=TOWNS[0])
    return {item: rows.filter(item=item)["quantity"].sum() for item in rows["item"]}


def test_a_years_sales_replace_the_share_of_emissions_also_in_two_files():
    result = run(stations(range(1, 7)), stations(range(7, 13)))
    assert first_towns_road(result) == pytest.approx({"diesel": 100, "gasoline": 100})


def test_some_months_leave_the_share_of_emissions():
    result = run(stations([1]))
    assert first_towns_road(result) == pytest.approx({"co2": 100})
    assert result.found("partial_year")


def test_one_file_twice_is_refused():
    assert "overlaps" in run(stations(range(1, 13)), stations(range(1, 13)), how=refusal)
