import pytest
from starting import VALUE_ADDED, national, people, put, settings

from ingei.flows.intake import dating, scaffold
from ingei.flows.intake.discover import Found
from ingei.flows.intake.scaffold import Wanted

PEOPLE = ("dane-population", 2018, 2042)
VALUE = ("dane-value-added", 2011, 2022)
IDEAM = ("ideam-inventory", 1990, 2024)


@pytest.mark.parametrize(
    ("files", "year", "why"),
    [
        ([PEOPLE, VALUE, IDEAM], 2024, "the latest of IDEAM's inventory"),
        ([PEOPLE, IDEAM, ("ica-livestock", 2018, 2018), ("sui-gas", 2018, 2018)], 2024, "IDEAM"),
        ([PEOPLE, IDEAM, ("ica-livestock", 2025, 2025)], 2024, "IDEAM"),
        ([("dane-population", 2005, 2020), IDEAM], 2020, "both population and"),
        ([PEOPLE, ("sui-gas", 2018, 2018), ("eva-crops", 2018, 2023)], 2023, "emissions data (eva-crops)"),
        ([("sui-gas", 2018, 2018), ("xm-plants", 2025, 2025)], 2018, "emissions data"),
        ([PEOPLE, VALUE, ("xm-plants", 2024, 2024)], 2024, "(xm-plants)"),
        ([PEOPLE, ("gfw-forest", 2001, 2023)], 2023, "(gfw-forest)"),
        ([("sicom-fuel", 2024, 2026)], 2025, "emissions data"),
        ([("sicom-fuel", 2026, 2026)], 2026, "emissions data"),
        ([PEOPLE, VALUE], 2025, "no file has emissions data"),
        ([("dane-population", 1985, 2017)], 2017, "no file has emissions data"),
        ([], 2025, "last year"),
    ],
)
def test_the_year_is_the_latest_with_emissions_data(monkeypatch, files, year, why):
    monkeypatch.setattr(dating, "last_ended", lambda: 2025)
    choice = dating.choose([Found(kind, kind, set(range(first, last + 1))) for kind, first, last in files])
    assert (choice.year, why in choice.why.en) == (year, True)


def test_the_choice_is_told_unless_it_was_the_users(tmp_path):
    for name, asked, year, told in (("a", [], 2024, ["init_year_chosen"]), ("b", ["2023"], 2023, [])):
        folder = put(tmp_path / name, gente=people(2023, 2024, 2025), valor=VALUE_ADDED, ideam=national(2023, 2024))
        notes = scaffold.start(folder, Wanted(years=asked)).notes
        assert (settings(folder)["years"], [note.key for note in notes]) == ([year], told)
