from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from ingei.transforms.tabular import cells
from ingei.transforms.tabular.cells import NUMBER


def test_each_cell_of_a_mixed_column_keeps_its_kind():
    rows = [["1.234", 1.234], [76001.0, True], [date(2020, 1, 15), 1e-7], ["", -0.0], [3, 1e20]]
    assert cells.from_values(rows).rows() == [
        (1, "1.234", f"{NUMBER}1.234"),
        (2, f"{NUMBER}76001", "True"),
        (3, "2020-01-15", f"{NUMBER}1e-07"),
        (4, "", f"{NUMBER}0"),
        (5, f"{NUMBER}3", f"{NUMBER}100000000000000000000"),
    ]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.floats(-1e6, 1e6), min_size=100, max_size=200))
def test_no_number_loses_a_digit(numbers):
    texts = cells.from_values([[number] for number in numbers])["c0"]
    assert [float(text.removeprefix(NUMBER)) for text in texts] == numbers
