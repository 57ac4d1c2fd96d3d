import csv
import re

import polars as pl
import pytest
from one_file import Read

from ingei import data
from ingei.schemas import vocabulary
from ingei.transforms.sources.publishers.ideam_codes import code_of
from support import RAW, needs_shared, workbook

OFFICIAL = RAW.parent / "official"
SMALL = """
    AÑO,CLASIFICACION,CH4_eq,CO2_eq,N2O_eq,Total_Emisiones,Emisiones_netas
    2018,1 Energía,28,100,,128,128
    2018,1.A.3.b. Carretera,28,100,,128,128
    2018,1.A.3.bi Carros,28,60,,88,88
    2018,1.A.3.b.iv. Motos,,40,,40,40
    ,,,,,,
    2018,2.F.1.a. Refrigeración comercial,,,,7,7
    2018,3.A.1. Ganado,56,0,0,56,56
    2018,3.A.1.a.i. Vacas,14,0,0,14,14
    2018,3.A.1.a.ii. Toros,42,0,0,42,42
    2018,4.A.1.d. Plantaciones,0,4,0,4,-5
    2018,5.D.1. Aguas domésticas,,,53,53,53
    2018,Nacional,84,104,53,248,239
"""
TONNES = {
    ("1.A.3.b.i", "co2"): 60_000,
    ("1.A.3.b.i", "ch4"): 1000,
    ("1.A.3.b.iv", "co2"): 40_000,
    ("2.F.1", "co2e"): 7000,
    ("3.A.1.a", "ch4"): 2000,
    ("3.B.1.a", "co2"): 4000 - 9000,
    ("4.D.1", "n2o"): 200,
}


def test_each_tonne_is_taken_once_in_our_categories():
    read = Read("ideam-inventory", SMALL)
    assert (read.by("category", "item"), read.warnings) == (pytest.approx(TONNES), [])
    assert sorted(read.rows.filter(category="3.B.1.a")["quantity"]) == [-9000, 4000]
    assert read.rows.filter(category="3.A.1.a").select("source_row", "note").rows() == [(8, "3.A.1. Ganado")]
    assert read.rows.select("territory_code", "role").unique().rows() == [("CO", "total")]
    assert read.rows.drop_nulls("gwp_set").select("item", "gwp_set").rows() == [("co2e", "AR5")]


def test_a_category_that_one_year_lacks_is_zero_then():
    read = Read("ideam-inventory", SMALL + "    2019,5.D.1. Aguas domésticas,,,53,53,53\n")
    assert read.by("year", category="2.F.1") == {2018: 7000, 2019: 0}


def test_another_gwp_set_can_be_stated():
    assert Read("ideam-inventory", SMALL, gwp="AR4").by("category")["3.A.1.a"] == pytest.approx(56_000 / 25)


def test_a_garbled_name_is_passed_over_only_where_the_total_vouches_for_the_rest():
    garbled = SMALL.replace("1 Energía", "hhhh+")
    read = Read("ideam-inventory", garbled + "    2018,1.D.1. Búnkeres,,9,,9,9\n")
    assert (read.by("category", "item"), read.warnings) == (pytest.approx(TONNES), [])
    assert Read("ideam-inventory", SMALL.replace("5.D.1. Aguas", "hhhh+")).warnings[0].code == "total_mismatch"
    assert (
        "'hhhh+' does not start with the code" in Read("ideam-inventory", garbled.partition("2018,Nacional")[0]).errors
    )


def test_a_lost_row_stays_with_its_parent():
    read = Read("ideam-inventory", SMALL.replace("    2018,1.A.3.b.iv. Motos,,40,,40,40\n", ""))
    assert read.by("category")["1.A.3.b"] == 40_000
    assert [(warning.code, warning.source_row) for warning in read.warnings] == [("total_mismatch", 3)]


def test_the_numbering_of_2006_is_refused():
    assert (
        "numbers waste as sector 4"
        in Read("ideam-inventory", SMALL.replace("4.A.1.d. Plantaciones", "4 Residuos")).errors
    )


def test_codes_with_their_dots_missing():
    texts = (
        "1.B.1.ai1. Minería",
        "1.B.2.bv Distribución",
        "4(II).A.2 Tierras",
        "3.B.5.d.v.ii. Pollo",
        "4.B.1.i. Naranja",
    )
    assert list(map(code_of, texts)) == ["1.B.1.a.i.1", "1.B.2.b.v", "4(II).A.2", "3.B.5.d.v.ii", "4.B.1.i"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("5.D.1.Tratamiento", "5.D.1"),
        ("4.(II). Emisiones", "4(II)"),
        ("4(II).D.1.Humedales", "4(II).D.1"),
        ("2.A.industria", "2.A"),
        ("1.A.3.B.IV. MOTOS", "1.A.3.b.iv"),
        ("1A3biv Motos", "1.A.3.b.iv"),
        ("5.D.2.x. Vino", "5.D.2.x"),
        ("15 categorías", None),
    ],
)
def test_codes_in_other_punctuation(text, code):
    assert code_of(text) == code


