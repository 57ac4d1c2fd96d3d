"""Notation keys."""

from eyeball import ONE_FOR_ONE, processes

from support import calculate


def test_every_expected_category_has_a_value_or_a_key():
    keys = '[[notation]]\ncategory = "1.B"\nkey = "NO"\nreason = "No mines or wells."\n[[notation]]\ncategory = "2.A"\nkey = "NO"\nreason = "Wrong."'
    settings = ONE_FOR_ONE.replace('["ipcc-2006"]', '["colombia", "ipcc-2006"]') + keys
    tables = calculate(processes(2020, clinker=5) + "76001,2020,electricity,grid,5,kWh,1.A.4.b", settings).tables
    rows = tables["completeness"].filter(level="inventory")
    found = {code: rest for code, *rest in rows.select("category", "co2e_t", "notation_key").rows()}
    assert [found[code] for code in ("2.A", "1.B.1", "1.B.2", "1.A.4.b")] == [
        [5, None],
        [None, "NO"],
        [None, "NO"],
        [None, "NE"],
    ]
    assert (rows["co2e_t"].is_null() == rows["reason"].is_not_null()).all()
    assert tables["gpc"].filter(level="inventory", gpc_ref="I.7.1")["reason"].item() == "No mines or wells."
    messages = dict(tables["findings"].select("code", "message").rows())
    assert "2.A" in messages["key_with_value"]
    assert "1.A.4.b Residential" in messages["no_data"]
    assert "1.B.1" not in messages["no_data"]
