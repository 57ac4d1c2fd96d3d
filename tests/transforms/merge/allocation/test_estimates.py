"""IDEAM's municipal estimates among shares and local data.

The two municipalities of department 88 stand for the country, with 750 and 250 people. Any fuel gives its own mass of
CO2, and a thousandth of it of NOx.
"""

import pytest
from typer.testing import CliRunner

from ingei.flows import run_inventory
from ingei.flows.cli import app
from ingei.transforms.analysis.comparing import municipal
from ingei.transforms.sources.publishers import ideam_subnational
from support import HEADER, IPCC, calculate, inventory, parameter, refusal, select, source

BIG, SMALL = "88001", "88564"
PEOPLE = "DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Población\n" + "".join(
    f"{code},{name},{year},Total,{people}\n"
    for code, name, people in ((BIG, "San Andrés", 750), (SMALL, "Providencia", 250))
    for year in range(2022, 2026)
)
ESTIMATES = f"""AÑO,Codigo_Municipio,CATEGORIA,CONTAMINANTE,Valor_CO2eq
2024,{BIG},1.A.3.b.i. Carros,CO2,0.6
2024,{BIG},1.A.4.b. Hogares,CO2,0.2
2024,{BIG},4.C.2.a. Bosque a pastizal,CO2,0.05
2024,{BIG},5.A.1. Rellenos,CH4,0.28
2024,{SMALL},1.A.3.b.i. Carros,CO2,0.1
2024,{SMALL},1.A.1.a. Generación,CO2,0.3
"""
NATIONAL = """
CO,2024,reported_emission,co2,1000,t,1.A.3.b.i,,,total
CO,2024,reported_emission,co2,300,t,1.A.1.a,,,total
CO,2024,reported_emission,co2,400,t,1.A.4.a,,,total
"""
FACTORS = "".join(
    parameter("emission_factor", value, "t/t", activity="fuel_combustion", substance=substance)
    for substance, value in (("CO2", 1), ("NOx", 0.001))
) + parameter("emission_factor", 1, "kg/kWh", activity="electricity", substance="CO2")


def options(rows="", *, estimates=ESTIMATES, extra="", fill="allocate = true", territories=(BIG,), years=(2024,)):
    return {
        "rows": NATIONAL + rows,
        "header": HEADER + ",role",
        "years": years,
        "settings": f"{IPCC}territories = {list(territories)}\n[fill]\nlisted_area = true\n{fill}\n{FACTORS}",
        "files": {"people.csv": PEOPLE, "ideam.csv": estimates},
        "sources": source("dane-population", "people.csv") + source("ideam-subnational", "ideam.csv", extra),
    }


def run(*rows, **others):
    return calculate(**options("\n".join(rows), **others))


def tonnes(result, category, substance="CO2", **equal):
    return pytest.approx(select(result.emissions, category, substance=substance, **equal)["mass_t"].sum())


def test_an_estimate_takes_the_place_of_a_share_also_where_it_is_nothing():
    result = run()
    assert (tonnes(result, "1.A.3.b"), tonnes(result, "1.A.1.a")) == (600, 0)
    assert tonnes(result, "1.A.4.a") == 300  # the file has no such category, so three quarters of the total
    assert set(select(result.emissions, "1.A")["basis"]) == {"allocated"}
    assert (result.found("unallocated"), result.tables["summary"]["has_unallocated"].any()) == ([], False)


def test_a_town_that_the_file_lacks_keeps_its_share_and_its_warning():
    only_big = (
        "".join(line for line in ESTIMATES.splitlines(True) if SMALL not in line) + f"2024,{BIG},1.A.1.a,CO2,0.1\n"
    )
    result = run(estimates=only_big, territories=("88",))
    assert (tonnes(result, "1.A.3.b", territory_code=SMALL), len(result.found("unallocated"))) == (250, 1)


def test_a_whole_inventory_speaks_for_all_of_each_sector_that_it_has(monkeypatch):
    monkeypatch.setattr(ideam_subnational, "WHOLE_FROM_CATEGORIES", 5)
    result = run(
        "CO,2024,reported_emission,co2,80,t,2.D.1,,,total", "CO,2024,reported_emission,n2o,8,t,1.A.4.a,,,total"
    )
    assert (tonnes(result, "1.A.4.a"), tonnes(result, "2.D.1"), tonnes(result, "1.A.4.a", "N2O")) == (0, 60, 6)


def test_an_extract_comes_off_the_share_of_a_wider_total():
    result = calculate(**options() | {"rows": "CO,2024,reported_emission,co2,2000,t,1.A.4,,,total"})
    assert (tonnes(result, "1.A.4"), tonnes(result, "1.A.4.b")) == (1500, 200)


def test_removals_are_spoken_for_only_by_removals():
    removal = "CO,2024,reported_emission,co2,-400,t,3.B.5.a,,,total"
    trees = f"2024,{SMALL},4.E.1. Asentamientos"
    assert tonnes(run(removal, estimates=f"{ESTIMATES}{trees},CO2,1\n"), "3.B.5") == -300
    assert tonnes(run(removal, estimates=f"{ESTIMATES}{trees},CO2_ABS,-1\n"), "3.B.5") == 0


