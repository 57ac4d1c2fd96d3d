"""A fault of ours is put into the table that each stage gives. It must get no further than that stage's door."""

import logging
import re

import polars as pl
import pytest

from ingei.flows import InputError, cli, language, open_run, run_inventory
from ingei.flows.pipeline import comparisons, stages
from ingei.flows.runners.jobs import LOG
from ingei.schemas.findings import InternalError
from support import IPCC, inventory, workbook

ROWS = "76001,2020,livestock,sheep,1000,head\n76001,2020,reported_emission,co2,5,t,2.A.1"
# By stage: the function that makes its tables, the field or key of one, that table's name, and a quantity in it.
MADE_BY = {
    "read": (stages.joining, "tables", "readings", "readings", "quantity"),
    "harmonise": (stages.observations, "harmonise", "observations", "observations", "quantity"),
    "unit emissions": (stages.per_unit, "table", None, "unit_emissions", None),
    "merge": (stages.activity, "merge", "activity", "merged activity", "quantity"),
    "calculate": (stages.calculating, "of_model", "emissions", "emissions", "mass_t"),
    "analyse": (stages.whole, "analyse", "summary", "summary", "co2e_t"),
}
FAULTS = {
    "doubled row": (lambda rows, _: pl.concat([rows, rows.head(1)]), "unique"),
    "unknown code": (lambda rows, _: rows.with_columns(territory_code=pl.lit("banana")), "territory_code"),
    "null quantity": (
        lambda rows, name: rows.with_columns(pl.lit(None, rows.schema[name]).alias(name)),
        "not_nullable",
    ),
}


def spoil(monkeypatch, stage, fault):
    module, function, field, _, quantity = MADE_BY[stage]
    sound, change = getattr(module, function), FAULTS[fault][0]

    def faulty(*arguments):
        made = sound(*arguments)
        if field is None:
            return change(made, "unit")
        if isinstance(made, dict):
            return made | {field: change(made[field], quantity)}
        return made._replace(**{field: change(getattr(made, field), quantity)})

    monkeypatch.setattr(module, function, faulty)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("stage", MADE_BY)
def test_a_fault_is_stopped_at_the_door_of_its_stage(tmp_path, monkeypatch, stage, fault):
    spoil(monkeypatch, stage, fault)
    with pytest.raises(InternalError) as caught:
        run_inventory(inventory(tmp_path, ROWS, IPCC), tmp_path / "out")
    said = str(caught.value)
    assert f"in the stage {stage}: the table {MADE_BY[stage][3]} breaks" in said
    assert (FAULTS[fault][1] in said, "\n  position=1, " in said) == (True, True)
    assert not (tmp_path / "out").exists()


def test_a_fault_while_publishing_leaves_the_last_run(tmp_path, monkeypatch):
    first = run_inventory(inventory(tmp_path, ROWS, IPCC), tmp_path / "out")
    sound = comparisons.recalculation.against
    monkeypatch.setattr(comparisons.recalculation, "against", lambda *given: pl.concat([sound(*given)] * 2))
    with pytest.raises(InternalError, match="stage publish: the table recalculation"):
        run_inventory(inventory(tmp_path, ROWS.replace("1000", "2000"), IPCC), tmp_path / "out")
    assert ([*(tmp_path / "out" / "runs").iterdir()], open_run(tmp_path / "out")) == ([first.path], first)


def test_the_command_exits_with_1_and_says_so_in_spanish(tmp_path, monkeypatch, capsys):
    spoil(monkeypatch, "merge", "doubled row")
    arguments = ["run", inventory(tmp_path, ROWS, IPCC), "--out", tmp_path / "out", "--lang", "es"]
    monkeypatch.setattr("sys.argv", ["ingei", *map(str, arguments)])
    monkeypatch.setattr(cli.commands.startup, "tune", lambda: None)
    monkeypatch.setattr(cli.commands.terminal, "show_notices", lambda: None)
    with pytest.raises(SystemExit) as caught:
        cli.main()
    said = " ".join(capsys.readouterr().err.split())
    assert (caught.value.code, "Error interno en la etapa de combinación" in said) == (1, True)
    assert "source_file=activity.csv, source_row=2" in said


def test_bad_input_is_reported_before_a_fault_that_it_may_have_caused(tmp_path, monkeypatch):
    spoil(monkeypatch, "merge", "doubled row")
    with pytest.raises(InputError, match="population"):
        run_inventory(inventory(tmp_path, ROWS, IPCC + "[waste]\nestimate_from_population = true"), tmp_path / "out")


def test_each_stage_logs_its_rows_and_its_own_findings(tmp_path, caplog, monkeypatch):
    language.ask("en")
    monkeypatch.setattr(LOG, "handlers", [caplog.handler])
    monkeypatch.setattr(LOG, "propagate", False)
    with caplog.at_level(logging.INFO, LOG.name):
        run_inventory(inventory(tmp_path, ROWS + "\n76001,2019,livestock,sheep,1,head", IPCC), tmp_path / "out")
    logged = {re.match(r"Stage ([a-z ]+):", said)[1]: said for said in caplog.messages}
    assert list(logged) == [*MADE_BY, "publish"]
    assert "readings has 3 row(s)" in logged["read"]
    assert "merged activity has 2 row(s)" in logged["merge"]
    assert "activity.parquet has 2 row(s)" in logged["publish"]
    assert [stage for stage, said in logged.items() if "jump" in said] == ["merge"]


def test_what_an_inventory_says_twice_is_no_fault_of_ours(tmp_path):
    lines = [["line", "year", "published", "unit", "category", "substance"], ["Sheep", 2020, 5, "t", "3.A.1", "CH4"]]
    twice = """
[[accepted]]
id = "00000000"
reason = "Gone"
[[targets]]
year = 2021
reduction_pct = 10
[[projection.growth]]
pct_per_year = 1
"""
    settings = IPCC + '[projection]\nuntil = 2021\n[reconciliation]\npublished = "p.xlsx"\n' + twice * 2
    inventory(tmp_path, ROWS, settings, files={"p.xlsx": workbook(one=lines, other=lines)})
    run = run_inventory(tmp_path, tmp_path / "out")
    assert run.table("reconciliation").filter(line="Sheep")["outcome"].to_list() == ["reproduced"] * 2
    assert (run.table("targets").height, run.table("findings").filter(code="acceptance_lapsed").height) == (2, 1)


def test_doubled_totals_in_the_previous_run_are_its_damage_and_stop_no_new_one(tmp_path):
    first = run_inventory(inventory(tmp_path, ROWS, IPCC), tmp_path / "out")
    pl.concat([first.table("totals")] * 2).write_parquet(first.path / "totals.parquet")
    second = run_inventory(inventory(tmp_path, ROWS.replace("1000", "2000"), IPCC), tmp_path / "out")
    assert second.manifest["previous_run"] is None
