import pytest

from support import DIVIPOLA, calculate, refusal, source

SHEEP = "Departamento,Municipio,Total ovinos\nVALLE,CALI,500\nVALLE,YOTOCO,{}\nANTIOQUIA,MEDELLIN,70\n"
CALI = 'territories = ["76001"]\n'


def given(text, kind="ica-livestock", settings=CALI, more="", **files):
    sources = source("dane-divipola", "d.csv") + source(kind, "x.csv", "year = 2020") + more
    return {"settings": settings, "files": {"d.csv": DIVIPOLA, "x.csv": text, **files}, "sources": sources}


@pytest.mark.parametrize("cell", ["-100", "muchas", "#REF!"])
def test_a_fault_in_another_municipality_is_a_warning(cell):
    result = calculate(**given(SHEEP.format(cell)))
    (found,) = result.found("fault_elsewhere")
    assert (result.quantity(), found.source_row, found.severity) == (500, 3, "warning")
    assert "YOTOCO (76890)" in found.message and cell in found.message


def test_a_sound_file_draws_none():
    assert calculate(**given(SHEEP.format(100))).found("fault_elsewhere") == []


@pytest.mark.parametrize("settings", ["", 'territories = ["76"]', 'territories = ["76890"]'])
def test_a_fault_inside_stops_the_run(settings):
    assert "row 3: the quantity -100 is negative" in refusal(**given(SHEEP.format(-100), settings=settings))


def test_a_name_that_is_not_known_may_be_ours():
    assert "row 3: " in refusal(**given(SHEEP.format(-100).replace("YOTOCO", "KALY")))
    assert calculate(**given(SHEEP.format(-100).replace("VALLE,YOTOCO", "HUILA,KALY"))).quantity() == 500


def test_the_error_says_which_of_its_rows_are_needed():
    text = SHEEP.format(-1).replace("70", "-2") + "HUILA,COLOMBIA,3\n"
    assert "needs row(s) 4." in refusal(**given(text, settings='territories = ["05001"]'))


def test_the_files_total_is_not_blamed_for_the_row_set_aside():
    assert calculate(**given(SHEEP.format(-100) + "TOTAL,,470\n")).found("total_mismatch") == []


def test_where_totals_are_shared_the_warning_says_that_shares_may_move():
    (found,) = calculate(**given(SHEEP.format(-100), settings=CALI + "[fill]\nallocate = true")).found(
        "fault_elsewhere"
    )
    assert "the others get too much" in found.message


def test_waste_that_comes_to_our_site_is_ours():
    text = "COD DANE ATENDIDO,COD DANE SITIO UBICACIÓN,TOTAL ANUAL\n76001,76001,50\n76890,{},-5\n"
    assert calculate(**given(text.format(76890), "sui-landfill")).quantity() == 50
    assert "row 3: " in refusal(**given(text.format(76001), "sui-landfill"))


def test_a_plant_is_where_its_list_puts_it():
    plants = "Recurso,Capacidad,Combustible,Municipio,Departamento\nUNO,9,GAS,CALI,VALLE\nDOS,9,GAS,YOTOCO,VALLE\n"
    burnt = "Fecha,Recurso,Combustible,Consumo Combustible\n2020-01-01,UNO,GAS,5\n2020-01-01,DOS,GAS,5\n2020-01-02,{},GAS,-5\n"
    listed = {"more": source("xm-plants", "p.csv", "year = 2024"), "p.csv": plants}
    assert calculate(**given(burnt.format("DOS"), "xm-fuel", **listed)).quantity() == 5
    assert "row 4: " in refusal(**given(burnt.format("UNO"), "xm-fuel", **listed))


def test_a_fault_in_a_typed_table_stops_any_run():
    assert "row 3: " in refusal("76001,2020,livestock,sheep,5,head\n76890,2020,livestock,sheep,-5,head", CALI)
