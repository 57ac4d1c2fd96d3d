import pytest
from reading_support import read

from ingei.schemas.findings import InputError
from ingei.transforms.sources import recognise

UNKNOWN, STACKS = "is not a kind of file", "register of stacks"
USES = "Municipio,Empresa,Estrato 1,Industrial\nCali,{},10,5"
VOLUMES = "anio,mes,departamento,volumen_m3\n2023,1,META,5"


@pytest.fixture
def kind(tmp_path):
    def kind_or_reason(name, text):
        (tmp_path / name).write_text(text + "\n", encoding="utf-8")
        try:
            return recognise.kind_of(tmp_path / name)
        except InputError as error:
            return error.findings[0].message

    return kind_or_reason


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.csv", "anio,mes,departamento,producto,zona_frontera,volumen_gal\n2022,1,META,ACPM,NO,5", "sicom-fuel"),
        ("a.csv", "anio,mes,tipo_comprador,producto,volumen_gal\n2022,1,GRAN CONSUMIDOR,JET A1,5", "sicom-fuel"),
        ("a.csv", "anio,departamento,producto,galones\n2022,META,BIODIESEL CON MEZCLA,5", "sicom-fuel"),
        ("ventasGNV.csv", VOLUMES, "sicom-fuel"),
        ("a.csv", VOLUMES.replace("anio", "anio_venta"), "sicom-fuel"),
        ("a.csv", "anio,departamento,volumen_m3,vehiculos_atendidos\n2023,META,5,1", "sicom-fuel"),
        ("a.csv", "COD DANE ATENDIDO,MUNICPIO ATENDIDO,PROMEDIO T/DIA\n5001,MEDELLÍN,1830.6", "sui-landfill"),
        ("residuos.csv", "Municipio,Toneladas\nCali,5", "sui-landfill"),
        ("a.csv", USES.format("GASES DE OCCIDENTE"), "sui-gas"),
        ("gas.csv", "Municipio,Uso,Consumo (m3)\nCali,Residencial,5", "sui-gas"),
        ("a.csv", "Municipio,Uso,Consumo (kWh)\nCali,Residencial,5", "sui-electricity"),
        ("a.csv", "Municipio,Recurso natural,Cantidad\nCali,Carbón,5", "anm-minerals"),
        ("a.csv", "Municipio,Cultivo,Área sembrada,Producción\nCali,Maíz,5,9", "eva-crops"),
        ("a.csv", "Municipio,Servicio,Clase,Cantidad\nCali,Particular,Automóvil,5", "runt-fleet"),
        ("a.csv", "Población\nMunicipio,2020,2021\nCali,5,6", "dane-population"),
        ("a.csv", "Código municipio,Municipio,Tipo,Latitud\n76001,Cali,Municipio,3.41", "dane-divipola"),
    ],
)
def test_a_file_is_known_by_what_only_its_kind_has(kind, name, text, expected):
    assert kind(name, text) == expected


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a.csv", "Municipio,Combustible,Consumo,Altura ducto (m),Caudal (m3/min)\nYumbo,Carbón,6000,45,9", STACKS),
        ("a.csv", "Municipio,Planta,Capacidad,Combustible,Chimenea\nYumbo,Papeles,2000,Carbón,1", STACKS),
        ("gas.csv", "Municipio,Sector,Energético,Consumo\nYumbo,Industrial,Carbón,6000", "'Energético' is 'Carbón'"),
        ("gas.csv", "Municipio,Empresa,Consumo\nYumbo,Papeles,6000", UNKNOWN),
        ("a.csv", "Municipio,Uso,Consumo (m3)\nCali,Residencial,5", "does not show whether"),
        ("gastos.csv", "Municipio,Uso,Consumo\nCali,Residencial,5", "does not show whether"),
        ("agua.csv", "Municipio,Uso,Consumo (m3)\nCali,Residencial,5", UNKNOWN),
        ("a.csv", "Consumo en m3\n" + USES.format("AGUAS DE BUGA"), UNKNOWN),
        ("a.csv", VOLUMES, "does not say of what"),
        ("a.csv", "Fecha,Municipio,Producto,Galones\n2022-01-05,Cali,ACPM,5", UNKNOWN),
        ("a.csv", "Municipio,Producto,Volumen despachado\nCali,Leche,5", UNKNOWN),
        ("a.csv", "Municipio,Toneladas\nCali,5", UNKNOWN),
        ("residuos peligrosos.csv", "Municipio,Toneladas\nCali,5", UNKNOWN),
        ("a.csv", "Municipio,Mineral,Cantidad\nYumbo,Carbón,5", UNKNOWN),
        ("a.csv", "Municipio,Cultivo,Producción\nCali,Maíz,9", UNKNOWN),
        ("a.csv", "Municipio,Clase,Cantidad\nCali,Automóvil,5", UNKNOWN),
        ("a.csv", "Municipio,Estado,Clase,Cantidad\nCali,Bueno,Escuela,5", UNKNOWN),
        ("accidentes.csv", "Municipio,Servicio,Clase,Cantidad\nCali,Particular,Automóvil,5", UNKNOWN),
        ("a.csv", "Población bovina\nMunicipio,2020,2021\nCali,5,6", UNKNOWN),
        ("a.csv", "Código municipio,Municipio,Escuelas\n76001,Cali,340", UNKNOWN),
    ],
)
def test_other_tables_with_the_same_columns_are_not(kind, name, text, reason):
    assert reason in kind(name, text)


@pytest.mark.parametrize(
    ("head", "row", "cause"),
    [
        ("Combustible,Consumo", "Carbón bituminoso,6000", "row 2: 'Combustible' is 'Carbón bituminoso'"),
        ("Servicio,Consumo", "Energía eléctrica,6000", "row 2: 'Servicio' is 'Energía eléctrica'"),
        ("Quema,Consumo", "Bagazo,6000", "row 2: 'Quema' is 'Bagazo'"),
        ("Consumo,Unidad consumo", "6000,kg/h", "row 2: "),
        ("Consumo,Base", "700,m3/h", "row 2: 'Base' is 'm3/h'"),
        ("Consumo,Unidad del dato", "700,gal", "row 2: 'Unidad del dato' is 'gal'"),
    ],
)
def test_a_source_declared_as_gas_is_refused_if_its_rows_say_otherwise(head, row, cause):
    assert cause in read("sui-gas", f"Código DANE,Uso,{head}\n76892,Industrial,{row}").error


def test_a_source_declared_as_gas_is_read_if_they_agree():
    table = "Código DANE,Uso,Combustible,Consumo,Unidad del dato\n76892,Industrial,Gas natural,700,m³"
    assert read("sui-gas", table).clean_total == 700
    assert "is headed 'Consumo de agua" in read("sui-gas", f"Consumo de agua potable\n{table}").error
    assert read("sui-gas", USES.format("AGUAS DE BUGA")).warnings == ["other_service"]


def test_a_plants_own_log_of_fuel_is_not_xms(kind):
    log = "Fecha,{},Combustible,Consumo Combustible\n2023-01-01,TERMOUNO,CARBON,5"
    assert kind("a.csv", log.format("Recurso")) == "xm-fuel"
    assert UNKNOWN in kind("a.csv", log.format("Planta"))
