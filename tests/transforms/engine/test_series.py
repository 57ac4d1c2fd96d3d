import pytest
from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from support import calculate

ROWS = [
    ("76001,2020,fuel_combustion,diesel", 1200, "gal,1.A.3.b"),
    ("76001,2020,fuel_combustion,diesel", 300, "gal,1.A.2.e"),
    ("05001,2020,livestock,market_swine", 800, "head"),
    ("05001,2015,waste_disposal,mixed", 5000, "t,,managed_anaerobic"),
    ("05001,2018,waste_disposal,mixed", 7000, "t,,managed_anaerobic"),
    ("76001,2020,population,urban", 9000, "person"),
]


def emissions(rows):
    return calculate("\n".join(f"{head},{quantity},{tail}" for head, quantity, tail in rows)).emissions


@pytest.fixture(scope="module")
def plain():
    return emissions(ROWS)


@given(st.permutations(ROWS))
def test_row_order_changes_nothing(plain, rows):
    assert_frame_equal(emissions(rows), plain, check_exact=True)


@given(st.integers(0, len(ROWS) - 1), st.integers(0, 300))
def test_splitting_a_row_changes_nothing(plain, index, part):
    head, quantity, tail = ROWS[index]
    rows = [(head, part, tail), *ROWS[:index], *ROWS[index + 1 :], (head, quantity - part, tail)]
    assert_frame_equal(emissions(rows), plain, rel_tol=1e-12)