def test_the_table_of_codes_uses_our_words():
    rows = list(data.rows("ideam-categories.csv"))
    assert {row["category"] for row in rows} <= set(vocabulary.categories())
    technologies = vocabulary.spellings("technology", "reported_emission").values()
    assert {row["technology"] for row in rows} <= {"", *technologies}


@needs_shared
def test_the_real_file():
    read = Read("ideam-inventory", OFFICIAL / "ideam-ghg-1990-2021-original.csv", years=[2018])
    kt = pl.col("quantity") * pl.col("item").replace_strict({"ch4": 28, "n2o": 265}, default=1) / 1000
    rows = read.rows.with_columns(kt=kt)
    assert rows.filter(pl.col("kt") > 0)["kt"].sum() == pytest.approx(306_222.31, abs=0.1)
    assert rows["kt"].sum() == pytest.approx(284_504.09, abs=0.1)
    assert rows.filter(technology="deforestation")["kt"].sum() == pytest.approx(68_811.6, abs=0.1)
    assert (read.by("category", "item")["3.A.1.a", "ch4"], read.warnings) == (pytest.approx(1_446_719, abs=1), [])


# In the style of the edition of 1990-2024, with made-up figures.
RECENT = """\
AÑO,CLASIFICACION,CO2,CO2_ABS,CH4,N2O,HFC-134a,R-116 / PFC-116,HFO-1234yf,CO2_eq,CH4_eq,N2O_eq,HFC-134a_eq,R-116 / PFC-116_eq,HFO-1234yf_eq,CO2_ABS_eq,Emisiones brutas,Absorciones,Emisiones netas
2024,1.A.3.a. Aviación domestica,30.25,0,0,0,0,0,0,30.25,0,0,0,0,0,0,30.25,0,30.25
2024,1.A.3.a.i. Aviación doméstica (LTO),10.25,0,0,0,0,0,0,10.25,0,0,0,0,0,0,10.25,0,10.25
2024,1.A.3.a.ii. Aviación doméstica (Crucero),20,0,0,0,0,0,0,20,0,0,0,0,0,0,20,0,20
2024,2.F.1.a. Refrigeración comercial,0,0,0,0,0.01,0.0001,0,0,0,0,13,1.11,0,0,14.11,0,14.11
2024,3.B.4.h.v.1. Ponedoras,0,0,2,0,0,0,0,0,56,0,0,0,0,0,56,0,56
2024,3.F.4. Caña de azúcar,0,0,1,0,0,0,0,0,28,0,0,0,0,0,28,0,28
2024,4(II).D.1.b. Tierras inundadas,0,0,0.5,0,0,0,0,0,14,0,0,0,0,0,14,0,14
2024,4.A.1.d. Plantaciones,4,-9,0,0,0,0,0,4,0,0,0,0,0,-9,4,-9,-5
2024,5.D.1.Tratamiento de aguas,0,0,0,0.2,0,0,0,0,0,53,0,0,0,0,53,0,53
2024,Nacional,34.25,-9,3.5,0.2,0.01,0.0001,0,34.25,98,53,13,1.11,0,-9,199.36,-9,190.36
"""
RECENT_TONNES = {
    ("1.A.3.a.ii", "co2"): 30_250,
    ("2.F.1", "hfc_134a"): 10,
    ("2.F.1", "c2f6"): 0.1,
    ("3.A.2.i", "ch4"): 2000,
    ("3.C.1.b", "ch4"): 1000,
    ("3.B.4.a.ii", "ch4"): 500,
    ("3.B.1.a", "co2"): 4000 - 9000,
    ("4.D.1", "n2o"): 200,
}


def with_api_headers(text):
    header, _, rows = text.partition("\n")
    return re.sub(r"[^a-z0-9,]+", "_", header.lower()) + "\n" + rows


def as_workbook(text, twice_by_one_name=False):
    header, *rows = csv.reader(text.splitlines())
    header = [label.removesuffix("_eq") for label in header] if twice_by_one_name else header
    titles = [["IDEAM"], ["Inventario nacional de gases de efecto invernadero 1990-2024"], ["kt CO2eq"], [], [], []]
    cells = [[int(year), name, *map(float, figures)] for year, name, *figures in rows]
    return workbook(Portada=[["Inventario"]], Inventario=[*titles, header, *cells])


FORMS = [str, with_api_headers, as_workbook]


@pytest.mark.parametrize("form", [*FORMS, lambda text: as_workbook(text, twice_by_one_name=True)])
def test_each_form_of_the_recent_edition_gives_the_masses(form):
    read = Read("ideam-inventory", form(RECENT))
    assert (read.by("category", "item"), read.warnings) == (pytest.approx(RECENT_TONNES), [])
    assert sorted(read.rows.filter(category="3.B.1.a")["quantity"]) == [-9000, 4000]
    assert read.rows["edition"].unique().to_list() == ["1990-2024"]


