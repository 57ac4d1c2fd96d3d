import pytest

from support import DIVIPOLA, calculate, refusal, source

SOURCES = source("dane-divipola", "divipola.csv") + source("ica-livestock", "sheep.csv", "year = 2020")


def sheep(*rows, settings=""):
    files = {"divipola.csv": DIVIPOLA, "sheep.csv": "\n".join(["DEPARTAMENTO,MUNICIPIO,TOTAL OVINOS", *rows])}
    return calculate(settings=settings, files=files, sources=SOURCES)


def test_names_resolve_within_their_department():
    result = sheep("Valle,La Victoria,1", "AMAZONAS,LA-VICTORIA,2", "VALLE DEL CAUCA,Cali,3", "Huila,Colombia,4")
    assert dict(result.activity.select("quantity", "territory_code").rows()) == {
        1: "76403",
        2: "91430",
        3: "76001",
        4: "41206",
    }
    assert "MEDELLÍN (05001)" in result.found("missing_municipalities")[0].message


def test_a_doubtful_name_stays_unallocated_with_suggestions():
    result = sheep("Valle,Yotocco,100", "Valle,Medellín,10", "Valle,Cali,1")
    assert result.quantity(territory_code="76") == 110
    assert result.mass("3.A.1", "CH4") == pytest.approx(0.555)
    assert "YOTOCO (76890)" in result.found("unresolved_name")[0].message
    assert (
        sheep("Valle,Yotocco,100", settings='[aliases]\n"Valle/Yotocco" = "76890"').quantity(territory_code="76890")
        == 100
    )


def test_names_need_a_dane_source():
    files = {"sheep.csv": "DEPARTAMENTO,MUNICIPIO,TOTAL OVINOS\nValle,Yotoco,1"}
    assert "Add a dane-divipola" in refusal(files=files, sources=source("ica-livestock", "sheep.csv", "year = 2020"))


def test_a_merged_code_moves_to_its_successor_from_the_change_on():
    result = calculate("94663,2018,livestock,sheep,1,head\n94663,2021,livestock,sheep,1,head", years=[2018, 2021])
    assert sorted(result.activity.select("year", "territory_code").rows()) == [(2018, "94663"), (2021, "94343")]
    assert result.found("code_moved")


def test_climate_comes_from_a_station_then_altitude_then_the_inventory():
    normals = """
        periodo,par_metro,c_digo,estaci_n,municipio,departamento,altitud_m,anual
        1961-1990,TEMPERATURA MEDIA,26055070,Univalle,Cali,Valle del Cauca,985,23.1
        1991-2020,TEMPERATURA MEDIA,26055070,Univalle,Cali,Valle del Cauca,985,24.5
        1991-2020,TEMPERATURA MÁXIMA,26055070,Univalle,Cali,Valle del Cauca,985,31.0
        1991-2020,PRECIPITACIÓN,21205791,El Dorado,Bogotá,Cundinamarca,2500,850.5
    """
    rows = "\n".join(f"{code},2020,livestock,horses,1000,head" for code in ("76001", "11001", "05001"))
    sources = source("dane-divipola", "divipola.csv") + source("ideam-climate", "normals.csv")
    files = {"divipola.csv": DIVIPOLA, "normals.csv": normals}
    result = calculate(rows, "[climate]\nmean_temperature_c = 27", files=files, sources=sources)
    places = result.model.places.select("territory_code", "mean_temperature_c", "moisture", "climate_source")
    by_code = {code: rest for code, *rest in places.rows()}
    assert by_code["76001"] == [24.5, "wet", "station"]
    assert by_code["11001"] == [pytest.approx(28.5 - 2.5 * 5.56), "dry", "altitude"]
    assert by_code["05001"] == [27, "wet", "inventory"]
    assert [result.mass("3.A.2", "CH4", territory_code=c) for c in ("11001", "76001", "05001")] == pytest.approx(
        [1.09, 1.64, 2.19]
    )
    assert result.found("altitude_climate")
    assert result.found("inventory_climate")
