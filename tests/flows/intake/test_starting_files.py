"""`init --download`, against a server of our own."""

import tempfile
from contextlib import contextmanager

import pytest
from serving import answer, unframed
from starting import VALUE_ADDED, listed, national, people, put, settings
from typer.testing import CliRunner

from ingei.flows import InputError
from ingei.flows.cli import app
from ingei.flows.intake import starting_files
from support import inventory, source, workbook

PEOPLE, IDEAM = people(2023, 2024, 2025), national(2023, 2024)
ROWS = {"/gente/datos.csv": "dane-population", "/d/6rff-a5ep": "ideam-inventory", "/valor/": "dane-value-added"}
EXPORT = "/api/views/6rff-a5ep/rows.csv"
NAMES = ["dane-population-datos.csv", "dane-value-added-valor.xlsx", "ideam-inventory-6rff-a5ep.csv"]


@pytest.fixture
def site(web, tmp_path, monkeypatch):
    """`files` are what it serves, by path. `init` gives what the command prints."""
    value_added = workbook(Hoja=[line.split(",") for line in VALUE_ADDED.decode().splitlines()])
    hostile = {"Content_Disposition": 'attachment; filename="../inventory.toml"'}
    web.files = {"/gente/datos.csv": answer(PEOPLE, **hostile), EXPORT: answer(IDEAM), "/valor/": answer(value_added)}
    web.route = lambda path: web.files.get(path.partition("?")[0], answer(b"", 404))
    web.folder = tmp_path / "palmira"

    def offer(rows):
        lines = [f"{kind},{web.url}{path}" for path, kind in rows.items()]
        (tmp_path / "catalogue.csv").write_text("\n".join(["kind,url", *lines]))

    def init(*options, folder=web.folder):
        web.paths.clear()
        words = ["init", str(folder), *(options or ("--territory", "Palmira", "--download"))]
        return CliRunner().invoke(app, words, catch_exceptions=False).stdout

    web.offer, web.init = offer, init
    offer(ROWS)
    monkeypatch.setenv("INGEI_CATALOGUE", str(tmp_path / "catalogue.csv"))
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield web
    assert list(scratch.iterdir()) == []


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_starting_files_are_fetched_once_and_only_when_asked(site):
    printed = site.init()
    assert names(site.folder) == sorted([*NAMES, "form.xlsx", "inventory.toml"])
    written = settings(site.folder)
    assert (written["years"], written["title"], written["fill"]["allocate"]) == ([2024], "Palmira", True)
    assert ("The year is 2024" in printed, "cut could pass" in printed) == (True, False)
    assert (site.init().count("already there"), site.paths) == (3, [])
    site.init("--years", "2024", folder=site.folder.with_name("otra"))
    assert site.paths == []


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (answer(b"", 403), "answered 403"),
        (answer(IDEAM[:-20], Content_Length=len(IDEAM)), "connection failed"),
        (unframed(IDEAM[:-5]), "cut off"),
        (answer(b"<!doctype html><p>Hola"), "is a web page"),
        (answer(b"<div>En mantenimiento</div>"), "cannot be used"),
        (answer(b""), "cannot be used"),
        (unframed(workbook(Hoja=[[1]])[:-40]), "cannot be used"),
        (answer(national("mil")), "cannot be used: row 2"),
        (answer(people(2020)), "of the kind dane-population"),
    ],
)
def test_a_failure_leaves_no_file_and_the_others_are_still_fetched(site, given, cause):
    site.files[EXPORT] = site.files["/d/6rff-a5ep"] = given
    with pytest.raises(InputError, match=cause) as caught:
        site.init()
    assert f"browser: {site.url}/d/6rff-a5ep\n" in str(caught.value)
    assert f"in: {site.folder}\n" in str(caught.value)
    assert names(site.folder) == NAMES[:2]


def test_a_second_try_fetches_what_is_missing_and_ends_as_a_clean_first_one(site, tmp_path):
    site.init(folder=(clean := tmp_path / "clean" / "palmira"))
    good = site.files.pop(EXPORT)
    with pytest.raises(InputError, match="404"):
        site.init()
    site.files[EXPORT] = good
    site.init()
    assert site.paths == [f"{EXPORT}?accessType=DOWNLOAD"]
    assert (site.folder / "inventory.toml").read_bytes() == (clean / "inventory.toml").read_bytes()


