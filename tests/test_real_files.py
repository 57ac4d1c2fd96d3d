"""The publishers' own files, against the totals that those files print."""

import re

import pytest

from ingei.schemas.source import Source
from ingei.transforms.sources import recognise
from ingei.transforms.sources.publishers import boundaries
from ingei.transforms.sources.read import SourceFile, read_file
from support import RAW, calculate, needs_shared, source, total

OFFICIAL = RAW.parent / "official"
pytestmark = [needs_shared, pytest.mark.xdist_group("real")]
TRUE_WARNINGS = {
    "dane-population-2005-2020.xls": {"total_mismatch"},
    "ica-pigs-2024.xlsx": {"stray_numbers", "other_year_named"},
    "runt-fleet-2025.parquet": {"place_of_registration"},
    "eva-crops-2017-2018.csv": {"partial_year", "production_is_processed"},
    "sicom-stations-departments-2022.csv": {"sales_without_department"},
}
ROUNDED = {"sicom-stations-departments-2022.csv": 0.5}  # its control total is in whole gallons


def read(name, year=None):
    kind = recognise.kind_of(RAW / name)
    return read_file(SourceFile(RAW / name, name, Source(kind=kind, path=name, year=year)))


@pytest.mark.parametrize(
    ("name", "year", "where", "expected"),
    [
        ("dane-population-1985-2017.xlsx", 2017, {}, 47_419_200),
        ("dane-population-2005-2020.xls", 2018, {}, 49_834_727),
        ("dane-value-added-2011-2022.xlsx", 2022, {"territory_code": "76001", "item": "total"}, 55_430.417),
        ("ica-cattle-2018.xlsx", 2018, {}, 26_413_226.66),
        ("ica-pigs-2018.xlsx", 2018, {}, 5_507_374.06),
        ("ica-poultry-2018.xlsx", 2018, {}, 173_488_435.9),
        ("sui-electricity-2018.csv", 2018, {"category": "1.A.4.b"}, 23_745_645_734.21),
        ("ica-cattle-2023.xlsx", 2023, {}, 29_642_539),
        ("ica-cattle-2025.xlsx", 2025, {}, 30_344_182),
        ("ica-pigs-2024.xlsx", 2024, {}, 10_639_149),
        ("ica-poultry-2022.xlsx", 2022, {}, 222_130_788),
        ("runt-fleet-2025.parquet", 2025, {}, 20_980_273),
        ("eva-coffee-2019-2024.csv", 2023, {"unit": "t"}, 681_169.1),
        ("eva-crops-2017-2018.csv", 2018, {"item": "sugar_cane", "unit": "t"}, 28_786_637),
        ("anh-oil-2018.xlsx", 2018, {}, 315_900_558.85),
        ("anm-minerals-2012-2020.csv", 2018, {}, 86_317_287),
        ("xm-plants-2025.xlsx", 2025, {}, 6_036.02),
        ("sicom-stations-departments-2022.csv", 2022, {"item": "diesel", "role": "total"}, 1_778_422_086),
        ("sicom-vehicle-gas-departments-2023.csv", 2023, {"unit": "m3", "role": "total"}, 442_836_274.29),
        ("superservicios-disposal-municipalities-2018.csv", 2018, {"territory_code": "76001"}, 2_100.844 * 365),
        ("superservicios-disposal-municipalities-2024.csv", 2024, {}, 12_149_371),
    ],
)
def test_control_totals(name, year, where, expected):
    reading = read(name, year)
    assert total(reading.rows, "quantity", year=year, **where) == pytest.approx(expected, abs=ROUNDED.get(name, 0.01))
    assert {found.code for found in reading.findings if found.severity != "info"} == TRUE_WARNINGS.get(name, set())


def test_the_wholesalers_words():
    reading = read("sicom-wholesale-buyers-2022-01.csv")
    assert [found for found in reading.findings if found.severity != "info"] == []
    assert total(reading.rows, "quantity", "1.A.3.b", item="diesel") == pytest.approx(134_422_496.41)
    assert total(reading.rows, "quantity", "1.A.3.a.ii", item="jet_kerosene") == pytest.approx(
        36_727_351.98 + 1_089_619
    )


def test_itaguis_waste_is_pointed_at():
    name = "superservicios-disposal-municipalities-2018.csv"
    people = "05360,2018,population,urban,247918,person\n05001,2018,population,urban,2382399,person"
    settings = 'territories = ["05360", "05001"]'
    files, sources = {name: (RAW / name).read_bytes()}, source("sui-landfill", name, "year = 2018")
    result = calculate(people, settings, years=[2018], files=files, sources=sources)
    assert [found.territory_code for found in result.found("implausible")] == ["05360"]


def test_the_gas_balance():
    reading = read("anh-gas-2018.xlsx")
    published = {"gas_production": 821_982.18, "gas_flaring": 19_295.43, "fuel_combustion": 44_584.98}
    for activity, million_cubic_feet in published.items():
        cubic_feet = total(reading.rows, "quantity", activity=activity) / 0.3048**3
        assert cubic_feet / 1e6 == pytest.approx(million_cubic_feet, abs=0.01)
    assert [found for found in reading.findings if found.severity != "info"] == []


def test_refuse_that_holds_the_other_streams():
    path = OFFICIAL / "superservicios-generated-excerpt.csv"
    rows = read_file(SourceFile(path, path.name, Source(kind="sui-landfill", path=path.name))).rows
    assert total(rows, "quantity", territory_name="VILLAMARIA", year=2022) == pytest.approx(12_180.39)


def test_ochas_boundaries():
    assert len(boundaries.read(RAW / "ocha-boundaries-2020.geojson", "map")) == 1122


@pytest.mark.parametrize(("name", "rows"), [("dane-divipola-2025.xlsx", 1122), ("dane-divipola-portal.csv", 1121)])
def test_divipola(name, rows):
    assert read(name).rows["territory_code"].n_unique() == rows


@pytest.mark.parametrize(("name", "reason"), [("2018-subscribers", "subscribers"), ("2025-average-bill", "pesos")])
def test_wrong_reports(name, reason):
    assert any(f.severity == "error" and reason in f.message for f in read(f"sui-electricity-{name}.csv").findings)


def test_cattle_on_the_wrong_municipalities_is_pointed_at():
    years = (2023, 2025)
    files = {f"{year}.xlsx": (RAW / f"ica-cattle-{year}.xlsx").read_bytes() for year in years}
    sources = "".join(source("ica-livestock", f"{year}.xlsx", f"year = {year}") for year in years)
    jumps = {f.territory_code: f.message for f in calculate(years=years, files=files, sources=sources).found("jump")}
    assert re.fullmatch(r"MOMP.* to 11,172 in 2025\.", jumps["13468"])
    assert re.fullmatch(r"MONTECRISTO.* to 101,117 in 2025\.", jumps["13458"])
    assert "76001" not in jumps
