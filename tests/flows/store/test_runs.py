import json
import shutil

import pytest
from typer.testing import CliRunner

from ingei.flows import InputError, cli, run_inventory
from support import IPCC, inventory

SHEEP = "76001,2020,livestock,sheep,1000,head"


def in_manifest(change):
    def damage(folder):
        manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        (folder / "manifest.json").write_text(json.dumps(change(manifest)))

    return damage


def in_settings(**changed):
    return in_manifest(lambda manifest: manifest | {"settings": manifest["settings"] | changed})


DAMAGES = {
    **{
        f"null {part}": in_manifest(lambda given, part=part: given | {part: None})
        for part in ("settings", "outputs", "inputs", "format_version", "product_version")
    },
    "empty settings": in_manifest(lambda manifest: manifest | {"settings": {}}),
    "no years": in_settings(years=[]),
    "years as text": in_settings(years=["2020"]),
    "a number for a name": in_settings(name=5),
    "a list": in_manifest(lambda manifest: []),
    "deep nesting": lambda folder: (folder / "manifest.json").write_text("[" * 100_000),
    "no manifest": lambda folder: (folder / "manifest.json").unlink(),
    "a table cut short": lambda folder: (folder / "totals.parquet").write_bytes(b"PAR1"),
    "another table": lambda folder: shutil.copy(folder / "steps.parquet", folder / "totals.parquet"),
}


@pytest.fixture(scope="module")
def two_runs(tmp_path_factory):
    folder = inventory(tmp_path_factory.mktemp("runs"), SHEEP, IPCC)
    return folder, [run_inventory(folder, folder / "out").path.name for _ in range(2)]


def damaged(two_runs, damage, out):
    """The later of the two, which is `latest`."""
    folder, names = two_runs
    shutil.copytree(folder / "out", out, symlinks=True)
    DAMAGES[damage](out / "runs" / names[1])
    return names


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_run_is_reported_and_hides_no_other(two_runs, tmp_path, damage):
    sound, broken = damaged(two_runs, damage, tmp_path / "out")
    done = CliRunner().invoke(
        cli.app, ["runs", "--out", str(tmp_path / "out")], catch_exceptions=False, env={"COLUMNS": "200"}
    )
    lines = {name: line for name in (sound, broken) for line in done.stdout.splitlines() if name in line}
    assert ("damaged" in lines[broken], "damaged" in lines[sound], "AR5" in lines[sound]) == (True, False, True)
    assert isinstance(CliRunner().invoke(cli.app, ["verify", "--out", str(tmp_path / "out")]).exception, InputError)


def test_null_settings_stop_no_new_run_and_other_commands_name_the_manifest(two_runs, tmp_path):
    sound, _ = damaged(two_runs, "null settings", out := tmp_path / "out")
    for command in (["report"], ["diff"], ["explain", "76001", "2020", "3"], ["scenarios"], ["query", "SELECT 1"]):
        error = CliRunner().invoke(cli.app, [*command, "--out", str(out)]).exception
        assert (type(error), "manifest.json: is missing or damaged (settings)" in str(error)) == (InputError, True)
    assert run_inventory(two_runs[0], out).manifest["previous_run"] == sound