def test_an_edition_is_known_by_its_codes_and_named_by_its_last_year():
    header, *rows = csv.reader(RECENT.splitlines())
    kept = [index for index, label in enumerate(header) if index < 2 or label.endswith(("_eq", "brutas", "netas"))]
    only_co2e = Read("ideam-inventory", "\n".join(",".join(row[index] for index in kept) for row in [header, *rows]))
    assert (only_co2e.by("category", "item"), only_co2e.warnings) == (pytest.approx(RECENT_TONNES), [])
    assert Read("ideam-inventory", SMALL).rows["edition"][0] == "1990-2021"
    assert Read("ideam-inventory", RECENT.replace("\n2024", "\n2026")).rows["edition"][0] == "1990-2026"


@pytest.mark.parametrize(("slip", "tonnes"), [("0,0,3,0,0,0,0,0,28,", 3000), ("0,0,1,0,0,0,0,0,2.8,", 1000)])
def test_a_mass_that_its_co2e_contradicts_counts_with_one_warning(slip, tonnes):
    read = Read("ideam-inventory", RECENT.replace("0,0,1,0,0,0,0,0,28,", slip))
    assert read.by("category", "item") == pytest.approx(RECENT_TONNES | {("3.C.1.b", "ch4"): tonnes})
    assert [(warning.code, warning.source_row) for warning in read.warnings] == [("mass_and_co2e_differ", 7)]


def test_a_mass_that_is_blank_or_rounded_away_comes_from_its_co2e():
    read = Read("ideam-inventory", RECENT.replace(",0.0001,", ",0,").replace("azúcar,0,0,1,", "azúcar,0,0,,"))
    assert (read.by("category", "item"), read.warnings) == (pytest.approx(RECENT_TONNES), [])


def one_gas(*rows, header="CO2,CH4,N2O,CO2_eq,CH4_eq,N2O_eq,Emisiones brutas"):
    lines = [f"{2020 + n},{name},{row}" for n, row in enumerate(rows) for name in ("5.A. Rellenos", "Nacional")]
    return Read("ideam-inventory", "\n".join([f"AÑO,CLASIFICACION,{header}", *lines]))


def test_an_edition_with_other_potentials_is_read_by_its_own():
    read = one_gas("0,100.25,0,0,2506.25,0,2506.25")
    assert (read.by("item"), read.warnings) == ({"ch4": 100_250}, [])


def test_masses_in_another_unit_and_co2e_under_bare_names_are_refused():
    assert "in every row" in one_gas("0,2000.5,0,0,56.01,0,56.01").errors
    assert "head them CH4_eq" in one_gas("0,56.25,0,56.25", header="CO2,CH4,N2O,Emisiones brutas").errors
    assert one_gas("0,2.25,0,63", header="CO2,CH4,N2O,Emisiones brutas").by("item") == {"ch4": 2250}


def test_the_gross_total_shows_a_gas_that_we_do_not_know_and_gases_that_exceed_it():
    assert one_gas("0,2.25,0,0,63,0,70").by("item") == pytest.approx({"ch4": 2250, "co2e": 7000})
    over = one_gas("0,2.25,0,0,63,0,50")
    assert (over.by("item"), [warning.code for warning in over.warnings]) == ({"ch4": 2250}, ["total_mismatch"])


def test_a_leaf_that_is_new_goes_to_its_nearest_known_parent_with_a_warning():
    read = Read("ideam-inventory", RECENT.replace("3.F.4. Caña de azúcar", "3.F.9.b. Sorgo"))
    assert read.by("category", "item") == pytest.approx(RECENT_TONNES)
    assert [(x.code, x.source_row, "3.F.9.b → 3.C.1.b" in x.message) for x in read.warnings] == [
        ("unknown_category", 7, True)
    ]


def test_leaves_must_add_up_to_the_national_row_and_it_must_be_there():
    lines = RECENT.splitlines(keepends=True)
    assert [x.code for x in Read("ideam-inventory", "".join(lines[:5] + lines[6:])).warnings] == ["total_mismatch"]
    assert [x.code for x in Read("ideam-inventory", "".join(lines[:-1])).warnings] == ["no_national_total"]


@needs_shared
@pytest.mark.parametrize("form", FORMS)
def test_the_stand_in_meets_the_published_totals_of_2024(form):
    text = (OFFICIAL / "ideam-ghg-2018-2024-stand-in.csv").read_text(encoding="utf-8")
    read = Read("ideam-inventory", form(text), years=[2024])
    potentials = {"co2": 1, "ch4": 28, "n2o": 265, "sf6": 23_500, "hfc_125": 3170, "hfc_134a": 1300}
    kt = read.rows.select(pl.col("quantity") * pl.col("item").replace_strict(potentials) / 1000).to_series()
    assert (kt.clip(0).sum(), kt.clip(None, 0).sum()) == pytest.approx((297_058.7, -20_325.9), abs=0.05)
    assert ("1.A.3.a.i" in read.rows["category"], read.warnings) == (False, [])
