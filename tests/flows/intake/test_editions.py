from starting import listed, national, put, settings

from ingei.flows.intake import scaffold
from ingei.flows.intake.scaffold import Wanted
from support import inventory, source

KIND = "ideam-inventory"
OLD, NEW = national(2019, 2020, 2021), national(2021, 2024)


def again(folder):
    return [note.key for note in scaffold.start(folder, Wanted()).notes]


def test_of_two_editions_the_one_that_ends_latest_is_listed(tmp_path):
    scaffold.start(put(tmp_path, a=OLD, b=NEW, c=national(2024)), Wanted())
    assert (listed(tmp_path, KIND), settings(tmp_path)["years"]) == (["b.csv"], [2024])
    text = (tmp_path / "inventory.toml").read_text("utf-8")
    assert "a.csv is an older edition than b.csv, which ends in 2024" in text
    assert "c.csv ends in 2024, as does b.csv" in text
    assert scaffold.start(tmp_path, Wanted()).written == []


def test_a_newer_edition_takes_the_place_of_the_listed_one(tmp_path):
    elsewhere = put(tmp_path / "datos", viejo=OLD) / "viejo.csv"
    folder = inventory(tmp_path / "i", sources=source(KIND, elsewhere.as_posix(), 'gwp = "AR5" # Ana'), years=[2021])
    assert again(put(folder, nuevo=NEW)) == ["init_edition_replaced", "init_other_year"]
    assert (listed(folder, KIND), settings(folder)["years"]) == (["nuevo.csv"], [2021])
    assert '\n# gwp = "AR5" # Ana\n' in (folder / "inventory.toml").read_text("utf-8")
    assert scaffold.start(folder, Wanted()).written == []


def test_a_listed_edition_that_is_gone_is_replaced_and_a_new_year_is_offered(tmp_path):
    inventory(tmp_path, sources=source(KIND, "borrado.csv"), years=[2021])
    notes = scaffold.start(put(tmp_path, nuevo=NEW), Wanted()).notes
    assert (listed(tmp_path, KIND), notes[-1].en.endswith("--years 2024")) == (["nuevo.csv"], True)


def test_a_listed_edition_stays_beside_an_older_one_or_if_it_is_a_url(tmp_path):
    for name, path, extra in (("a", "nuevo.csv", "last_year = 2021"), ("b", "http://127.0.0.1/ideam.csv", "")):
        folder = inventory(tmp_path / name, sources=source(KIND, path, extra), files={"nuevo.csv": NEW})
        assert again(put(folder, viejo=national(2020, 2022))) == []
        assert listed(folder, KIND) == [path]
