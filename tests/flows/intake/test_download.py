"""Downloads, against a server of our own on loopback."""

import gzip
import hashlib
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from serving import SHEEP, SILENCE, answer, unframed

from ingei.flows import InputError, run_inventory
from ingei.flows.intake import transfer
from ingei.flows.store import integrity
from support import IPCC, inventory, source

ROWS = [f'{number},"two\nlines"\n' for number in range(2345)]
DATA_SET = ("n,text\n" + "".join(ROWS)).encode()


def portal(path, most=1000):
    """The portal as its manual describes it, but with pages no longer than `most`."""
    address = urlsplit(path)
    given = dict(parse_qsl(address.query))
    if address.path == "/api/views/ab12-cd34/rows.csv":
        return answer(DATA_SET)
    if address.path != "/resource/ab12-cd34.csv":
        return answer(b"<!DOCTYPE html><html></html>")
    offset = int(re.search(r"OFFSET (\d+)$", given["$query"])[1] if "$query" in given else given.get("$offset", 0))
    return answer(("n,text\n" + "".join(ROWS[offset : offset + most])).encode())


def test_a_url_is_tried_again_and_kept_with_its_checksum(tmp_path, web):
    url, out = web.url + "/..%2Fsheep-{year}.csv?v=1", tmp_path / "out"
    web.answers += [answer(status=503), answer(SHEEP[:-4], Content_Length=len(SHEEP)), answer()]
    run = run_inventory(inventory(tmp_path, None, IPCC, sources=source("activity", url)), out)
    entry = run.manifest["inputs"][1]
    assert (entry["path"], entry["sha256"]) == (url.format(year=2020), hashlib.sha256(SHEEP).hexdigest())
    assert (out / entry["kept"]).read_bytes() == SHEEP
    assert (out / entry["kept"]).resolve().parent == out / "downloads" / entry["sha256"]
    assert (run.table("activity")["quantity"].item(), web.waits) == (10, [1, 4])
    integrity.verify(out, inventory=str(tmp_path))


def test_another_checksum_is_refused_and_nothing_is_stored(tmp_path, web):
    web.answers += [answer()]
    sources = source("activity", web.url + "/a.csv", f'sha256 = "{"0" * 64}"')
    with pytest.raises(InputError, match="SHA-256"):
        run_inventory(inventory(tmp_path, None, sources=sources), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_password_in_a_url_is_refused_and_not_repeated(tmp_path, web):
    url = web.url.replace("//", "//me:secret@")
    with pytest.raises(InputError, match="password") as caught:
        run_inventory(inventory(tmp_path, None, sources=source("activity", url)), tmp_path / "out")
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    ("answers", "settings", "said"),
    [
        ([answer(status=404)], {}, "answered 404"),
        ([answer(status=500)] * 3, {}, "answered 500"),
        ([answer(status=202)] * 8, {}, "answered 202"),
        ([answer(status=429, Retry_After=3600)], {}, "again in 3600 s"),
        ([SILENCE] * 3, {"timeout_s": 0.05}, "stopped answering"),
        ([answer()], {"max_mb": 0.00001}, "is larger than"),
        ([unframed(gzip.compress(SHEEP * 20_000), Content_Encoding="gzip")], {"max_mb": 1}, "larger than 1 MB"),
        ([unframed(gzip.compress(SHEEP)[:-9], Content_Encoding="gzip")] * 3, {}, "cut off before its end"),
        ([unframed(SHEEP[:-7])] * 3, {}, "ends within a row"),
        ([answer(b"\n<!doctype html><title>Datos</title>")], {}, "is a web page"),
    ],
)
def test_a_url_that_fails_is_named(web, answers, settings, said):
    web.answers += answers
    with pytest.raises(InputError, match=said) as caught:
        web.fetch(**settings)
    assert web.url in str(caught.value)
    assert len(web.waits) == len(answers) - 1


def test_a_transfer_that_drags_on_is_stopped(web):
    web.answers += [answer()] * 3
    web.clock.monotonic = iter(range(0, 10_000, 601)).__next__
    with pytest.raises(InputError, match="not finished after 600 s"):
        web.fetch()


def test_the_server_is_given_the_time_that_it_asks_for(web):
    web.answers += [answer(b"wait", 202), answer(status=429, Retry_After=10), answer(b"wait", 202), answer()]
    assert (web.fetch(), web.waits) == (SHEEP, [4, 10, 4])


def test_only_a_file_whose_end_is_unproved_draws_a_warning(web):
    web.answers += [answer(), unframed(gzip.compress(SHEEP), Content_Encoding="gzip"), unframed(SHEEP), unframed(SHEEP)]
    assert web.fetch() == web.fetch() == web.fetch(sha256=hashlib.sha256(SHEEP).hexdigest()) == SHEEP
    assert web.findings == []
    assert web.fetch() == SHEEP
    assert [finding.code for finding in web.findings] == ["download_unconfirmed"]


def test_every_address_of_a_data_set_gives_all_its_rows(web):
    web.route = portal
    for path in (
        "/resource/ab12-cd34.csv",
        "/resource/ab12-cd34.json?$limit=5",
        "/resource/ab12-cd34.csv?$query=SELECT%20n,text%20LIMIT%201000",
        "/api/v3/views/ab12-cd34/query.json",
        "/d/ab12-cd34",
        "/Agricultura/Evaluaciones-Agropecuarias/ab12-cd34/about_data",
    ):
        assert web.fetch(path) == DATA_SET, path


def test_pages_keep_the_filter_and_have_an_order(web):
    web.route = portal
    web.fetch("/resource/ab12-cd34.csv?$where=a_o%3D2023")
    asked = [dict(parse_qsl(urlsplit(path).query)) for path in web.paths]
    assert [each["$offset"] for each in asked] == ["0", "1000", "2000", "2345"]
    assert {(each["$where"], each["$order"]) for each in asked} == {("a_o=2023", ":id")}


def test_a_first_page_is_never_taken_for_the_whole(web):
    web.route = lambda path: portal("/resource/ab12-cd34.csv")
    with pytest.raises(InputError, match="the same 1,000 rows"):
        web.fetch("/resource/ab12-cd34.csv")


def test_an_address_that_only_looks_like_the_portal_is_fetched_as_it_is(web):
    web.route = lambda path: answer() if path == "/datos/censo/2018-2019" else answer(status=404)
    assert web.fetch("/datos/censo/2018-2019") == SHEEP


def test_this_computer_is_reached_without_the_proxy(web, monkeypatch):
    for name in ("NO_PROXY", "no_proxy", "http_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HTTP_PROXY", web.url)
    web.answers += [answer()]
    web.fetch()
    assert web.paths == ["/file.csv"]  # a proxy would be asked for the whole URL


def test_a_proxy_that_cannot_be_used_is_explained(web, monkeypatch):
    monkeypatch.setattr(transfer, "is_loopback", lambda url: False)
    monkeypatch.delenv("all_proxy", raising=False)
    monkeypatch.setenv("ALL_PROXY", web.url.replace("http://", "socks4://me:secret@"))
    with pytest.raises(InputError, match="ALL_PROXY cannot be used") as caught:
        web.fetch()
    assert ("secret" in str(caught.value), web.paths) == (False, [])
