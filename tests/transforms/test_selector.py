import polars as pl
import pytest

from ingei.transforms.selector import Selector

COLUMNS = ("territory_code", "activity", "item", "category", "technology", "site")
ROWS = pl.DataFrame(
    [
        ("05001", "livestock", "dairy_cattle", "3.A.2.a.i", None, None),
        ("76001", "livestock", "cattle", "3.A.2.a", None, None),
        ("76001", "fuel_combustion", "diesel_b10", "1.A.3.b.iii", None, "El Horno"),
        ("76520", "vehicle_fleet", "bus", "1.A.3.b.i", "diesel", None),
    ],
    dict.fromkeys(COLUMNS, pl.String),
    orient="row",
).with_row_index()


@pytest.mark.parametrize(
    ("conditions", "options", "expected"),
    [
        (None, {}, [0, 1, 2, 3]),
        ({"category": "1.A.3"}, {}, [2, 3]),
        ({"category": "1.A.3.b.i"}, {}, [3]),
        ({"territory_code": ["5"]}, {}, [0]),
        ({"territory_code": ["76"], "activity": "livestock|vehicle_fleet"}, {}, [1, 3]),
        ({"item": "cattle"}, {}, [0, 1]),
        ({"item": "cattle"}, {"items_nest": False}, [1]),
        ({"item": ["ACPM"]}, {}, []),
        ({"item": ["ACPM"]}, {"any_spelling": True}, [2]),
        ({"technology": ["Diésel"]}, {"any_spelling": True}, [3]),
        ({"site": "el horno"}, {}, []),
        ({"site": "el horno"}, {"any_spelling": True}, [2]),
    ],
)
def test_a_frame_and_its_rows_one_by_one_are_selected_alike(conditions, options, expected):
    selector = Selector.of(conditions, **options)
    assert selector.among(ROWS)["index"].to_list() == expected
    assert [row["index"] for row in ROWS.to_dicts() if selector.matches(row)] == expected
