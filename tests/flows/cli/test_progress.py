import io

from ingei.flows.cli.progress import of_download, with_progress
from ingei.flows.runners.local import in_threads


def test_progress_shows_on_a_terminal_only(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (True, False):
        monkeypatch.setattr("sys.stderr", stream := io.StringIO())
        stream.isatty = lambda answer=is_terminal: answer
        with with_progress(in_threads) as runner:
            assert list(runner("department", {"a": int, "b": int})) == [0, 0]
        assert ("Departments" in stream.getvalue() and "2/2" in stream.getvalue()) == is_terminal


def test_a_download_has_its_bar_on_a_terminal_only(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (True, False):
        monkeypatch.setattr("sys.stderr", stream := io.StringIO())
        stream.isatty = lambda answer=is_terminal: answer
        with of_download("eva-crops") as advance:
            advance(500_000, 2_000_000)
        assert ("0.5/2.0 MB" in stream.getvalue()) == is_terminal
