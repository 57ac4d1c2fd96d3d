"""What a release stored must open in every later one. Never regenerate `stored/`: add a folder for a new format."""

import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ingei.flows import InputError, cli, open_run, run_inventory
from ingei.flows.store import runs as store
from ingei.flows.store import upgrade
from ingei.schemas import inventory as inventories
from ingei.schemas.tables import STORED as MODELS
from ingei.transforms.analysis.comparing import difference

STORED = Path(__file__).parent / "stored"
COMMANDS = {
    "runs": ([], "format-"),
    "verify": (["--inputs", "inventory"], "is intact"),
    "query": (["SELECT mass_t FROM emissions WHERE year = 2020 AND category LIKE '3.A.1%'", "--csv"], "\n6.0\n"),
    "explain": (["76890", "2020", "3.A.1"], "168.000"),  # 1,000 sheep × 6 kg × 28
    "report": ([], "report.html"),
    "diff": (["latest", "latest"], "No emission has changed"),
    "restore": (["2026"], "is now run 2026"),
    "run": (["inventory"], "Recalculation against run 2026"),
    "reconcile": (["inventory"], "1 reproduced"),
}
WITHOUT_A_RUN = {"accept", "check", "init", "factors", "schedule"}
OF_A_PROJECTION = "scenarios"


@pytest.fixture(params=[f"format-{n}" for n in range(1, store.FORMAT_VERSION + 1)])
def copy(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED / request.param, tmp_path / "copy"))
    return request.param


def test_no_command_is_left_out():
    assert {command.callback.__name__ for command in cli.app.registered_commands} == {
        *COMMANDS,
        *WITHOUT_A_RUN,
        OF_A_PROJECTION,
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_opens_the_stored_run(copy, command):
    arguments, expected = COMMANDS[command]
    done = CliRunner().invoke(cli.app, [command, *arguments, "--out", "results"], catch_exceptions=False)
    assert (done.exit_code, expected in done.stdout) == (0, True), done.stdout


def test_scenarios_opens_the_stored_run_or_says_that_it_has_no_projection(copy):
    done = CliRunner().invoke(cli.app, [OF_A_PROJECTION, "--out", "results"])
    if copy == "format-1":
        assert (type(done.exception), "has no projection" in str(done.exception)) == (InputError, True)
    else:
        assert (done.exit_code, "Fewer sheep" in done.stdout) == (0, True)


def test_the_stored_inventory_still_gives_every_table_and_column(copy):
    assert "0 error(s)" in CliRunner().invoke(cli.app, ["check", "inventory"]).stdout
    old, new = open_run("results"), run_inventory("inventory", "results")
    for name in old.tables:
        assert old.table(name).height == old.manifest["outputs"][f"{name}.parquet"]["rows"]
        assert old.table(name).schema.items() <= new.table(name).schema.items()
    assert not difference.between(old, new)["activity_t"].abs().sum()
    assert inventories.Inventory.model_validate(old.manifest["settings"]).name == copy


def test_a_run_of_a_later_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "manifest.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="Upgrade"):
        open_run(tmp_path).table("emissions")


def test_an_upgraded_run_has_todays_tables_and_the_same_tonnes(copy):
    stored = open_run("results")
    upgraded = upgrade.to_current(stored)
    for name in {*stored.tables, "summary", "left_out", "comparison"}:
        assert upgraded.table(name).schema == MODELS[name].stored_types()
    assert upgraded.table("emissions")["co2e_t"].to_list() == stored.table("emissions")["co2e_t"].to_list()
    assert set(upgraded.table("emissions")["basis"]) <= {"local", "modelled", "allocated", "reported"}
    whole = upgraded.table("summary").filter(level="inventory", year=2020)["co2e_t"].item()
    assert whole == pytest.approx(stored.table("emissions").filter(year=2020)["co2e_t"].sum())


def test_format_1_gives_no_trend_or_rank_since_they_were_not_like_for_like():
    stored = open_run(STORED / "format-1" / "results")
    upgraded = upgrade.to_current(stored)
    assert (stored.table("trend").height > 0, upgraded.table("trend").height) == (True, 0)
    assert (stored.table("indicators")["rank"].count() > 0, upgraded.table("indicators")["rank"].count()) == (True, 0)
    assert set(upgraded.table("key_categories")["assessment"]) == {"level"}
