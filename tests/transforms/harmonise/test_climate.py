import pytest

from support import DIVIPOLA, calculate, source

NORMALS = """
    periodo,par_metro,c_digo,estaci_n,municipio,departamento,altitud_m,anual
    1991-2020,TEMPERATURA MEDIA,1,Aeropuerto,Cali,Valle del Cauca,990,25.5
    1991-2020,PRECIPITACIÓN,1,Aeropuerto,Cali,Valle del Cauca,990,900
    1991-2020,TEMPERATURA MEDIA,2,La Teresita,Cali,Valle del Cauca,2000,17
    1991-2020,PRECIPITACIÓN,2,La Teresita,Cali,Valle del Cauca,2000,2000
    1991-2020,TEMPERATURA MEDIA,3,Farallones,Cali,Valle del Cauca,3000,11
    1991-2020,PRECIPITACIÓN,3,Farallones,Cali,Valle del Cauca,3000,3000
"""


@pytest.mark.parametrize(
    ("settings", "expected", "warns"),
    [
        ('[climate]\nmean_temperature_c = 20\nmoisture = "Wet"', (25.5, "dry"), True),
        ('[climate.territories]\n"76001" = { mean_temperature_c = 22, moisture = "wet" }', (22, "wet"), False),
        ('territories = ["76001"]\n[climate]\nmean_temperature_c = 20', (20, "dry"), False),
    ],
)
def test_a_territorys_own_climate_beats_its_towns_station_which_beats_the_mountains(settings, expected, warns):
    sources = source("dane-divipola", "d.csv") + source("ideam-climate", "n.csv")
    files = {"d.csv": DIVIPOLA, "n.csv": NORMALS}
    result = calculate("76001,2020,livestock,horses,1,head", settings, files=files, sources=sources)
    cali = result.model.places.filter(territory_code="76001")
    assert cali.select("mean_temperature_c", "moisture").row(0) == expected
    assert bool(result.found("mixed_climates")) == warns


def test_a_slip_of_altitude_is_not_the_town_and_a_cool_place_needs_less_rain():
    normals = """
        periodo,par_metro,c_digo,estaci_n,municipio,departamento,altitud_m,anual
        1991-2020,PRECIPITACIÓN,1,Idema Yotoco,Yotoco,Valle del Cauca,2900,1500
        1991-2020,TEMPERATURA MEDIA,2,La Esperanza,Yotoco,Valle del Cauca,950,24
        1991-2020,TEMPERATURA MEDIA,3,Aeropuerto,Bogotá,Cundinamarca,2550,14
        1991-2020,PRECIPITACIÓN,3,Aeropuerto,Bogotá,Cundinamarca,2550,880
    """
    sources = source("dane-divipola", "d.csv") + source("ideam-climate", "n.csv")
    result = calculate(
        "76890,2020,livestock,horses,1,head", files={"d.csv": DIVIPOLA, "n.csv": normals}, sources=sources
    )
    places = result.model.places.filter(climate_source="station")
    assert places.select("mean_temperature_c", "moisture").rows() == [(14, "wet"), (24, "wet")]
