import pytest
from reading_support import read

from support import calculate, source

YEARLY, DAILY = "TONELADAS ANUALES TOTALES", "PROMEDIO T/DIA"


def table(header, *tonnes):
    return "\n".join([f"COD DANE ATENDIDO,{header}", *(f"{76001 + n},{each}" for n, each in enumerate(tonnes))])


def doubts(header, *tonnes, urban=100_000, years=(2020,)):
    """Towns of 100,000 people in 2020."""
    people = [
        f"{76001 + n},2020,population,{area},{count},person"
        for n in range(len(tonnes))
        for area, count in (("urban", urban), ("rural", 100_000 - urban))
    ]
    sources = source("sui-landfill", "w.csv", "year = 2020")
    result = calculate("\n".join(people), years=years, files={"w.csv": table(header, *tonnes)}, sources=sources)
    return [*result.found("waste_period"), *result.found("implausible")]


def test_a_city_with_the_waste_of_a_village():
    (found,) = doubts(YEARLY, 25_000, 3_000)
    assert found.territory_code == "76002"
    assert "0.03 t for each of its 100,000 urban people" in found.message
    assert not doubts(YEARLY, 25_000, 3_000, urban=8_000)


def test_waste_of_an_earlier_year_is_checked_too():
    assert [found.territory_code for found in doubts(YEARLY, 25_000, 3_000, years=[2021])] == ["76002"]


@pytest.mark.parametrize(("header", "tonnes", "says"), [(YEARLY, 70, "size of a day's"), (DAILY, 25_000, "too many")])
def test_the_wrong_period_is_one_warning_for_the_file(header, tonnes, says):
    (found,) = doubts(header, tonnes, tonnes + 1)
    assert says in found.message


def test_a_long_list_shows_the_wrong_period_with_no_population():
    def warnings(header, tonnes):
        return read("sui-landfill", table(header, *range(tonnes, tonnes + 20))).warnings

    assert (warnings(YEARLY, 3), warnings(DAILY, 25_000)) == (["waste_period"], ["waste_period"])
    assert (warnings(DAILY, 3), warnings(YEARLY, 25_000)) == ([], [])
