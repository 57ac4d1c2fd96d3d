"""Whether two runs hold the same rows in the same order: python benchmarks/same.py RUN RUN

For a change that should alter only speed or memory. Numbers may differ by what the order of additions leaves.
"""

import sys
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal

RELATIVE, ABSOLUTE = 1e-11, 1e-9
ROWS_AT_ONCE = 4_000_000


def rows_compared(first: Path, second: Path) -> int:
    """Raises AssertionError at the first difference between two Parquet files."""
    tables = [pl.scan_parquet(path, glob=False) for path in (first, second)]
    count = max(table.select(pl.len()).collect().item() for table in tables)
    for start in range(0, count + 1, ROWS_AT_ONCE):
        left, right = (table.slice(start, ROWS_AT_ONCE).collect() for table in tables)
        assert_frame_equal(left, right, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    return count


def main(first: Path, second: Path) -> None:
    names = sorted({path.name for run in (first, second) for path in run.glob("*.parquet")})
    rows, different = 0, []
    for name in names:
        try:
            rows += rows_compared(first / name, second / name)
        except (AssertionError, FileNotFoundError) as error:
            different.append(f"{name}: {error}")
    if different or not names:
        raise SystemExit("\n".join(different) or "no tables")
    print(f"The same: {len(names)} tables, {rows:,} rows")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
