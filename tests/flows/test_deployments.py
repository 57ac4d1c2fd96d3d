import os
import socket
import time

import pytest
from polars.testing import assert_frame_equal

from ingei.flows import api, open_run
from support import cli, inventory

pytestmark = pytest.mark.xdist_group("prefect")
STAGES = ["read", "harmonise", "unit emissions", "merge", "calculate", "analyse", "publish"]


def task_runs(server, out, count):
    """The tasks of the flow run that wrote to `out`. The server records them a moment after they end."""
    flows = server.post("/flow_runs/filter", json={}).json()
    flow = next(run for run in flows if run["parameters"].get("out") == str(out))
    for _ in range(360):
        tasks = server.post("/task_runs/filter", json={"flow_runs": {"id": {"any_": [flow["id"]]}}}).json()
        if len(tasks) >= count and all(task["state_type"] in ("COMPLETED", "FAILED") for task in tasks):
            break
        time.sleep(0.5)
    return flow, tasks


def test_the_flow_writes_the_same_tables_and_no_proxy_takes_its_server(prefect_server, cali, tmp_path):
    server, env = prefect_server
    with socket.socket() as proxy:  # ours, and it never answers
        proxy.bind(("127.0.0.1", 0))
        behind_proxy = {name: value for name, value in env.items() if not name.lower().endswith("_proxy")}
        behind_proxy["HTTP_PROXY"] = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        done = cli("run", "cali-2010", "--out", tmp_path, env=behind_proxy)
    assert done.returncode == 0, done.stderr
    stored = open_run(tmp_path)
    assert stored.tables == cali.tables
    for name in cali.tables:
        assert_frame_equal(stored.table(name), cali.table(name), check_exact=True)
    flow, tasks = task_runs(server, tmp_path, 14)
    assert flow["state_type"] == "COMPLETED"
    names = [task["name"] for task in sorted(tasks, key=lambda task: task["start_time"])]
    assert [name for name in names if name in STAGES] == STAGES
    assert {"source 1. activity.csv", "sector energy", "sector waste"} <= set(names)
    of_calculate = next(task["id"] for task in tasks if task["name"] == "calculate")
    logs = server.post("/logs/filter", json={"logs": {"task_run_id": {"any_": [of_calculate]}}}).json()
    assert any(f"emissions has {cali.table('emissions').height} row(s)" in log["message"] for log in logs)
    artifacts = server.post("/artifacts/filter", json={"artifacts": {"flow_run_id": {"any_": [flow["id"]]}}}).json()
    assert "3,889,4" in artifacts[0]["data"]


def test_bad_input_fails_the_flow_without_retries(prefect_server, tmp_path):
    server, env = prefect_server
    inventory(tmp_path, "76001,2020,livestock,sheep,many,head")
    done = cli("run", tmp_path, "--out", tmp_path / "out", env=env)
    assert done.returncode == 2
    assert "row 2" in done.stderr
    assert "Traceback" not in done.stderr
    flow, tasks = task_runs(server, tmp_path / "out", 2)
    assert flow["state_type"] == "FAILED"
    outcomes = {task["name"]: (task["state_type"], task["run_count"]) for task in tasks}
    assert outcomes == {"read": ("FAILED", 1), "source 1. activity.csv": ("COMPLETED", 1)}


def test_a_locked_file_is_tried_again(prefect_server, tmp_path, monkeypatch):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from ingei.flows import run_inventory
    from ingei.flows.intake import reading as intake
    from ingei.schemas.findings import UnavailableError

    calls, read_file = [], intake.read_file

    def locked_at_first(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise UnavailableError("is open in Excel")
        return read_file(*arguments)

    monkeypatch.setattr(intake, "read_file", locked_at_first)
    with temporary_settings({PREFECT_API_URL: prefect_server[1]["PREFECT_API_URL"]}):
        run = run_inventory(inventory(tmp_path, "76001,2020,livestock,sheep,1,head"), tmp_path / "out", prefect=True)
    assert len(calls) == 2
    assert run.table("activity").height == 1


def test_a_profile_counts_as_a_configured_api(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    assert not api.prefect_is_configured()
    (tmp_path / "profiles.toml").write_text('active = "a"\n[profiles.a]\nPREFECT_API_URL = "http://127.0.0.1:4200/api"')
    assert api.prefect_is_configured()


def test_telemetry_is_off_unless_the_user_chose(monkeypatch):
    monkeypatch.delenv("DO_NOT_TRACK")
    monkeypatch.setenv("PREFECT_SERVER_ANALYTICS_ENABLED", "0")
    api.silence_telemetry()
    assert (os.environ["DO_NOT_TRACK"], os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"]) == ("1", "0")
