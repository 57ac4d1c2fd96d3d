"""A made-up municipal inventory of the size of IDEAM's, read for one town: python benchmarks/subnational.py WORK_DIR

It needs 4 GB of disk. The rows are in order of year, so that the inventory's year comes last.
"""

import argparse
import statistics
import subprocess
import sys
import zipfile
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import INGEI, Cost, measure

REPEATS = 5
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
        left(code, 7) || ' Descripción del cuarto nivel, si lo hay' AS NIVEL_4,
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
    """The table; and beside it a zip of it, and the rows of one town and year."""
    table = folder / "subnational.csv"
    if not table.with_suffix(".zip").exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run([sys.executable, "-c", MAKE, table], check=True, stdout=subprocess.DEVNULL)
        with zipfile.ZipFile(table.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(table, table.name)
        with table.open(encoding="utf-8") as lines:  # the first town's first year, as if it were the inventory's
            town = [line.replace("1990", str(YEAR), 1) for line in islice(lines, 1 + 196)]
        table.with_stem("town").write_text("".join(town), encoding="utf-8")
    return table


def run(source: Path) -> Cost:
    """The whole command, with no cache."""
    settings = source.with_name(f"{source.name}.toml")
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
    jobs = [
        partial(measure, sys.executable, "-c", SCAN, table),
        *(partial(run, source) for source in (table.with_stem("town"), table, table.with_suffix(".zip"))),
    ]
    turns = zip(*([job() for job in jobs] for _ in range(REPEATS)), strict=True)
    plain, town, *scans = (Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in turns)
    print(f"{table.stat().st_size / 1e9:.1f} GB. The scan's targets: {TIMES} times DuckDB's, and {MOST_MB} MB")
    print(f"DuckDB's own scan of the CSV: {plain}")
    print(f"A run of the town's rows alone: {town}")
    for name, cost in zip(("CSV", "zip"), scans, strict=True):
        scan, whole = (cost.seconds - town.seconds) / plain.seconds, cost.seconds / plain.seconds
        print(f"A run from the {name}: {cost}. The scan is {scan:.2f} times DuckDB's, and the whole run {whole:.2f}")


if __name__ == "__main__":
    main()
