import pytest
from reading_support import book, read

STATIONS = "anio,mes,departamento,producto,zona_frontera,volumen_gal"
BUYERS = "anio,mes,subtipo_comprador,producto,volumen_gal,n_registros"


def sales(head, *rows, name="data"):
    return read("sicom-fuel", "\n".join([head, *rows]), name)


def test_sales_by_department_are_its_totals_on_the_road():
    result = sales(
        STATIONS,
        "2020,1,NARIÑO,BIODIESEL CON MEZCLA,SI,10",
        "2020,1,NARIÑO,BIODIESEL CON MEZCLA,NO,10",
        '2020,1,"ARCHIPIELAGO DE SAN ANDRES, SANTA CATALINA Y PROVIDENCIA",GASOLINA MOTOR EXTRA,NO,3',
        "2020,1,CHOCO,DIESEL MARINO,NO,4",
    )
    assert result.warnings == []
    assert result.sums("territory_code", "item", "category", "role") == {
        ("52", "diesel", "1.A.3.b", "total"): 20,
        ("88", "gasoline", "1.A.3.b", "total"): 3,
        ("27", "marine_diesel", "1.A.3.d.ii", "total"): 4,
    }


def test_a_department_that_is_not_given_is_reported_and_a_wrong_one_refused():
    result = sales(STATIONS, "2020,1,META,ACPM,NO,10", "2020,1,-,ACPM,NO,7", "2020,2,,ACPM,NO,1")
    assert result.sums("territory_code") == {"50": 10, "00": 8}
    assert "row 3: 2 row(s), with 8 gal, name no department" in result.said("sales_without_department")
    assert "row 2: 'METTA' is not a department" in sales(STATIONS, "2020,1,METTA,ACPM,NO,10").error


def test_a_sum_that_stands_twice_or_is_negative():
    assert sales(STATIONS, *["2020,1,META,ACPM,NO,10"] * 2).warnings == ["identical_rows"]
    assert "is negative" in sales(STATIONS, "2020,1,META,ACPM,NO,-10").error


@pytest.mark.parametrize(
    ("head", "row", "m3"),
    [
        ("volumen_m3", "12.5", 12.5),
        ("Volumen (miles de m³)", "12.5", 12_500),
        ("sum_cantidad_volumen_suministrado,numero_ventas", "12.5,3", 12.5),
        ("producto,volumen,unidad", "GNV,12.5,m3", 12.5),
    ],
)
def test_vehicle_gas_stays_in_m3(head, row, m3):
    result = sales(f"anio,mes,departamento,{head}", f"2020,1,META,{row}", name="eds")
    assert (result.sums("item", "category", "unit"), result.warnings) == ({("natural_gas", "1.A.3.b", "m3"): m3}, [])


def test_liquids_in_m3_are_no_gas():
    result = sales("anio,departamento,subtipo_comprador,producto,volumen_m3", "2020,META,EDS,ACPM,3.785411784")
    assert result.sums("item", "unit") == {("diesel", "gal"): 1000}


def test_the_real_words_for_buyers():
    result = sales(
        BUYERS,
        "2020,1,CON INTALACION FIJA VOLUMEN MENOR A 20.000 GLS,BIODIESEL CON MEZCLA,1,9",
        "2020,1,TEMPORAL CON INSTALACION,FUEL OIL Nº 4,2,9",
        "2020,1,COMERCIALIZADOR INDUSTRIAL,JET A1,4,9",
        "2020,1,ESTACION DE SERVICIO DE AVIACION,AVIGAS,8,9",
        "2020,1,ESTACION DE SERVICIO MARITIMA,DIESEL MARINO,16,9",
    )
    assert (result.sums("category"), result.warnings) == ({"1.A.2.m": 3, "1.A.3.a.ii": 12, "1.A.3.d.ii": 16}, [])
    assert result.sums("territory_code", "role") == {("CO", "total"): 31}


def test_totals_that_name_no_buyer():
    head, diesel = "anio,departamento,producto,volumen_gal", "2020,META,ACPM,10"
    alone = sales(head, diesel)
    assert (alone.sums("category"), alone.warnings) == ({"1.A.3.b": 10}, ["sales_taken_as_stations"])
    assert "does not say who bought" in sales(head, diesel, "2020,META,JET A1,5").error
    assert "does not say who bought" in sales(head, diesel, name="mayoristas.csv").error


@pytest.mark.parametrize(
    ("name", "title", "months"),
    [
        ("eds-2020-02.csv", [], 0b10),
        ("eds marzo.csv", [], 0b100),
        ("eds.csv", ["Ventas de enero a marzo"], 0b111),
        ("eds-2020-12-31.csv", ["Generado en marzo"], None),
    ],
)
def test_months_that_only_a_name_or_a_title_gives(name, title, months):
    result = sales(*title, "anio,departamento,producto,volumen_gal", "2020,META,ACPM,10", name=name)
    assert result.sums("months") == {months: 10}


def test_a_date_beside_the_year_gives_the_month():
    result = sales("anio,fecha_despacho,departamento,producto,galones", "2020,2020-02-15,META,ACPM,1", name="eds")
    assert result.sums("months") == {0b10: 1}


def test_a_sheet_of_sums_beside_the_municipalities_is_not_read_again():
    towns = [["anio", "subtipo_comprador", "municipio", "producto", "galones"], [2020, "EDS", "Cali", "ACPM", 5]]
    sums = [["anio", "departamento", "producto", "galones"], [2020, "Valle", "ACPM", 5]]
    assert read("sicom-fuel", book(A=towns, B=sums)).clean_total == 5
