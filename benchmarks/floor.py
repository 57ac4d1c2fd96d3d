"""Plain DuckDB reading an inventory's CSV files and writing a run's tables: python benchmarks/floor.py DIR RUN

Prints the seconds taken. Loading the tables that are then written is not counted.
"""

import sys
import tempfile
import time
from pathlib import Path

import duckdb


def floor(folder: Path, run: Path) -> float:
    connection, seconds = duckdb.connect(), 0.0
    connection.execute("SET enable_progress_bar = false")

    def timed(text: str, *values: str) -> float:
        start = time.perf_counter()
        connection.execute(text, values)
        return time.perf_counter() - start

    for pattern in ("activity-*.csv", "landfills.csv"):
        seconds += timed("CREATE OR REPLACE TABLE t AS FROM read_csv(?)", str(folder / pattern))
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for table in sorted(run.glob("*.parquet")):
            timed("CREATE OR REPLACE TABLE t AS FROM read_parquet(?)", str(table))
            seconds += timed("COPY t TO ? (FORMAT parquet, COMPRESSION zstd)", str(Path(scratch) / table.name))
    return seconds


if __name__ == "__main__":
    print(floor(Path(sys.argv[1]), Path(sys.argv[2])))
