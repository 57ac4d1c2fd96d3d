import pytest

from support import calculate, refusal, source

BILL = "76001,2020,electricity,grid,{},kWh,1.A.4.a,,{}\n"
VALUES = 'values = { Comercial = { activity = "electricity", item = "grid", unit = "kWh", category = "1.A.4.a" } }'


def as_table(*amounts, extra=""):
    text = "Código DANE,Empresa,Comercial\n" + "".join(f"76001,E{n},{each}\n" for n, each in enumerate(amounts))
    settings = f'year = 2020\ncolumns = {{ site = "Empresa" }}\n{VALUES}\n{extra}'
    return {"files": {"t.csv": text}, "sources": source("table", "t.csv", settings)}


def as_activity(*amounts):
    return {"rows": "".join(BILL.format(each, f"E{n}") for n, each in enumerate(amounts))}


@pytest.mark.parametrize("given", [as_table, as_activity])
def test_a_correction_counts_within_a_positive_year_only(given):
    result, net = calculate(**given(900_000, -1_500)), calculate(**given(898_500))
    assert result.quantity() == 898_500
    assert result.emissions["co2e_t"].sum() == pytest.approx(net.emissions["co2e_t"].sum())
    assert (len(result.found("corrections")), net.found("corrections")) == (1, [])

    negative = calculate(**given(1_000, -1_500))
    assert "adds up to -500 kWh" in negative.found("negative_consumption")[0].message
    assert negative.emissions.is_empty()
    assert "row 2: the quantity -1500 is negative, and corrects no other" in refusal(**given(-1_500))


def test_a_total_cannot_be_negative():
    assert "row 3: the quantity -1500 is negative" in refusal(**as_table(1_000, -1_500, extra='role = "total"'))
