from reading_support import Read, read

from ingei.schemas.findings import Findings
from ingei.transforms.sources.across import sites

PLANTS = """
    Nombre Recurso,Capacidad Efectiva Neta [MW],Combustible por Defecto,Fecha Operación,Municipio,Departamento,Estado Recurso,Tipo Generación
    TERMONORTE CC,100,GAS,1998-01-01,SOLEDAD,ATLÁNTICO,OPERACIÓN,TERMICA
    TERMONORTE 2,10,ACPM,2023-01-01,SOLEDAD,ATLÁNTICO,OPERACIÓN,TERMICA
    LA NUEVA 1,40,MEZCLA GAS - CARBÓN,2022-01-01,SAHAGUN,CÓRDOBA,OPERACIÓN,TERMICA
    LA VIEJA 1,7,GAS,1980-01-01,YOPAL,CASANARE,INACTIVO,TERMICA
    INGENIO 1,9,BAGAZO,2000-01-01,PALMIRA,VALLE,OPERACIÓN,COGENERADOR
    EL SALTO,500,AGUA,1970-01-01,ITUANGO,ANTIOQUIA,OPERACIÓN,HIDRAULICA
"""
BURNT = """
    Fecha,Recurso,Código Agente,Combustible,Consumo Combustible (MBTU),Version
    2020-01-01,TERMONORTEB,AAAG,GAS NI,50,TXF
    2020-01-01,TERMONORTEB,AAAG,GAS NI,45,TX2
    2020-01-02,TERMONORTEB,AAAG,GAS NI,60,TX2
    2020-02-01,LA VIEJA,AAAG,COMBUSTOLEO,8,TXF
    2020-02-01,OTRA 1,AAAG,CARBON,3,TXF
"""


def test_thermal_plants_in_operation():
    result = read("xm-plants", PLANTS, year=2025)
    assert result.sums("item") == {"natural_gas": 120, "diesel": 10, "coal": 20, "bagasse": 0}
    assert result.warnings == []


def test_an_earlier_year_has_no_plant_in_a_town_that_had_none():
    result = read("xm-plants", PLANTS, year=2020)
    assert (result.total, result.warnings) == (110, ["plants_of_later_years"])


def test_capacity_is_the_mean_of_the_days():
    text = """
        Fecha,Recurso,Tipo de Generación,Combustible por defecto,Capacidad Efectiva Neta kW
        2020-01-01,A,TERMICA,GAS,4000
        2020-01-02,A,TERMICA,GAS,4000
        2020-01-02,A,TERMICA,GAS,4000
        2020-01-02,B,TERMICA,CARBON,1000
        2020-01-02,C,TERMICA,RAD SOLAR,9800
    """
    assert read("xm-capacity", text).sums("site") == {"A": 4, "B": 0.5}


def test_a_day_with_an_empty_cell_does_not_lower_the_mean():
    result = read("xm-capacity", "Fecha,Recurso,Combustible,Capacidad kW\n2020-01-01,A,GAS,4000\n2020-01-02,A,GAS,")
    assert result.total == 4
    assert "row 3" in result.said("missing_cells")


def test_generation_adds_its_hours():
    head = "Fecha,Recurso,Tipo Generación,Combustible," + ",".join(map(str, range(24)))
    text = f"{head}\n2020-01-01,A,TERMICA,GAS{',500' * 24}\n2020-01-01,B,HIDRAULICA,AGUA{',900' * 24}"
    assert read("xm-generation", text).sums("activity", "unit") == {("power_generation", "MWh"): 12}


def test_fuel_use_is_placed_by_the_list_of_plants():
    burnt, findings = read("xm-fuel", BURNT).reading, Findings()
    plants, placed = sites.located([read("xm-plants", PLANTS, year=2025).reading, burnt], findings)
    assert Read(placed).sums("territory_name", "item") == {
        ("SOLEDAD", "natural_gas"): 110,
        ("YOPAL", "fuel_oil"): 8,
        ("OTRA 1", "coal"): 3,
    }
    assert (plants.rows["quantity"].min(), findings) == (10, [])
    sites.located([burnt], findings)
    assert [found.code for found in findings] == ["no_list_of_sites"]
