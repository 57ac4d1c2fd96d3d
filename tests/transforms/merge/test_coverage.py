import polars as pl
import pytest

from ingei.transforms.selection import subject_name
from support import DIVIPOLA, calculate, source

HEADER = "CODIGO MUNICIPIO,MUNICIPIO,TOTAL {}\n"


def covered(result, year):
    rows = result.merged.coverage.filter(year=year).filter(pl.col("territory_code").str.len_chars() == 5)
    return set(rows.select("territory_code", "subject").rows())


def censuses(**files):
    sources = source("dane-divipola", "d.csv")
    sources += "".join(source("ica-livestock", f"{name}.csv", f"year = {name[-4:]}") for name in files)
    return {"files": {"d.csv": DIVIPOLA} | {f"{name}.csv": text for name, text in files.items()}, "sources": sources}


def test_a_census_covers_the_departments_that_it_mostly_lists():
    pigs = HEADER.format("PORCINOS") + "76001,Cali,10\n76890,Yotoco,20"
    sheep = HEADER.format("OVINOS") + "76001,Cali,10"
    result = calculate(**censuses(pigs2020=pigs, sheep2020=sheep))
    of_valle = {(code, "swine") for code in ("76001", "76403", "76890")}
    assert covered(result, 2020) == of_valle | {("76001", "sheep")}


def test_a_typed_row_covers_only_itself():
    rows = """
        76001,2019,fuel_combustion,diesel,10,gal,1.A.2,,Norte
        76001,2019,fuel_combustion,diesel,10,gal,1.A.2,,Sur
        76001,2020,fuel_combustion,diesel_b10,10,gal,1.A.2,,Norte
        76001,2019,livestock,cattle,10,head
        76001,2020,livestock,dairy_cattle,4,head
        76001,2020,livestock,other_cattle,6,head
    """
    result = calculate(rows, years=[2019, 2020])
    assert covered(result, 2019) - covered(result, 2020) == {("76001", "fuel_combustion diesel 1.A.2 @ Sur")}
    assert covered(result, 2020) <= covered(result, 2019)
    assert subject_name("fuel_combustion natural_gas 1.A.2 @ Sur").es == "gas natural (1.A.2, Sur)"


FILL = "[fill]\nyears = true\n"


def test_years_are_interpolated_between_editions_and_carried_beyond_them():
    first = HEADER.format("PORCINOS") + "76001,Cali,100\n76890,Yotoco,40"
    second = HEADER.format("PORCINOS") + "76001,Cali,200\n76403,La Victoria,8"
    options = censuses(pigs2010=first, pigs2014=second) | {"years": [2010, 2011, 2016, 2017]}
    result = calculate(settings=FILL + "carry_years = 2", **options)
    herds = result.activity.group_by("territory_code", "year", "basis").agg(pl.sum("quantity"))
    assert sorted(herds.rows()) == [
        ("76001", 2010, "local", 100),
        ("76001", 2011, "modelled", 125),
        ("76001", 2016, "modelled", 200),
        ("76403", 2011, "modelled", 2),  # the first census covers it, with no pigs
        ("76403", 2016, "modelled", 8),
        ("76890", 2010, "local", 40),
        ("76890", 2011, "modelled", 30),
    ]
    assert ("76890", "swine") in covered(result, 2016)
    assert not covered(result, 2017)
    assert "Carried to 2016 from the edition of 2014" in result.found("years_carried")[0].message
    assert calculate(**options).activity["year"].unique().to_list() == [2010]


@pytest.mark.parametrize(
    ("later", "settings", "expected"),
    [
        ("76001,2020,fuel_combustion,diesel,5,gal,1.A.4.a", "", 15),
        ("76001,2020,fuel_combustion,diesel,4,gal,1.A.2.e\n76001,2020,fuel_combustion,diesel,3,gal,1.A.2.f", "", 7),
        (
            "76001,2020,fuel_combustion,diesel,5,gal,1.A.4.a",
            '[[notation]]\ncategory = "1.A.2"\nkey = "NO"\nreason = "Closed"\nyears = [2020]',
            5,
        ),
    ],
    ids=["a gap", "the same fuel by branch", "declared not to occur"],
)
def test_only_real_gaps_are_filled(later, settings, expected):
    result = calculate("76001,2019,fuel_combustion,diesel,10,gal,1.A.2\n" + later, FILL + settings, years=[2019, 2020])
    assert result.quantity(year=2020) == expected


def test_a_source_that_has_ended_is_not_carried():
    files = {"old.csv": "territory_code,year,activity,item,quantity,unit\n76001,2019,livestock,goats,5,head"}
    sources = source("activity", "old.csv", "last_year = 2019")
    result = calculate("76001,2019,livestock,sheep,1,head", FILL, years=[2019, 2020], files=files, sources=sources)
    assert result.activity.filter(year=2020)["item"].to_list() == ["sheep"]
