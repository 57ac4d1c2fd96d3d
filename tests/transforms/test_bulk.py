import random

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from ingei import data
from ingei.flows import pipeline
from ingei.transforms import bulk
from ingei.transforms.engine import emissions
from support import HEADER, inventory

ROWS = pl.DataFrame({"town": ["b", "a", None, "b", "c", "a", "b"], "tonnes": [1, 2, 3, 4, 5, 6, 7]})


def test_a_block_has_all_the_rows_of_its_towns_in_their_order(monkeypatch):
    monkeypatch.setattr(bulk, "BLOCK_ROWS", 1)
    blocks = [block for block in bulk.in_blocks(ROWS, pl.col("town")) if block.height]
    assert len(blocks) > 1
    by_town = [town["tonnes"].to_list() for block in blocks for town in block.partition_by("town")]
    assert sorted(by_town) == [[1, 4, 7], [2, 6], [3], [5]]


@pytest.mark.parametrize("block_rows", [2, 100])
def test_what_is_derived_by_blocks_comes_back_in_order(monkeypatch, block_rows):
    def with_sums(rows):
        return rows.select(pl.col("town").str.to_uppercase(), pl.sum("tonnes").over("town"))

    monkeypatch.setattr(bulk, "BLOCK_ROWS", block_rows)
    found = pl.concat(bulk.by_blocks(with_sums, bulk.packed(ROWS), pl.col("town")))
    assert found.rows() == [("B", 12), ("A", 8), (None, 3), ("B", 12), ("C", 5), ("A", 8), ("B", 12)]


def faulty_region(folder):
    """Two departments, with waste that crosses between them, and a fault for each check that works in blocks."""
    draw, rows = random.Random(0), []
    towns = [f"{department}{number:03}" for department in ("05", "76") for number in range(1, 7)]
    for town in towns:
        for year in (2018, 2019, 2020):
            rows += [
                f"{town},{year},population,total,10000,person,,,,",
                f"{town},{year},fuel_combustion,lpg,{draw.randint(90, 110) * 1000},kg,1.A.4.b,,,",
                f"{town},{year},fuel_combustion,wood,{draw.randint(90, 110)},t,1.A.4.a,,,",
                f"{town},{year},livestock,dairy_cattle,{draw.randint(900, 1100)},head,,,,",
                f"{town},{year},waste_disposal,mixed,2500,t,,managed_anaerobic,,76001",
            ]
    rows += [
        "05002,2020,fuel_combustion,lpg,200000000,kg,1.A.4.b,,,",
        "76003,2020,electricity,grid,900000000000,kWh,1.A.4.b,,,",
        "76001,2018,livestock,other_cattle,500,head,,,,",
        "76006,2018,livestock,other_cattle,500,head,,,,",
        "05005,2020,wastewater,domestic,4000,person,,anaerobic_reactor,,",
    ]
    return inventory(folder, "\n".join(rows), header=f"{HEADER},site_territory_code", years=(2018, 2019, 2020))


def tables_of(folder, draws):
    pieces = {}
    for name, frame in pipeline.results(pipeline.load(pipeline.Request(str(folder), draws=draws))):
        pieces.setdefault(name, []).append(frame)
    found = {name: pl.concat(frames) for name, frames in pieces.items()}
    # Rounding error, which follows the order of the additions, ranks exact ties and shares that cancel out.
    found["key_categories"] = found["key_categories"].drop("cumulative_pct").sort(pl.exclude(pl.Float64))
    found["contributors"] = found["contributors"].filter(pl.col("share_pct") > 1e-20)
    return found


@pytest.mark.parametrize("case", ["faults", "allocation"])
def test_blocks_and_parts_change_no_row_of_any_table(tmp_path, monkeypatch, case):
    folder, draws = (faulty_region(tmp_path), 20) if case == "faults" else (data.folders("examples")["demo-region"], 0)
    at_once = tables_of(folder, draws)
    if case == "faults":
        assert {"jump", "implausible", "far_from_neighbours", "unlike_years"} <= set(at_once["findings"]["code"])

    monkeypatch.setattr(bulk, "BLOCK_ROWS", at_once["activity"].height // 3)
    monkeypatch.setattr(emissions, "PART_AMOUNTS", 45)
    departments = [part.department for part in emissions.parts(pipeline.load(pipeline.Request(str(folder))).model)]
    assert len(departments) > len(set(departments))
    in_blocks = tables_of(folder, draws)
    assert in_blocks.keys() == at_once.keys()
    for name, table in at_once.items():
        assert_frame_equal(in_blocks[name], table, rel_tol=1e-9)
