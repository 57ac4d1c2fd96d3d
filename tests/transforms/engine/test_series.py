"""Properties of random inventories. Each is seeded, so a failure can be repeated."""

import random

import pytest
from polars.testing import assert_frame_equal

from support import HEADER, calculate

TERRITORIES = ["05001", "76001", "76520", "76890"]
YEARS = (2019, 2020)
KINDS = [
    ("fuel_combustion,diesel", "gal,1.A.3.b,,,"),
    ("fuel_combustion,diesel", "gal,1.A.2.e,,,"),
    ("fuel_combustion,natural_gas", "m3,1.A.4.b,,,"),
    ("electricity,grid", "kWh,1.A.4.b,,,"),
    ("livestock,market_swine", "head,,,,"),
    ("livestock,dairy_cattle", "head,,,,"),
    ("synthetic_fertiliser,urea", "kg,,,,"),
    ("population,urban", "person,,,,"),
    ("waste_disposal,mixed", "t,,unmanaged_shallow,,"),
]
LANDFILL = "t,,managed_anaerobic,Regional,76890"
SEEDS = range(2)


def random_rows(seed):
    """Some of every kind in each territory, and a landfill that they share and that meters its gas."""
    draw = random.Random(seed)
    rows = [(f"76890,{year},methane_recovery,landfill", 2, LANDFILL) for year in YEARS]
    for territory in TERRITORIES:
        for year in YEARS:
            rows += [
                (f"{territory},{year},{head}", draw.randint(10, 9000), tail) for head, tail in draw.sample(KINDS, 5)
            ]
        rows += [
            (f"{territory},{year},waste_disposal,mixed", draw.randint(2000, 9000), LANDFILL) for year in (2015, *YEARS)
        ]
    return rows


def emissions(rows, settings=""):
    text = "\n".join(f"{head},{quantity},{tail}" for head, quantity, tail in rows)
    return calculate(text, settings, header=f"{HEADER},site_territory_code", years=YEARS).emissions


@pytest.fixture(scope="module", params=SEEDS)
def case(request):
    rows = random_rows(request.param)
    return random.Random(request.param), rows, emissions(rows)


def test_row_order_changes_nothing(case):
    draw, rows, plain = case
    assert_frame_equal(emissions(draw.sample(rows, len(rows))), plain, check_exact=True)


def test_splitting_rows_in_two_changes_nothing(case):
    draw, rows, plain = case
    parts = [draw.randint(0, quantity) for _, quantity, _ in rows]
    firsts = [(head, part, tail) for (head, _, tail), part in zip(rows, parts, strict=True)]
    rests = [(head, quantity - part, tail) for (head, quantity, tail), part in zip(rows, parts, strict=True)]
    assert_frame_equal(emissions(firsts + rests), plain, rel_tol=1e-12)


def test_a_territory_has_the_same_figures_alone_as_among_others(case):
    draw, rows, plain = case
    territory = draw.choice(TERRITORIES)
    alone = emissions(rows, f'territories = ["{territory}"]')
    numbering = ("series_id", "formula_id", "described_id")
    among = plain.filter(territory_code=territory)
    assert_frame_equal(alone.drop(numbering), among.drop(numbering), rel_tol=1e-12)
