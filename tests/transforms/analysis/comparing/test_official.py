"""Totals beside our own figures. Department 88 has two municipalities: here one has 750 people and the other 250."""

import polars as pl
import pytest

from ingei.flows import run_inventory
from ingei.transforms.analysis.coverage import improvements
from ingei.transforms.analysis.explaining import explain
from support import HEADER, IPCC, calculate, inventory, parameter, source

PEOPLE = "DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Población\n" + "".join(
    f"{code},{name},{year},Total,{people}\n"
    for code, name, people in (("88001", "San Andrés", 750), ("88564", "Providencia", 250))
    for year in (2019, 2020)
)
ROWS = """
    88,2019,reported_emission,co2,4000,t,1.A.4.b,,,total
    88,2020,reported_emission,co2,1000,t,1.A.4.b,,,total
    88,2020,reported_emission,co2,900,t,2.A.1,,,total
    88,2020,reported_emission,co2,70,t,1.A.3.b.i,,,total
    88,2020,reported_emission,co2,30,t,1.A.3.b.iv,,,total
    88,2020,fuel_combustion,lpg,400,t,1.A.4.a,,,total
    88001,2019,fuel_combustion,diesel,40,t,1.A.3.b
    88001,2020,fuel_combustion,diesel,50,t,1.A.3.b
    88564,2019,fuel_combustion,diesel,10,t,1.A.3.b
    88564,2020,fuel_combustion,diesel,10,t,1.A.3.b
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A tonne of any fuel gives a tonne of CO2."""
    folder = tmp_path_factory.mktemp("official")
    settings = IPCC + "[fill]\nallocate = true\n"
    settings += parameter("emission_factor", 1, "t/t", activity="fuel_combustion", substance="CO2")
    settings += '[[fill.proxies]]\ncategory = "1.A"\nuse = ["population"]\n'
    people = {"files": {"people.csv": PEOPLE}, "sources": source("dane-population", "people.csv")}
    inventory(folder, ROWS, settings, header=HEADER + ",role", years=(2019, 2020), **people)
    return run_inventory(folder, folder / "out")


def test_each_total_stands_beside_its_own_allocated_and_unallocated_tonnes(run):
    lines = run.table("comparison").filter(year=2020, substance="CO2")
    figures = ("reference_t", "own_t", "allocated_t", "unallocated_t")
    found = {row["category"]: [row[name] for name in figures] for row in lines.to_dicts()}
    assert found["1.A.4.b"] == pytest.approx([1000, 0, 1000, 0])
    assert found["2.A.1"] == pytest.approx([900, 0, 0, 900])  # a kiln is never placed by population
    assert found["1.A.4.a"] == pytest.approx([400, 0, 400, 0])
    assert found["1.A.3.b"][:2] == pytest.approx([100, 60])  # cars and motorcycles, since the diesel is not divided
    assert lines.filter("from_activity")["category"].to_list() == ["1.A.4.a"]
    assert lines["is_whole_area"].all()
    emitted = run.table("emissions").filter(year=2020, substance="CO2")["mass_t"].sum()
    assert lines.select(pl.col("own_t") + pl.col("allocated_t")).sum().item() == pytest.approx(emitted)


def test_a_total_is_partial_in_the_year_in_which_much_stays_unallocated(run):
    rows = run.table("summary")
    assert rows["has_unallocated"].to_list() == (rows["year"] == 2020).to_list()


def test_a_fall_in_an_allocated_total_is_no_progress(run):
    trend = run.table("trend").filter(level="inventory", substance="CO2e")
    assert "1.A.4.b" not in trend["category"]
    assert trend.filter(category="1.A.3.b")["change_pct"].item() == pytest.approx(20)
    assert "allocated" in run.table("left_out")["reason"]
    assert "unlike_years" not in run.table("findings")["code"]


def test_an_allocated_tonne_is_traced_to_both_files(run):
    (chain,) = explain.chains(run, explain.select(run, "Providencia", 2020, "1.A.4.b", False, {}))
    for text in ("activity.csv, row 3", "people.csv, row", "1,000 × 250 / 1,000 = 250 t"):
        assert text in chain.lines[0].en
    assert "Población = 250, de 1.000" in chain.lines[0].es


def test_the_largest_allocated_source_is_the_first_to_improve(run):
    homes, shops, *_ = improvements.of_run(run, ["88564"])
    assert (homes.category, homes.co2e_t, shops.category) == ("1.A.4.b", pytest.approx(250), "1.A.4.a")
    assert "GLP" in shops.advice.es


@pytest.mark.parametrize(
    ("header", "figures", "lines"),
    [
        ("CO2_ABS_eq", "-0.9", [(False, 400, 0, 400), (True, -900, -100, -225)]),
        ("Emisiones_netas", "-0.5", [(False, -500, -100, 175)]),
    ],
)
def test_removals_have_their_own_line_where_the_source_gives_them_apart(header, figures, lines):
    ideam = f"AÑO,CLASIFICACION,CO2_eq,CH4_eq,N2O_eq,Emisiones brutas,{header}\n2020,4.E.1,0.4,0,0,0.4,{figures}\n"
    result = calculate(
        "88001,2020,reported_emission,co2,-100,t,3.B.5.a",
        IPCC + "[fill]\nallocate = true\nlisted_area = true\n",
        files={"people.csv": PEOPLE, "ideam.csv": ideam},
        sources=source("dane-population", "people.csv") + source("ideam-inventory", "ideam.csv"),
    )
    assert result.tables["comparison"].select("is_removal", "reference_t", "own_t", "allocated_t").rows() == lines


def test_an_official_figure_of_road_or_deforestation_is_replaced_only_by_the_municipalitys_own():
    rows = {
        "category": ["1.A.3.b.i", "3.B.3.b.i"],
        "activity": "reported_emission",
        "item": "co2",
        "basis": "allocated",
    }
    road, forest = improvements.ranked(pl.DataFrame(rows | {"mass_t": [2.0, 1.0], "co2e_t": [2.0, 1.0]}))
    assert ("by municipality (sicom-fuel)" in road.advice.en, "municipality's own" in forest.advice.en) == (True, True)
