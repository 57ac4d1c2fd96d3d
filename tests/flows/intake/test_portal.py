"""The portal's rules, as Socrata's manual gives them, on a server of our own."""

import gzip
import json
import re
from urllib.parse import parse_qsl, quote, urlsplit

import pytest
from serving import SHEEP, answer, server

from ingei.flows import InputError, run_inventory
from ingei.flows.intake import app_token, portal
from support import IPCC, inventory, source

API = "/resource/ab12-cd34.csv"
TOKEN = "s3cr3tT0ken"
ROWS = [(number, 2022 + number % 2) for number in range(6)]  # n, year


def asked(path):
    return dict(parse_qsl(urlsplit(path).query))


def fickle(path):
    """Pages of two rows. Rows that tie come in another order on every other page, as a database may give them."""
    if path.startswith("/api/views/"):
        return answer("\n".join(["n,year", *(f"{n},{year}" for n, year in ROWS), ""]).encode())
    given = asked(path)
    said = " ".join(f"{name}={value}" for name, value in given.items())
    offset = int(re.search(r"(?i)offset.(\d+)", said)[1])
    wanted = re.search(r"year\W+(\d{4})", said)
    rows = [row for row in ROWS if not wanted or row[1] == int(wanted[1])]
    ties = 1 if ":id" in said or offset % 4 else -1
    rows.sort(key=lambda row: (row[1], ties * row[0]))
    return answer("\n".join(["n,year", *(f"{n},{year}" for n, year in rows[offset : offset + 2]), ""]).encode())


def numbers(content):
    return [int(line.split(b",")[0]) for line in content.splitlines()[1:]]


def test_rows_that_tie_are_neither_lost_nor_doubled(web):
    web.route = fickle
    assert numbers(web.fetch(f"{API}?$query={quote('SELECT n, year ORDER BY year')}")) == [0, 2, 4, 1, 3, 5]


@pytest.mark.parametrize(
    ("query", "ordered"),
    [
        ("SELECT a order by a DESC LIMIT 5 OFFSET 2", "SELECT a ORDER BY a DESC, :id"),
        ("SELECT a ORDER BY :id DESC", "SELECT a ORDER BY :id DESC"),
        ("SELECT a WHERE b = 'order by x limit 3'", "SELECT a WHERE b = 'order by x limit 3' ORDER BY :id"),
        ("SELECT a, b, sum(c) GROUP BY a, b ORDER BY `b`", "SELECT a, b, sum(c) GROUP BY a, b ORDER BY `b`, a"),
        ("SELECT a GROUP BY f(a, 1) HAVING a > 1", "SELECT a GROUP BY f(a, 1) HAVING a > 1 ORDER BY f(a, 1)"),
        ("SELECT DISTINCT a, f(b) AS c ORDER BY a", "SELECT DISTINCT a, f(b) AS c ORDER BY a, c"),
        ("SELECT a, b ORDER BY b |> SELECT a", "SELECT a, b ORDER BY b |> SELECT a ORDER BY a"),
        ("SELECT sum(a) AS total", "SELECT sum(a) AS total ORDER BY total"),
    ],
)
def test_a_query_gets_an_order_with_no_ties(query, ordered):
    page = portal.data_set(f"http://127.0.0.1{API}?$query={quote(query)}").page(7)
    assert asked(page) == {"$query": f"{ordered} LIMIT 50000 OFFSET 7"}


def test_a_group_is_not_taken_for_a_longer_name():
    assert asked(portal.data_set(f"http://127.0.0.1{API}?$group=a&$order=area").page(0))["$order"] == "area,a"


@pytest.mark.parametrize(
    "path",
    [
        "/d/ab12-cd34?year=2023",
        "/Minas/Ventas/ab12-cd34/data?$where=year%3D2023&utm_source=correo",
        "/Minas/Ventas/ab12-cd34/explore/query/SELECT%20%60n%60%0AWHERE%20%60year%60%20%3D%202023/page/filter",
        "/api/v3/views/ab12-cd34/export.csv?query=SELECT%20n%20WHERE%20year%3D2023&accessType=DOWNLOAD",
        f"{API}?$query=SELECT%20n&year=2023",
    ],
)
def test_the_filters_of_an_address_are_kept(web, path):
    web.route = fickle
    assert numbers(web.fetch(path)) == [1, 3, 5]
    assert not any("utm_" in path or "accessType" in path for path in web.paths)