def test_a_file_put_there_by_hand_counts_and_none_is_overwritten(site):
    put(site.folder, lo_del_ideam=IDEAM, **{"dane-population-datos": b"mis notas\n"})
    site.init()
    assert site.paths == ["/gente/datos.csv", "/valor/"]
    assert (site.folder / "dane-population-datos.csv").read_bytes() == b"mis notas\n"
    assert listed(site.folder, "dane-population") == ["dane-population-datos (2).csv"]


def test_a_source_that_the_inventory_takes_from_elsewhere_is_not_fetched(site, tmp_path):
    put(tmp_path, gente=PEOPLE)
    sources = source("dane-population", "../gente.csv") + source("ideam-inventory", f"{site.url}/d/6rff-a5ep")
    site.init("--download", folder=inventory(site.folder, sources=sources))
    assert site.paths == ["/valor/"]


@pytest.fixture
def two_series(site):
    site.offer({"/gente/datos.csv": "dane-population", "/antes/datos.csv": "dane-population"})
    site.files["/antes/datos.csv"] = answer(people(2016, 2017))
    return site


def test_each_row_of_one_kind_is_fetched_though_their_names_are_alike(two_series):
    good = two_series.files.pop("/gente/datos.csv")
    with pytest.raises(InputError, match="/gente/datos.csv"):
        two_series.init()
    two_series.files["/gente/datos.csv"] = good
    two_series.init()
    assert (two_series.paths, len(listed(two_series.folder, "dane-population"))) == (["/gente/datos.csv"], 2)


def test_a_file_by_hand_stands_for_one_row_of_its_kind(two_series):
    put(two_series.folder, mia=PEOPLE.replace(b",", b";"))
    good = two_series.files.pop("/antes/datos.csv")
    with pytest.raises(InputError, match="/antes/datos.csv"):  # hers is the other row's
        two_series.init()
    assert names(two_series.folder) == ["mia.csv"]
    two_series.files = {"/antes/datos.csv": good}
    assert "mia.csv is taken for it" in two_series.init()
    assert len(listed(two_series.folder, "dane-population")) == 2


def test_two_addresses_of_the_same_file_are_not_fetched_for_ever(two_series):
    two_series.files["/antes/datos.csv"] = answer(PEOPLE)
    two_series.init()
    two_series.init()
    assert two_series.paths == []


def test_progress_is_given_and_ctrl_c_leaves_nothing(site):
    seen = []

    @contextmanager
    def watch(kind):
        def interrupt(saved, expected):
            seen.append((kind, saved > 0, expected))
            raise KeyboardInterrupt

        yield interrupt

    with pytest.raises(KeyboardInterrupt):
        starting_files.fetch(site.folder, watch, print)
    assert (seen, names(site.folder)) == ([("dane-population", True, len(PEOPLE))], [])


def test_an_unproved_end_is_told_and_a_catalogues_limits_hold(site, tmp_path):
    site.files["/gente/datos.csv"] = unframed(PEOPLE)
    rows = f"kind,url,sha256,max_mb\nideam-inventory,{site.url}{EXPORT},{'0' * 64}\neva-crops,{site.url}/valor/,,0.001"
    assert "a cut could pass unseen" in site.init()
    (tmp_path / "catalogue.csv").write_text(rows)
    with pytest.raises(InputError, match="(?s)SHA-256.*larger than 0.001 MB"):
        site.init(folder=tmp_path / "otra")


@pytest.mark.parametrize(
    ("options", "said"),
    [(["--organisation"], "own figures"), (["--from", "cali-2010"], "no --download"), (["--years", "x"], "--years")],
)
def test_a_bad_option_is_refused_before_anything_is_fetched(site, options, said):
    with pytest.raises(InputError, match=said):
        site.init("--download", *options)
    assert (site.paths, site.folder.exists()) == ([], False)


def test_an_organisations_folder_gets_no_downloads(site):
    inventory(site.folder, "", 'kind = "organisation"')
    with pytest.raises(InputError, match="own figures"):
        site.init("--download")
    assert site.paths == []