def test_local_data_replaces_an_estimate_and_a_part_of_it_lessens_it():
    fuels = [f"{BIG},2024,fuel_combustion,{fuel},40,t,1.A.3.b" for fuel in ("diesel", "gasoline")]
    result = run(*fuels, f"{BIG},2024,fuel_combustion,lpg,50,t,1.A.4.b")
    assert (tonnes(result, "1.A.3.b", basis="allocated"), tonnes(result, "1.A.3.b", basis="local") != 0) == (0, True)
    assert (tonnes(result, "1.A.4.b", basis="local"), tonnes(result, "1.A.4.b", basis="allocated")) == (50, 150)


def test_a_share_of_fuel_keeps_only_its_pollutants_and_one_of_electricity_stays():
    result = run(
        "88,2024,fuel_combustion,lpg,4000,t,1.A.4.b,,,total", "88,2024,electricity,grid,800,kWh,1.A.4.b,,,total"
    )
    assert (tonnes(result, "1.A.4.b"), tonnes(result, "1.A.4.b", "NOx")) == (200, 3)
    assert result.activity.filter(activity="electricity").select("quantity", "covers").rows() == [(600, None)]


def test_a_share_of_earlier_waste_adds_no_methane_to_an_estimate():
    waste = [f"88,{year},waste_disposal,food,9000,t,,managed_anaerobic,,total" for year in (2022, 2023)]
    assert tonnes(run(*waste), "4.A", "CH4") == 10


def test_a_stand_in_gives_way_to_an_estimate_and_measured_hectares_do_not():
    assert tonnes(run(f"{BIG},2024,forest_loss,tree_cover,100,ha"), "3.B") == 50
    assert tonnes(run(f"{BIG},2024,forest_loss,natural_forest,100,ha"), "3.B", basis="allocated") == 0


def test_an_estimate_is_carried_to_a_later_year_and_says_so():
    result = run(fill="allocate = true\nyears = true", years=(2025,))
    assert select(result.emissions, "1.A.3.b").select("year", "data_year", "mass_t").rows() == [(2025, 2024, 600)]


def test_two_files_for_one_town_are_refused():
    twice = options()
    twice["files"]["copy.csv"] = ESTIMATES
    twice["sources"] += source("ideam-subnational", "copy.csv")
    assert "overlaps one in ideam.csv" in refusal(**twice)


def test_a_second_estimate_is_only_compared_with():
    result = run(extra="second_estimate = true")
    line = result.tables["comparison"].filter(territory_code=BIG, category="1.A.3.b.i")
    assert line.select("reference_t", "allocated_t", "second_estimate").rows() == [(600, 750, True)]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    rows = f"{BIG},2024,reported_emission,co2,900,t,1.A.1.a\n{BIG},2024,fuel_combustion,lpg,50,t,1.A.4.b"
    folder = inventory(tmp_path_factory.mktemp("estimates"), **options(rows, territories=("88",)))
    return run_inventory(folder, folder / "out")


def test_comparison_sets_each_towns_estimate_beside_its_figures(stored):
    lines = stored.table("comparison").filter(territory_code=BIG, substance="CO2", is_whole_area=True)
    assert {row[0]: row[1:] for row in lines.select("category", "reference_t", "own_t", "allocated_t").rows()} == {
        "1.A.1.a": (0, 900, 0),
        "1.A.3.b.i": (600, 0, 600),
        "1.A.4.b": pytest.approx((200, 50, 150)),
        "3.B.3.b.i": (50, 0, 50),
    }
    assert stored.table("comparison").filter(territory_code=SMALL)["category"].to_list() == ["1.A.1.a", "1.A.3.b.i"]
    said = municipal.described(municipal.beside(stored, 2024, [BIG]))
    assert all(words in said.en for words in ("1,130 t CO2e", "has 2,030", "1.A.1 Energy industries (+900)"))


def test_explain_and_the_report_name_the_estimate(stored, tmp_path):
    out = ["--out", str(stored.path.parent.parent)]
    said = CliRunner().invoke(app, ["explain", BIG, "2024", "1.A.4.b", "--substance", "CO2", *out]).stdout
    assert all(words in said for words in ("estimate for the municipality = 200 t", "row 3", "200 - 50"))
    CliRunner().invoke(app, ["report", "--territory", SMALL, "--to", str(tmp_path), *out], catch_exceptions=False)
    assert "Estimación oficial por municipio, neta: 400 t" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_municipality_that_has_been_merged_is_within_its_successors_estimate():
    people = (
        "DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Población\n94343,Barrancominas,2018,Total,9\n94663,Mapiripana,2018,Total,1\n"
    )
    estimates = "AÑO,Codigo_Municipio,CATEGORIA,CONTAMINANTE,Valor_CO2eq\n2018,94343,1.A.4.b,CO2,0.2\n"
    given = options(territories=("94",), years=(2018,)) | {"files": {"people.csv": people, "ideam.csv": estimates}}
    result = calculate(**given | {"rows": "CO,2018,reported_emission,co2,1000,t,1.A.4.b,,,total"})
    assert tonnes(result, "1.A.4.b") == 200