def test_a_page_with_no_filter_is_exported(web):
    web.route = fickle
    assert numbers(web.fetch("/d/ab12-cd34?utm_source=correo&no_mobile=true&$limit=2")) == [0, 1, 2, 3, 4, 5]
    assert len(web.paths) == 1


COMPLAINT = json.dumps({"error": True, "message": "No such column:\n anio"}).encode()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (answer(COMPLAINT, 400), 'answered 400: "No such column: anio"'),
        (answer(gzip.compress(COMPLAINT), 400, Content_Encoding="gzip"), 'answered 400: "No such column: anio"'),
        (answer(b"Unknown field anio", 400), 'answered 400: "Unknown field anio"'),
        (answer(b"<html><body>Bad</body></html>", 400), r"answered 400\.$"),
        (answer(b"[1, 2", 400, Content_Length=99), r"answered 400\.$"),
    ],
)
def test_a_refusal_gives_the_servers_reason(web, given, said):
    web.answers += [given]
    with pytest.raises(InputError, match=said):
        web.fetch(API)


def test_the_token_goes_to_the_api_and_into_no_stored_file(web, tmp_path, monkeypatch):
    monkeypatch.setenv("INGEI_APP_TOKEN", f" {TOKEN}\n")
    web.answers += [answer(), answer(SHEEP.partition(b"\n")[0] + b"\n")]
    run_inventory(inventory(tmp_path, None, IPCC, sources=source("activity", web.url + API)), tmp_path / "out")
    assert [headers["X-App-Token"] for headers in web.headers] == [TOKEN, TOKEN]
    assert [path for path in tmp_path.rglob("*") if path.is_file() and TOKEN.encode() in path.read_bytes()] == []


def test_the_token_follows_no_redirect_to_another_host_and_goes_with_no_plain_file(web, monkeypatch):
    monkeypatch.setenv("INGEI_APP_TOKEN", TOKEN)
    with server() as other:
        web.answers += [answer(b"", 302, Location=other.url + API), answer()]
        other.answers += [answer()]
        assert web.fetch("/d/ab12-cd34") == web.fetch("/file.csv") == SHEEP
    assert [headers["X-App-Token"] for headers in (*web.headers, *other.headers)] == [TOKEN, None, None]


@pytest.mark.parametrize(
    ("origin", "is_sent"),
    [
        ("https://www.datos.gov.co", True),
        ("https://datos.gov.co", True),
        ("http://www.datos.gov.co", False),
        ("https://datos.gov.co.example", False),
        ("https://ciudad.example", False),
    ],
)
def test_only_the_portal_may_have_the_token(origin, is_sent):
    """Nothing is fetched here."""
    assert app_token.is_for(origin + API, origin + "/d/ab12-cd34") == is_sent


def test_no_message_repeats_the_token(web, tmp_path, monkeypatch):
    def refusal(action):
        with pytest.raises(InputError) as caught:
            action()
        assert TOKEN not in repr(caught.value.findings)
        return str(caught.value)

    in_address = inventory(tmp_path, None, sources=source("activity", f"{web.url}{API}?%24%24app_token={TOKEN}"))
    assert "INGEI_APP_TOKEN" in refusal(lambda: run_inventory(in_address, tmp_path / "out"))
    monkeypatch.setenv("INGEI_APP_TOKEN", f"{TOKEN}\nñ")
    assert "INGEI_APP_TOKEN" in refusal(lambda: web.fetch(API))
    assert web.paths == []
    monkeypatch.setenv("INGEI_APP_TOKEN", TOKEN)
    web.answers += [answer(json.dumps({"message": f"Invalid app_token {TOKEN}"}).encode(), 403)]
    assert re.search("Invalid app_token.*Check the token in INGEI_APP_TOKEN", refusal(lambda: web.fetch(API)))


def test_a_throttled_user_is_told_of_the_token(web):
    web.route = lambda path: answer(b"", 429)
    for path, is_told in ((API, True), ("/file.csv", False)):
        with pytest.raises(InputError) as caught:
            web.fetch(path)
        assert ("INGEI_APP_TOKEN" in str(caught.value)) == is_told
