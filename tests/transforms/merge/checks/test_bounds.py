from support import calculate, source

EXPORT = """
    Código DANE,Empresa,Estrato 1,Industrial,Comercial
    76001,A,1000,-500,70
    76001,B,-100,200,5
    Año,2020
    Período,25
    Ubicación,Total
"""


def test_a_year_below_zero_gives_no_emission_and_a_correction_within_one_counts():
    result = calculate(files={"gas.csv": EXPORT}, sources=source("sui-gas", "gas.csv"))
    (found,) = result.found("negative_consumption")
    assert "natural gas (1.A.2) adds up to -300 m3" in found.message
    assert set(result.emissions["category"]) == {"1.A.4.a", "1.A.4.b"}
    assert result.quantity(category="1.A.4.b") == 900
