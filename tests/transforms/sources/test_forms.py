"""Every reader's sample, saved in each of the usual ways."""

import csv
import io

import pytest
import reading_support

from ingei.transforms.sources.read import READERS
from support import DIVIPOLA, calculate, source, workbook

PLACE, NAMES = ["Departamento", "Municipio"], ["Antioquia", "Medellín"]
SUI = [[*PLACE, "Año", "Estrato 1", "Industrial"], [*NAMES, 2020, 1234.5, 2000.0]]
# Floats are quantities, and take each form's marks. With each sample, its sum in Medellín.
SAMPLES = {
    "activity": (
        [
            ["Código DANE", "Año", "Actividad", "Ítem", "Cantidad", "Unidad"],
            [5001, 2020, "fertilizante", "nitrógeno", 1234.5, "kg"],
        ],
        1234.5,
    ),
    "dane-population": (
        [
            ["DPMP", "MPIO", "Año", "Área geográfica", "Población"],
            [5001, "Medellín", 2020, "Cabecera Municipal", 2_400_000.0],
            [5001, "Medellín", 2020, "Centros Poblados y Rural Disperso", 41_000.0],
        ],
        2_441_000,
    ),
    "dane-value-added": ([["Código Municipio", "Municipio", 2019, "2020p"], [5001, "Medellín", 9.5, 1234.5]], 1234.5),
    "ica-livestock": ([[*PLACE, "Total equinos", "Total ovinos"], [*NAMES, 1234.5, 2000.0]], 3234.5),
    "sui-gas": (SUI, 3234.5),
    "sui-electricity": (SUI, 3234.5),
    "sui-landfill": (
        [
            ["Cod DANE atendido", "Nombre del sitio", "Tipo de sitio", "Promedio t/día"],
            [5001, "La Cañada", "Relleno Sanitario", 1000.5],
        ],
        365_182.5,
    ),
    "sicom-fuel": (
        [
            ["anio_despacho", "mes_despacho", "subtipo_comprador", "codigo_municipio_dane_destino"]
            + ["producto", "volumen_despachado"],
            [2020, 1, "Estación de servicio automotriz", 5001, "Gasolina motor corriente", 1234.5],
            [2020, 1, "Estación de servicio automotriz", 5001, "Gasolina motor extra", 2000.0],
        ],
        3234.5,
    ),
    "eva-crops": (
        [
            ["Código Dane municipio", "Grupo cultivo", "Cultivo", "Año", "Periodo", "Área sembrada", "Producción"],
            [5001, "Cereales", "Maíz", 2020, "2020A", 1234.5, 2000.0],
        ],
        3234.5,
    ),
    "runt-fleet": (
        [
            ["Nombre departamento", "Nombre municipio", "Nombre de la clase", "Cantidad", "Año de publicación"],
            [*NAMES, "Automóvil", 1_200_000.0, 2020],
        ],
        1_200_000,
    ),
    "anh-oil": ([[*PLACE, "Campo", "Enero"], [*NAMES, "Cañón", 1234.5]], 1234.5 * 31),
    "anm-minerals": (
        [[*PLACE, "Recurso natural", "Año", "Cantidad producción"], [*NAMES, "Carbón", 2020, 1234.5]],
        1234.5,
    ),
    "xm-plants": (
        [[*PLACE, "Nombre recurso", "Combustible", "Capacidad (MW)"], [*NAMES, "Peñón", "Carbón", 1234.5]],
        1234.5,
    ),
}
NORMALS = [
    ["Periodo", "Parámetro", "Estación", *PLACE, "Altitud (m)", "Anual"],
    ["1991-2020", "Temperatura media", "Peñol", *NAMES, 1490.0, 22.5],
    ["1991-2020", "Precipitación", "Peñol", *NAMES, 1490.0, 1750.5],
]
TITLE = [["República de Colombia"], ["Informe, versión definitiva"], []]


def text(rows, separator=",", marks=(",", "."), encoding="utf-8", case=str, end="\n"):
    def cell(value):
        if not isinstance(value, float):
            return case(str(value))
        return f"{value:,.1f}".removesuffix(".0").translate(str.maketrans({",": marks[0], ".": marks[1]}))

    csv.writer(buffer := io.StringIO(), delimiter=separator, lineterminator=end).writerows(map(cell, r) for r in rows)
    return buffer.getvalue().encode(encoding)


FORMS = {
    "plain": lambda rows: text(rows, marks=("", ".")),
    "Excel in English": lambda rows: text(rows, encoding="utf-8-sig", end="\r\n"),
    "Excel in Spanish": lambda rows: text(rows, ";", ".,", "cp1252", end="\r\n"),
    "Unicode text in capitals": lambda rows: text(rows, "\t", ("", ","), "utf-16", str.upper),
    "titled, in lower case": lambda rows: text([*TITLE, *rows, [], ["Fuente: la entidad."]], "|", case=str.lower),
    "workbook": lambda rows: workbook(Hoja=[*TITLE, *rows]),
}
forms = pytest.mark.parametrize("form", FORMS)
HORSES = "05001,2020,livestock,horses,1,head"


def read(kind, content, rows=None):
    names = "" if kind == "dane-divipola" else source("dane-divipola", "divipola.csv")
    return calculate(rows, files={"data": content, "divipola.csv": DIVIPOLA}, sources=names + source(kind, "data"))


def test_no_reader_is_left_out():
    tested_apart = {"table", "ideam-inventory", "gfw-forest", "dane-census", "ideam-deforestation"}
    tested_apart |= {"anh-gas", "xm-capacity", "xm-fuel", "xm-generation", "ideam-subnational"}
    assert {*SAMPLES, "dane-divipola", "ideam-climate"} == set(READERS) - tested_apart


@forms
@pytest.mark.parametrize("kind", SAMPLES)
def test_activity(kind, form):
    rows, expected = SAMPLES[kind]
    found = reading_support.read(kind, FORMS[form](rows)).rows.filter(year=2020)
    assert found["quantity"].sum() == pytest.approx(expected)
    assert set(found["territory_code"]) == {"05001"} or {name.title() for name in found["territory_name"]} == {
        "Medellín"
    }


@forms
def test_names(form):
    rows = [["Código municipio", "Nombre municipio"], [5001, "Medellín"]]
    assert read("dane-divipola", FORMS[form](rows), HORSES).model.places["territory_name"].item().title() == "Medellín"


@forms
def test_climate(form):
    place = read("ideam-climate", FORMS[form](NORMALS), HORSES).model.places.filter(territory_code="05001")
    assert place.select("mean_temperature_c", "moisture", "climate_source").row(0) == (22.5, "wet", "station")
