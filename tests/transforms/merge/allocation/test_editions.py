"""Two editions of IDEAM's inventory. Off-road machines are transport in the first, and industry in the second."""

import pytest

from support import IPCC, calculate, refusal, source

HEADER = "AÑO,CLASIFICACION,CO2_eq,CH4_eq,N2O_eq,Total_Emisiones\n"
OLD = HEADER + "".join(
    f"{year},{name},{kt},0,0,{kt}\n" for year in (2017, 2021) for name, kt in (("1.A.4.b", 5), ("1.A.3.e.ii", 3))
)
NEW = HEADER + "".join(
    f"{year},{name},{kt},0,0,{kt}\n" for year in (2021, 2024) for name, kt in (("1.A.4.b", 6), ("1.A.2.g.vii", 4))
)
MUNICIPAL = "AÑO,Codigo_Municipio,CATEGORIA,CONTAMINANTE,Valor_CO2eq\n2021,88001,1.A.4.b,CO2,2\n"
PEOPLE = "DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Población\n" + "".join(f"88001,Uno,{y},Total,9\n" for y in range(2017, 2026))
SETTINGS = f'{IPCC}[fill]\nyears = true\nallocate = true\nlisted_area = true\n[[fill.proxies]]\ncategory = "1.A"\nuse = ["population"]\n'


def both(years, of_old="", newer=("ideam-inventory", NEW)):
    return {
        "settings": SETTINGS,
        "years": years,
        "files": {"old.csv": OLD, "new.csv": newer[1], "people.csv": PEOPLE},
        "sources": source("ideam-inventory", "old.csv", of_old)
        + source(newer[0], "new.csv")
        + source("dane-population", "people.csv"),
    }


@pytest.mark.parametrize("year", [2024, 2025])
def test_what_only_the_older_edition_has_is_not_carried_beside_the_newer(year):
    result = calculate(**both([year]))
    assert (result.mass("1.A", "CO2"), result.found("editions_spliced")) == (10_000, [])
    assert [found.source_file for found in result.found("unused_file")] == ["old.csv"]


@pytest.mark.parametrize(("year", "of_old"), [(2021, ""), (2019, "last_year = 2017")])
def test_a_year_never_takes_from_two_editions(year, of_old):
    assert f"edition of 1990-2021, and new.csv that of 1990-2024. Both would count in {year}" in refusal(
        **both([year], of_old)
    )


def test_a_series_of_two_editions_draws_a_warning():
    assert len(calculate(**both([2017, 2024])).found("editions_spliced")) == 1
    assert len(calculate(**both([2021], newer=("ideam-subnational", MUNICIPAL))).found("editions_spliced")) == 1


def test_an_edition_that_is_only_compared_with_has_lines_of_its_own():
    result = calculate(**both([2021], "second_estimate = true"))
    lines = result.tables["comparison"].filter(category="1.A.4.b").select("source_file", "reference_t", "allocated_t")
    assert (lines.rows(), result.found("editions_spliced")) == ([("new.csv", 6000, 6000), ("old.csv", 5000, 6000)], [])
