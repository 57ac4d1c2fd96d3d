import json

import pytest
from reading_support import read

from ingei.schemas.findings import InputError
from ingei.transforms.sources.own.proposal import proposals
from ingei.transforms.sources.recognise import kind_of

CODED = {
    "MPIO_CDPMP": "05001",
    "MPIO_CCNCT,MPIO_CNMBR": "5001,MEDELLÍN",
    "DPTO_CCDGO,MPIO_CCDGO": "05,001",
    "DPTO_CNMBR,MPIO_CCDGO": "ANTIOQUIA,1",
    "DPTO_CCDGO,DPTO_CNMBR,MPIO_CCDGO,MPIO_CNMBR,MPIO_CDPMP,Shape_Area": "05,ANTIOQUIA,001,MEDELLÍN,05001,0.03",
    "ADM1_PCODE,ADM1_ES,ADM2_PCODE,ADM2_ES": "CO05,Antioquia,CO05001,Medellín",
    "CODIGOMUNICIPIO": "05001",
}
SHEEP = {"activity": "livestock", "item": "sheep", "unit": "head"}
KINDS = {
    "activity": ("año,actividad,item,unidad,cantidad", "2020,ganado,ovinos,cabezas,70", {}),
    "table": ("Ovinos", "70", {"values": {"Ovinos": SHEEP}}),
    "ica-livestock": ("Total ovinos", "70", {}),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("headers", CODED)
def test_a_maps_fields_give_the_code_in_any_table(kind, headers):
    others, cells, settings = KINDS[kind]
    result = read(kind, f"{headers},{others}\n{CODED[headers]},{cells}", **settings)
    assert (result.sums("territory_code"), result.warnings) == ({"05001": 70}, [])


def test_a_maps_names_give_the_place_and_none_of_its_fields_is_proposed(tmp_path):
    path = tmp_path / "x.csv"
    path.write_text("DPTO_CNMBR,MPIO_CNMBR,MPIO_NAREA,Año,Ovinos\nVALLE DEL CAUCA,YOTOCO,328,2020,120\n", "utf-8")
    assert [value.header for value in proposals(path)[0].values] == ["Ovinos"]
    result = read("table", path.read_bytes(), values={"Ovinos": SHEEP})
    assert result.sums("department", "territory_name") == {("76", "YOTOCO"): 120}


def test_a_code_within_no_department_is_not_a_departments():
    result = read("table", "MPIO_CCDGO,MPIO_CNMBR,Ovinos\n5,YOTOCO,70", values={"Ovinos": SHEEP})
    assert result.sums("territory_code", "territory_name") == {(None, "YOTOCO"): 70}


def test_a_map_is_no_list_of_municipalities(tmp_path):
    shape = {"type": "Feature", "properties": {"MPIO_CCNCT": "05001", "MPIO_CNMBR": "MEDELLÍN"}, "geometry": None}
    (tmp_path / "x.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [shape]}))
    with pytest.raises(InputError):
        kind_of(tmp_path / "x.geojson")
