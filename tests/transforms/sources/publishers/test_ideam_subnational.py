import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from one_file import Read

from ingei.transforms.sources.parts import scoped
from ingei.transforms.sources.publishers import ideam_subnational
from ingei.transforms.sources.reader import ONLY_A_GLANCE, Scope
from ingei.transforms.tabular.finding import sift
from ingei.transforms.tabular.opening import delimited

KIND = "ideam-subnational"
HEADER = (
    "AÑO,Codigo_Departamento,Departamento,Codigo_Municipio,Municipio,SECTOR_IPCC,CATEGORIA,CONTAMINANTE,Valor_CO2eq\n"
)
PALMIRA, CALI = "76,Valle del Cauca,76520,Palmira", "76,Valle del Cauca,76001,Cali"
LAND = '"4. Silvicultura, uso y cambio de uso de la tierra"'
SMALL = f"""{HEADER}\
2023,{PALMIRA},1. Energía,1.A.3.b.i.1. Automóviles,CO2,9.5
2024,{PALMIRA},1. Energía,1.A.3.b.i.1. Automóviles,CO2,10.5
2024,{PALMIRA},1. Energía,1.A.3.b.i.3. Camperos,CO2,2
2024,{CALI},1. Energía,1.A.1.a.i. Generación,CO2,70
2024,{PALMIRA},2. Procesos industriales,2.F.1.a. Refrigeración comercial,HFC-134a,1.3
2024,{PALMIRA},{LAND},4.A.1.d. Plantaciones,CO2,4
2024,{PALMIRA},{LAND},4.A.1.d. Plantaciones,CO2_ABS,-9
2024,{PALMIRA},5. Residuos,5.A.1.a.iv. Rellenos,CH4,56
"""
TOWN = Scope((2024,), ("76520",))
TONNES = {
    ("1.A.3.b.i", "co2"): 12_500,
    ("1.A.1.a", "co2"): 0,  # Cali has it, so the file would have had Palmira's
    ("2.F.1", "hfc_134a"): 1,
    ("3.B.1.a", "co2"): 4000 - 9000,
    ("4.A.1", "ch4"): 2000,
}


def warned(read):
    return [warning.code for warning in read.warnings]


def test_only_the_inventorys_years_and_places_are_kept_as_masses():
    read = Read(KIND, SMALL, scope=TOWN)
    assert (read.by("category", "item"), read.warnings) == (pytest.approx(TONNES), [])
    assert read.rows.select("territory_code", "year", "role").unique().rows() == [("76520", 2024, "total")]
    assert read.rows.filter(category="1.A.3.b.i")["source_row"].to_list() == [3]
    assert sorted(read.rows.filter(category="3.B.1.a")["quantity"]) == [-9000, 4000]


def test_a_department_and_the_whole_file():
    of_valle = Read(KIND, SMALL, scope=Scope((2024,), ("76",)))
    assert of_valle.by("territory_code", item="co2") == {"76520": 7500, "76001": 70_000}
    assert Read(KIND, SMALL).by("year", item="co2") == {2023: 9500, 2024: 77_500}
    assert set(Read(KIND, SMALL, scope=ONLY_A_GLANCE).rows["year"]) == {2023, 2024}


def test_a_year_that_the_file_lacks_keeps_only_its_nearest():
    assert set(Read(KIND, SMALL, scope=Scope((2026,), ("76520",), 5)).rows["year"]) == {2024}
    assert set(Read(KIND, SMALL, scope=Scope((2026,), ("76520",), 5), last_year=2023).rows["year"]) == {2023}
    for lacking in (Scope((2026,), ("76520",)), Scope((2024,), ("05001",))):
        read = Read(KIND, SMALL, scope=lacking)
        assert (read.rows.height, read.errors, warned(read)) == (0, "", ["unused_file"])


def test_negative_methane_counts_with_its_sign():
    read = Read(KIND, f"{SMALL}2024,{PALMIRA},5. Residuos,5.A.1.a.iv. Rellenos,CH4,-14\n", scope=TOWN)
    assert (read.by("category")["4.A.1"], read.warnings) == (1500, [])
    assert [found.source_row for found in read.findings if found.code == "ideam_other_signs"] == [10]


def test_a_parent_counts_only_where_it_is_not_the_sum_of_its_children():
    parent = f"{SMALL}2024,{PALMIRA},1. Energía,1.A.3.b. Carretera,CO2,"
    assert Read(KIND, parent + "12.5\n", scope=TOWN).by("category", "item") == pytest.approx(TONNES)
    assert Read(KIND, parent + "3\n", scope=TOWN).by("category")["1.A.3.b"] == 3000


