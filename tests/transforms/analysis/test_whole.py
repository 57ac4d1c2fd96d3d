"""The set of tables that a run has."""

from ingei.flows import run_inventory
from support import inventory


def test_an_inventory_with_no_emission_still_has_every_table(cali, tmp_path):
    run = run_inventory(inventory(tmp_path, "76001,2020,value_added,total,5,COP_1e9"), tmp_path / "out", draws=50)
    assert run.tables == cali.tables
    assert run.table("emissions").is_empty()
