import polars as pl
import pytest
from reading_support import read

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms.harmonise import subjects
from ingei.transforms.merge.overlaps import sales

YEAR, JANUARY = range(1, 13), [1]
STATION, RIVER, PLANT = "ESTACION DE SERVICIO AUTOMOTRIZ", "ESTACION DE SERVICIO FLUVIAL", "GRAN CONSUMIDOR"
ROAD, BOATS, INDUSTRY = "1.A.3.b", "1.A.3.d.ii", "1.A.2.m"
DEPARTMENT, TOWN, NOWHERE = ("departamento", "VALLE"), ("codigo_municipio_dane_destino", 76520), ("nota", "x")


def table(place, months, *sold):
    """`sold` are the buyer, product and gallons of each month."""
    rows = [f"2020,{month},{place[1]},{buyer},{product},{gal}" for month in months for buyer, product, gal in sold]
    return "\n".join([f"anio,mes,{place[0]},subtipo_comprador,producto,volumen_gal", *rows])


def stations(place=DEPARTMENT, months=YEAR):
    return table(place, months, (STATION, "ACPM", 100))


def wholesale(place, months=YEAR):
    return table(place, months, (STATION, "ACPM", 90), (RIVER, "ACPM", 10), (PLANT, "ACPM", 7))


class Counted:
    def __init__(self, *tables):
        read_rows = (read("sicom-fuel", text, f"{n}.csv").rows.with_columns(load=n) for n, text in enumerate(tables))
        self.findings = Findings()
        inventory = Inventory(name="test", years=[2020], sources=[{"kind": "sicom-fuel", "path": "0.csv"}])
        self.rows = sales.count_once(subjects.assign(pl.concat(read_rows)), inventory, self.findings)
        self.gallons = dict(self.rows.group_by("category").agg(pl.sum("quantity")).iter_rows())
        self.codes = [found.code for found in self.findings]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("ours", "theirs"), [(DEPARTMENT, DEPARTMENT), (DEPARTMENT, NOWHERE), (TOWN, TOWN)])
def test_wholesale_adds_only_its_other_buyers(ours, theirs, order):
    result = Counted(*[stations(ours), wholesale(theirs)][::order])
    assert result.gallons == {ROAD: 1200, INDUSTRY: 84}
    assert "1,200 gal of 2020 are sales to stations" in result.findings[0].message


def test_wholesale_alone_keeps_its_stations():
    result = Counted(wholesale(DEPARTMENT))
    assert (result.gallons, result.codes) == ({ROAD: 1080, BOATS: 120, INDUSTRY: 84}, [])
    assert Counted(wholesale(NOWHERE)).codes == ["sales_of_country"]


def test_a_towns_sales_to_unknown_buyers_hold_the_stations():
    assert Counted(stations(), table(TOWN, YEAR, ("DISTRIBUIDOR MINORISTA", "ACPM", 50))).gallons == {ROAD: 1200}


def test_marine_diesel_counts_from_the_wholesalers():
    ours = table(DEPARTMENT, YEAR, (RIVER, "DIESEL MARINO", 1))
    theirs = table(DEPARTMENT, YEAR, (RIVER, "DIESEL MARINO", 1), ("MARITIMA", "DIESEL MARINO", 5), (PLANT, "ACPM", 7))
    assert Counted(ours, theirs).gallons == {BOATS: 72, INDUSTRY: 84}


@pytest.mark.parametrize("place", [DEPARTMENT, NOWHERE])
def test_a_month_is_no_total_of_the_year(place):
    result = Counted(wholesale(place, JANUARY))
    assert (result.gallons, result.codes) == ({}, ["partial_year"])
    assert "Their 107 gal cannot stand for the year" in result.findings[0].message
    assert Counted(stations(), wholesale(place, JANUARY)).gallons == {ROAD: 1200}


def test_a_month_of_a_town_does_not_replace_its_share_of_the_year():
    assert Counted(stations(), wholesale(TOWN, JANUARY)).gallons == {ROAD: 1200, INDUSTRY: 7}
    assert Counted(stations(TOWN, JANUARY)).gallons == {ROAD: 100}


def test_a_road_fuel_needs_every_month_and_a_rare_sale_does_not():
    march = table(DEPARTMENT, [3], (STATION, "GASOLINA", 5), (PLANT, "FUEL OIL", 2)).partition("\n")[2]
    result = Counted(f"{stations()}\n{march}")
    assert result.gallons == {ROAD: 1200, INDUSTRY: 2}
    assert "Valle del Cauca lack the months 1, 2, 4," in result.findings[0].message


def test_two_semesters_are_one_reading_and_two_copies_are_not():
    halves = Counted(stations(months=range(1, 7)), stations(months=range(7, 13)))
    assert (halves.gallons, halves.codes, halves.rows["load"].n_unique()) == ({ROAD: 1200}, [], 1)
    assert Counted(stations(), stations()).rows["load"].n_unique() == 2
