"""Nothing is fetched here."""

import pytest

from ingei.flows import InputError
from ingei.flows.intake import catalogue, download_names, portal
from ingei.schemas.source import Source

URL = "http://127.0.0.1/a.csv"


@pytest.fixture
def load(tmp_path, monkeypatch):
    def of(text, encoding="utf-8"):
        (tmp_path / "mio.csv").write_bytes(text.encode(encoding))
        return catalogue.load()

    monkeypatch.setenv("INGEI_CATALOGUE", str(tmp_path / "mio.csv"))
    return of


def test_the_bundled_catalogue_has_the_three_starting_files(monkeypatch):
    monkeypatch.delenv("INGEI_CATALOGUE", raising=False)
    sources = catalogue.load()
    assert [source.kind for source in sources] == ["dane-population", "dane-value-added", "ideam-inventory"]
    assert portal.data_set(sources[-1].path).identifier == "6rff-a5ep"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"kind,url\neva-crops,{URL}\neva-crops,{URL}", "utf-8"),
        (f"Nota;URL; Kind ;max_mb\r\naño, mes;{URL} ;EVA-crops;\r\n;;;\r\n", "cp1252"),
        (f"sep=;\r\nkind;url;;\r\neva-crops;{URL}\r\n", "utf-8-sig"),
        (f"kind\turl\r\neva-crops\t{URL}\r\n", "utf-16"),
    ],
)
def test_a_catalogue_may_be_saved_by_excel(load, text, encoding):
    assert load(text, encoding) == [Source(kind="eva-crops", path=URL)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"kind,address\neva-crops,{URL}", ", row 1: .*`kind` and `url`"),
        ("", ", row 1: .*`kind` and `url`"),
        ("kind,url\n", ": .*no rows"),
        (f"kind,url\n\neva-crop,{URL}", ", row 3: .*Did you mean 'eva-crops'"),
        ("kind,url\neva-crops\neva-crops,file:///a.csv", ", row 2: url: must.*\n.*row 3: url: must"),
        ("kind,url\neva-crops,http://[::1/a", ", row 2: url: must"),
        (f"kind,url\neva-crops,{URL}?$select=a,b", ", row 2: has more cells"),
        (f"kind,url,max_mb\neva-crops,{URL},mucho", ", row 2: max_mb"),
        ("kind,url\neva-crops,http://me:secret@127.0.0.1/a", ", row 2: .*password"),
        (f"kind,url\neva-crops,{URL}?$$app_token=secret", ", row 2: .*INGEI_APP_TOKEN"),
    ],
)
def test_a_bad_catalogue_is_refused_with_its_row(load, text, said):
    with pytest.raises(InputError, match=f"mio.csv{said}") as caught:
        load(text)
    assert "secret" not in str(caught.value)


def test_a_catalogue_that_is_not_there_is_named(load):
    with pytest.raises(InputError, match="mio.csv: .*INGEI_CATALOGUE"):
        catalogue.load()


def test_any_address_gives_a_plain_name():
    paths = ("/..%2F..%5Ccon.csv", "/", "/d/ab12-cd34", "/bajar.php?id=1", "/" + "ñx" * 200)
    stems = download_names.stems([Source(kind="eva-crops", path=f"http://127.0.0.1{path}") for path in paths])
    assert stems[:4] == ["eva-crops-con", "eva-crops", "eva-crops-ab12-cd34", "eva-crops-bajar"]
    assert stems[4] == "eva-crops" + "-x" * 30
