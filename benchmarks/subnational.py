"""A made-up municipal inventory of the size of IDEAM's, read for one town: python benchmarks/subnational.py WORK_DIR

It needs 7 GB of disk. The rows are in order of year, so that the inventory's year comes last.
"""

import argparse
import statistics
import subprocess
import sys
import zipfile
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import INGEI, Cost, measure

REPEATS = 3
TIMES, MOST_MB = 3, 1536
TOWN, YEAR = "05001", 2024
MAKE = """
import duckdb, sys
from ingei.transforms.sources.publishers import ideam_codes
known = ideam_codes.editions()[-1].known
leaves = sorted(known - {above for code in known for above in ideam_codes.above(code)})
gases = dict(zip("12345", map(str.split, ("CO2 CH4", "CO2 HFC-134a", "CH4 N2O", "CO2 CO2_ABS", "CH4 N2O"))))
lines = [(code, gases[code[0]][number % 2]) for number, code in enumerate(leaves)][::-1]
lines = [lines[number * len(lines) // 196] for number in range(196)]
duckdb.execute("CREATE TABLE lines AS SELECT unnest(?) code, unnest(?) gas, unnest(range(196)) n", list(zip(*lines)))
duckdb.sql('''
    WITH kinds AS (SELECT list(code ORDER BY n) AS codes, list(gas ORDER BY n) AS gases FROM lines),
    rows AS (
        SELECT i, i // 196 % 1122 AS town, codes[i % 196 + 1] AS code, gases[i % 196 + 1] AS gas,
            ['05', '15', '25'][town // 374 + 1] AS department
        FROM range(35 * 1122 * 196) t(i), kinds
    )
    SELECT 1990 + i // (196 * 1122) AS "AÑO", department AS Codigo_Departamento,
        ['Antioquia', 'Boyacá', 'Cundinamarca'][town // 374 + 1] AS Departamento,
        department || lpad((town % 374 + 1)::TEXT, 3, '0') AS Codigo_Municipio, 'San José ' || town AS Municipio,
        left(code, 1) || '. Sector, con una coma en su nombre' AS SECTOR_IPCC,
        left(code, 3) || ' Descripción de la categoría del segundo nivel' AS NIVEL_2,
        left(code, 5) || ' Descripción de la categoría del tercer nivel' AS NIVEL_3,
        code || '. Descripción de la categoría, en su último nivel' AS CATEGORIA,
        'Región Andina' AS Region, 'Corporación Autónoma Regional ' || department AS Autoridad,
        'Ministerio de Ambiente y Desarrollo Sostenible' AS Cartera, gas AS CONTAMINANTE,
        (hash(i, 1) % 1000000000) / 7e8 AS Valor, 'kt' AS Unidad,
        if(gas = 'CO2_ABS', -1, 1) * (hash(i, 2) % 1000000000) / 3e8 AS Valor_CO2eq
    FROM rows ORDER BY i
''').write_csv(sys.argv[1])
"""
SCAN = f"""
import duckdb, sys
duckdb.execute('''
    SELECT CATEGORIA, CONTAMINANTE, sum(Valor_CO2eq) FROM read_csv(?)
    WHERE "AÑO" = {YEAR} AND Codigo_Municipio = '{TOWN}' GROUP BY ALL
''', [sys.argv[1]]).fetchall()
"""


def write(folder: Path) -> Path:
    """The table, and a zip of it beside it."""
    table = folder / "subnational.csv"
    if not table.with_suffix(".zip").exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, "-c", MAKE, table], check=True, stdout=subprocess.DEVNULL)
        with zipfile.ZipFile(table.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(table, table.name)
    return table


def run(source: Path) -> Cost:
    """The whole command, with no cache."""
    settings = source.with_name(f"{source.suffix[1:]}.toml")
    settings.write_text(
        f'name = "town"\nyears = [{YEAR}]\nterritories = ["{TOWN}"]\n[fill]\nyears = true\nallocate = true\n'
        f'[[sources]]\nkind = "ideam-subnational"\npath = "{source.name}"\n',
        encoding="utf-8",
    )
    with TemporaryDirectory() as out:
        return measure(INGEI, "run", settings, "--out", out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the made-up file")
    table = write(parser.parse_args().work)
    jobs = {
        "DuckDB's own scan": partial(measure, sys.executable, "-c", SCAN, table),
        "From the CSV": partial(run, table),
        "From the zip": partial(run, table.with_suffix(".zip")),
    }
    turns = [{name: job() for name, job in jobs.items()} for _ in range(REPEATS)]
    seconds = {name: statistics.median(turn[name].seconds for turn in turns) for name in jobs}
    print(f"{table.stat().st_size / 1e9:.1f} GB; targets: {TIMES} times, {MOST_MB} MB")
    for name in jobs:
        cost = Cost(seconds[name], max(turn[name].peak_mb for turn in turns))
        print(f"{name}: {cost}, {cost.seconds / next(iter(seconds.values())):.2f} times")


if __name__ == "__main__":
    main()
