from types import SimpleNamespace

import pytest
from serving import server

from ingei.flows.intake import download, transfer
from ingei.schemas.findings import Findings
from ingei.schemas.source import Source


@pytest.fixture
def web(monkeypatch, tmp_path):
    """A server, and a way to fetch from it. Waits are recorded and skipped."""
    with server() as state:

        def fetch(path="/file.csv", **settings):
            given = Source(kind="activity", path=state.url + path, **settings)
            return download.fetch(given, tmp_path, state.findings).read_bytes()

        state.fetch, state.waits, state.findings = fetch, [], Findings()
        state.clock = SimpleNamespace(sleep=state.waits.append, monotonic=lambda: 0)
        monkeypatch.setattr(transfer, "time", state.clock)
        monkeypatch.delenv("INGEI_APP_TOKEN", raising=False)
        yield state
