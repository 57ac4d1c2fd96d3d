import errno
import itertools
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from ingei.flows import InputError, open_run, renaming, run_inventory
from ingei.flows.store import integrity, publish
from ingei.flows.store import runs as store
from support import INGEI, cli, inventory

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


def flock(folder, sheep):
    return inventory(folder / str(sheep), f"76001,2020,livestock,sheep,{sheep},head", 'factors = ["ipcc-2006"]')


def sheep_in_latest(out):
    """As a user's own SQL would read it, after every file has been checked."""
    integrity.verify(out)
    count = pl.read_parquet(out / "latest" / "activity.parquet")["quantity"].item()
    assert count == open_run(out).table("activity")["quantity"].item()
    return count


def leftovers(out):
    return list(out.rglob(publish.PARTIAL + "*"))


def victim(folder, links, how):
    arguments = [flock(folder, 2), folder / "out", folder / "copies", links, how]
    command = [sys.executable, Path(__file__).with_name("victim.py"), *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=280)


@pytest.fixture
def no_links(monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("A required privilege is not held by the client")

    monkeypatch.setattr(Path, "symlink_to", refuse)


@posix
@pytest.mark.parametrize("links", ["yes", "no"])
def test_a_run_killed_at_any_point_leaves_a_whole_latest(tmp_path, links, request):
    if links == "no":
        request.getfixturevalue("no_links")
    run_inventory(flock(tmp_path, 1), tmp_path / "out")
    events, seen = victim(tmp_path, links, "copy").stdout.split(), set()
    states = [tmp_path / "copies" / str(point) for point in range(len(events))]
    for point, out in enumerate([*states, tmp_path / "out"]):
        if links == "no" and not (out / "latest").exists():  # between the two renames
            events[point] = "swap"
            integrity.verify(out)
        else:
            seen.add(sheep_in_latest(out))
        for name in store.run_names(out):
            integrity.verify(out, name)
        with publish.locked(out):  # as the next run does
            assert not leftovers(out)
            assert sheep_in_latest(out) in (1, 2)
    assert seen == {1, 2}
    assert len(events) > 10
    assert events.count("swap") == (links == "no")
    assert events.count("os.rename") >= 2


@posix
def test_a_killed_run_leaves_neither_its_lock_nor_its_files(tmp_path):
    assert victim(tmp_path, "yes", "kill").returncode == -signal.SIGKILL
    assert leftovers(out := tmp_path / "out")
    run_inventory(flock(tmp_path, 3), out)
    assert (sheep_in_latest(out), len(store.run_names(out)), leftovers(out)) == (3, 1, [])


@posix
@pytest.mark.parametrize("limit", [0, 3000])
def test_a_disk_that_takes_no_more_leaves_the_last_run(tmp_path, limit):
    import resource

    run_inventory(flock(tmp_path, 1), out := tmp_path / "out")
    done = cli(
        "run",
        flock(tmp_path, 2),
        "--out",
        out,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit,) * 2),
    )
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert "Earlier runs are as they were" in done.stderr
    assert (sheep_in_latest(out), len(store.run_names(out)), leftovers(out)) == (1, 1, [])
    run_inventory(flock(tmp_path, 2), out)  # past a cache entry that was cut short
    assert sheep_in_latest(out) == 2


