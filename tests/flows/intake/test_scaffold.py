import json
import re
import tomllib

import pytest

from ingei.flows import InputError
from ingei.flows.intake import scaffold
from ingei.flows.intake.scaffold import Wanted
from ingei.transforms.selection import municipality_counts
from support import DIVIPOLA, Result, inventory

HERDS = "codMunicipio,municipio,vacasLecheras,prediosGanaderos,consumoGasResidencial\n76001,Cali,12,3,500\n76890,Yotoco,8,2,40\n"
SHEEP = "DEPARTAMENTO,MUNICIPIO,TOTAL OVINOS\nValle,Cali,7\n"


def downloads(folder, **files):
    named = {name.replace("_", "-") + ".csv": content for name, content in files.items()}
    (inventory(folder, files=named) / "inventory.toml").unlink()
    return folder


def settings(folder):
    return tomllib.loads((folder / "inventory.toml").read_text("utf-8"))


def test_a_table_is_proposed_and_counts_only_once_confirmed(tmp_path):
    scaffold.start(downloads(tmp_path, finca_2019=HERDS), Wanted())
    assert ([source["path"] for source in settings(tmp_path)["sources"]], settings(tmp_path)["years"]) == (
        ["form.xlsx"],
        [2019],
    )
    file = tmp_path / "inventory.toml"
    before, mark, proposal = file.read_text("utf-8").partition("## finca-2019.csv")
    confirmed = before + mark + re.sub(r"(?m)^# ", "", proposal)
    file.write_text(confirmed, "utf-8")
    with pytest.raises(InputError, match="`unit` is not given"):
        Result(tmp_path)
    file.write_text(confirmed.replace('unit = "", category', 'unit = "m3", category'), "utf-8")
    result = Result(tmp_path)
    assert (result.quantity(item="dairy_cattle"), result.quantity(item="natural_gas", category="1.A.4.b")) == (20, 540)
    assert result.activity.height == 4


def test_running_again_adds_new_files_and_keeps_edits(tmp_path):
    scaffold.start(downloads(tmp_path, listado=DIVIPOLA, ovinos_2019=SHEEP, finca_2019=HERDS), Wanted(["Cali"]))
    file = tmp_path / "inventory.toml"
    edited = '# Revisado por Planeación; it\'s "ours"\n' + file.read_text("utf-8").replace('"AR5"', '"AR6"')
    file.write_bytes(edited.replace("\n", "\r\n").encode("cp1252"))
    assert scaffold.start(tmp_path, Wanted()) == ([], [], [])

    (tmp_path / "ovinos-2020.csv").write_text(SHEEP.replace("7", "9"))
    (tmp_path / "ovinos-2019 (1).csv").write_bytes((tmp_path / "ovinos-2019.csv").read_bytes())
    square = {"type": "Polygon", "coordinates": [[[0, 0], [0, 1], [1, 1], [0, 0]]]}
    shape = {"type": "Feature", "properties": {"MPIO_CDPMP": "76001"}, "geometry": square}
    (tmp_path / "mapa.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [shape]}))
    scaffold.start(tmp_path, Wanted(years=["2019-2020"]))
    lost = set(edited.splitlines()) - set(file.read_text("utf-8").splitlines())
    assert lost == {"years = [2019]"}
    assert (settings(tmp_path)["territories"], settings(tmp_path)["boundaries"]) == (["76001"], "mapa.geojson")
    assert Result(tmp_path).activity.select("year", "quantity").rows() == [(2019, 7), (2020, 9)]
    assert scaffold.start(tmp_path, Wanted()).written == []


def test_a_pattern_names_its_files_and_an_inline_list_grows(tmp_path):
    downloads(tmp_path, ovinos_2019=SHEEP, listado=DIVIPOLA)
    text = "name = 'x'\nyears = [2019]\nsources = [{ kind = 'ica-livestock', path = 'ovinos-{year}.csv' }]\n"
    (tmp_path / "inventory.toml").write_text(text)
    scaffold.start(tmp_path, Wanted())
    assert [source["path"] for source in settings(tmp_path)["sources"]] == ["ovinos-{year}.csv", "listado.csv"]


def test_sample_rows_never_join_real_figures(tmp_path):
    scaffold.start(tmp_path, Wanted())
    assert Result(tmp_path).found("samples_only")
    (tmp_path / "mios.csv").write_text(
        "territory_code,year,activity,item,quantity,unit\n76520,2024,livestock,sheep,5,head\n"
    )
    scaffold.start(tmp_path, Wanted())
    result = Result(tmp_path)
    assert (result.activity["item"].to_list(), result.found("samples_only")) == (["sheep"], [])


def test_a_bad_choice_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="no DANE file"):
        scaffold.start(tmp_path / "nuevo", Wanted(["Palmira"]))
    assert list(tmp_path.iterdir()) == []


def test_population_value_added_and_the_national_inventory_are_enough(tmp_path):
    """A country of 1,122 equal municipalities, so that each gets that share of a total."""
    codes = [
        f"{department}{number:03}"
        for department, count in municipality_counts().items()
        for number in range(1, count + 1)
    ]
    codes[codes.index("76001")] = "76520"
    towns = [(code, "Palmira" if code == "76520" else f"Pueblo{code}") for code in codes]
    areas = ("Cabecera Municipal", "Centros Poblados y Rural Disperso")
    people = [f"{code},{name},{year},{area},500" for code, name in towns for year in (2021, 2022) for area in areas]
    downloads(
        tmp_path,
        poblacion="\n".join(["MPIO,DPMP,AÑO,ÁREA GEOGRÁFICA,Población", *people]),
        valor="\n".join(
            ["Valor agregado por municipio", "Código Municipio,Municipio,2021", *(f"{c},{n},10" for c, n in towns)]
        ),
        ingei="""
            AÑO,CLASIFICACION,CH4_eq,CO2_eq,N2O_eq,Total_Emisiones,Emisiones_netas
            2020,1.A.3.b. Carretera,,1000,,1000,1000
            2021,1.A.3.b. Carretera,,1122,,1122,1122
            2021,3.A.1. Ganado,3141.6,,,3141.6,3141.6
        """,
    )
    scaffold.start(tmp_path, Wanted(["palmira"]))
    result = Result(tmp_path)
    assert (settings(tmp_path)["years"], settings(tmp_path)["factors"]) == ([2021], ["colombia-2026"])
    assert result.mass("1.A.3.b", "CO2", territory_code="76520") == pytest.approx(1000)
    assert result.mass("3.A.1", "CH4") == pytest.approx(100)