@pytest.mark.parametrize(
    ("row", "line", "tonnes", "warning"),
    [
        ("3. Agricultura,3.F.9. Sorgo,CH4,28", ("3.C.1.b", "ch4"), 1000, ["unknown_category"]),
        ("3. Agricultura,Ganadería,CH4,28", ("3", "ch4"), 1000, ["unknown_category"]),
        ("2. Procesos industriales,2.F.2. Espumas,HFO-1234ze,0.5", ("2.F.2", "co2e"), 500, []),
        ("5. Residuos,5.A.1.a.iv. Rellenos,CH4,56", ("4.A.1", "ch4"), 4000, ["identical_rows"]),
    ],
)
def test_odd_rows_count(row, line, tonnes, warning):
    read = Read(KIND, f"{SMALL}2024,{PALMIRA},{row}\n", scope=TOWN)
    assert (read.by("category", "item")[line], warned(read)) == (tonnes, warning)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"2024,{PALMIRA},5. Residuos,4.A.1. Sitios gestionados,CH4,5", "not of the row's sector"),
        (f"2024,{PALMIRA},4. Residuos,4.D. Aguas,CH4,5", "numbers waste as sector 4"),
        (f"2024,{PALMIRA},5. Residuos,5.D.1. Aguas,NOx,5", "not a greenhouse gas"),
        (f"2024,{PALMIRA},5. Residuos,5.D.1. Aguas,CH4,cinco", "cinco"),
        (f"2024,{PALMIRA},5. Residuos,5.D.1. Aguas,CH4,ND", "pass for zero"),
        (f"2024,{PALMIRA},5. Residuos,5.D.1. Aguas,CH4,", "is empty"),
        (f"dos mil,{PALMIRA},5. Residuos,5.D.1. Aguas,CH4,5", "dos mil"),
        ("2024,76,Valle,76000,Valle,5. Residuos,5.D.1. Aguas,CH4,5", "code of a department"),
    ],
)
def test_bad_rows_are_named(row, cause):
    errors = Read(KIND, f"{SMALL}{row}\n", scope=Scope((2024,), ("76",))).errors
    assert ("row 10" in errors, cause in errors) == (True, True), errors


def test_another_towns_figures_are_not_read_but_show_the_decimal_mark():
    ours = f"2024,{PALMIRA},5. Residuos,5.D.1. Aguas,CO2,1.250\n"
    others = f'2024,{CALI},1. Energía,1.A.4.b. Hogares,CO2,"0,5"\n2024,{CALI},1. Energía,1.A.4.a. Comercio,CO2,mucho\n'
    assert Read(KIND, HEADER + others + ours, scope=TOWN).by("category")["4.D.1"] == 1_250_000


def test_a_file_that_breaks_off_in_a_year_that_is_not_needed_is_refused():
    assert "cut" in Read(KIND, f"{SMALL}1995,{CALI},1. Energía,1.A.4.b. Hogares,CO2,1\n1995,76,Va", scope=TOWN).errors


@given(st.integers(), st.sampled_from(["\n", "\r\n"]), st.booleans(), st.sampled_from([2024, 2027]))
def test_skimming_changes_no_figure_and_no_row_number(seed, line_end, is_in_order, year):
    chance = random.Random(seed)
    places = (PALMIRA, CALI, '76,Valle,76109,"Buena\nventura"')
    rows = [(each, place, chance.randint(1, 999)) for each in range(1990, 2025) for place in places[: 2 + each % 2] * 3]
    if not is_in_order:
        chance.shuffle(rows)
    lines = [f"{each},{place},{LAND},4.C.2.a. Bosque {n},CO2,{kt}\n" for n, (each, place, kt) in enumerate(rows)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BATCH_CHARACTERS", 900)
        patch.setattr(scoped, "_ROWS_SIFTED_AT_ONCE", chance.choice([1, 20]))
        patch.setattr(sift, "ROWS_AT_ONCE", chance.choice([10, 1000]))
        content = (HEADER + "".join(lines)).replace("\n", line_end).encode()
        read = Read(KIND, content, scope=Scope((year,), ("76520",), 5))
    ours = {number: kt for number, (each, place, kt) in enumerate(rows, 2) if (each, place) == (2024, PALMIRA)}
    assert read.rows.select("year", "quantity", "source_row").rows() == [(2024, sum(ours.values()) * 1000, min(ours))]


def test_in_a_whole_inventory_what_only_another_year_has_is_zero(monkeypatch):
    earlier = SMALL + "".join(f"2023,{CALI},1. Energía,1.A.2.{letter}. Industria,CO2,1\n" for letter in "abcde")
    scope = Scope((2023, 2024), ("76520",))
    assert Read(KIND, earlier, scope=scope).by("year", category="4.A.1") == {2024: 2000}
    monkeypatch.setattr(ideam_subnational, "WHOLE_FROM_CATEGORIES", 5)
    assert Read(KIND, earlier, scope=scope).by("year", category="4.A.1") == {2023: 0, 2024: 2000}