@pytest.mark.parametrize("failing", ["copying", "swapping"])
def test_without_links_a_failed_copy_or_swap_leaves_the_old_latest(tmp_path, no_links, monkeypatch, failing):
    run_inventory(flock(tmp_path, 1), out := tmp_path / "out")
    rename = Path.rename
    monkeypatch.setattr(renaming, "PATIENCE_SECONDS", 0)

    def full(source, target, **options):
        Path(target).write_bytes(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    def open_in_excel(path, target):
        if path.name == "latest":
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(*((shutil, "copyfile", full) if failing == "copying" else (Path, "rename", open_in_excel)))
    with pytest.raises(InputError, match="No space left|Access is denied"):
        run_inventory(flock(tmp_path, 2), out)
    assert (sheep_in_latest(out), leftovers(out)) == (1, [])


def test_runs_at_once_take_turns(tmp_path):
    out = tmp_path / "out"
    with publish.locked(out):
        commands = [[INGEI, "run", flock(tmp_path, count), "--out", out] for count in (1, 2, 3)]
        processes = [
            subprocess.Popen(c, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) for c in commands
        ]
        assert all("Waiting for another run" in process.stderr.readline() for process in processes)
    assert [(process.communicate(timeout=120)[1], process.returncode) for process in processes] == [("", 0)] * 3
    stored = [integrity.verify(out, name) for name in store.run_names(out)]
    counts = [run.table("activity")["quantity"].item() for run in stored]
    assert (sorted(counts), sheep_in_latest(out)) == ([1, 2, 3], counts[-1])
    assert stored[2].manifest["previous_run"] == stored[1].path.name


@pytest.mark.parametrize("links", [True, False])
def test_an_old_run_is_restored_only_if_it_is_intact(tmp_path, links, request):
    if not links:
        request.getfixturevalue("no_links")
    first, second = (run_inventory(flock(tmp_path, count), tmp_path / "out") for count in (1, 2))
    integrity.restore(out := tmp_path / "out", first.path.name)
    assert sheep_in_latest(out) == 1
    shutil.copy(first.path / "emissions.parquet", second.path)
    with pytest.raises(InputError, match="emissions.parquet"):
        integrity.restore(out, second.path.name)
    assert sheep_in_latest(out) == 1
    assert run_inventory(flock(tmp_path, 3), out).manifest["previous_run"] == first.path.name


def test_verify_names_each_changed_missing_and_extra_file(tmp_path, no_links):
    run = run_inventory(folder := flock(tmp_path, 1), out := tmp_path / "out")
    integrity.verify(out, inventory=str(folder))
    (run.path / "memo.parquet").rename(run.path / "mine.parquet")
    (out / "latest" / "totals.parquet").write_bytes(b"")
    (folder / "activity.csv").write_text("changed")
    with pytest.raises(InputError) as caught:
        integrity.verify(out, inventory=str(folder))
    assert {Path(finding.source_file).name: finding.code for finding in caught.value.findings} == {
        "memo.parquet": "missing_file",
        "mine.parquet": "extra_file",
        "totals.parquet": "changed_file",
        "activity.csv": "changed_file",
    }


def test_a_damaged_run_does_not_stop_the_next(tmp_path):
    run = run_inventory(flock(tmp_path, 1), out := tmp_path / "out")
    (run.path / "totals.parquet").write_bytes(b"PAR1")
    assert run_inventory(flock(tmp_path, 2), out).manifest["previous_run"] is None
    assert "damaged" in cli("runs", "--out", out).stdout


@pytest.mark.parametrize("refusals", [2, None])
def test_a_refused_rename_loses_no_finished_run(tmp_path, monkeypatch, refusals):
    out, rename, tries = tmp_path / "out", Path.rename, itertools.count()

    def held_by_antivirus(path, target):
        if refusals is None or next(tries) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", held_by_antivirus)
        if refusals:
            run_inventory(flock(tmp_path, 1), out)
        else:
            patch.setattr(renaming, "PATIENCE_SECONDS", 0)
            with pytest.raises(InputError, match="holds the finished run"):
                run_inventory(flock(tmp_path, 1), out)
    with publish.locked(out):  # as the next run does
        (name,) = store.run_names(out)
    assert (integrity.verify(out, name).table("activity")["quantity"].item(), leftovers(out)) == (1, [])


@posix
@pytest.mark.parametrize(("out", "folder"), [("corrida:1", "corrida:1"), ("~/res", "home/res")])
def test_an_output_folder_is_only_a_path(tmp_path, monkeypatch, out, folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    run_inventory(flock(tmp_path, 1), out)
    assert (sheep_in_latest(tmp_path / folder), open_run(out).table("activity").height) == (1, 1)
