"""Seven million made-up fuel dispatches, in no order, and what plain DuckDB takes to read and group them."""

import subprocess
import sys
from pathlib import Path

from measure import Cost, measure

ROWS = 7_000_000
MAKE = f"""
import duckdb, sys
duckdb.sql('''
    SELECT make_date(2022, (hash(i, 1) % 12 + 1)::INT, 15) AS fecha_despacho, 2022 AS anio_despacho,
        month(fecha_despacho) AS mes_despacho, 'DISTRIBUIDOR MINORISTA' AS tipo_comprador,
        if(hash(i, 2) % 2 = 0, 'ESTACION DE SERVICIO AUTOMOTRIZ', 'COMERCIALIZADOR INDUSTRIAL') AS subtipo_comprador,
        11001 AS codigo_municipio_dane,
        [5, 15, 25][(hash(i, 3) % 3 + 1)::INT] * 1000 + hash(i, 4) % 374 + 1 AS codigo_municipio_dane_destino,
        'MUNICIPIO ' || codigo_municipio_dane_destino AS municipio,
        ['GASOLINA MOTOR CORRIENTE', 'GASOLINA MOTOR EXTRA', 'BIODIESEL CON MEZCLA'][(i % 3 + 1)::INT] AS producto,
        (hash(i, 6) % 400000) / 100 AS volumen_despachado
    FROM range({ROWS}) t(i)
''').write_csv(sys.argv[1])
"""
READ_AND_GROUP = """
import duckdb, sys
duckdb.execute('''
    SELECT anio_despacho, mes_despacho, tipo_comprador, subtipo_comprador, codigo_municipio_dane_destino, producto,
        sum(volumen_despachado)
    FROM read_csv(?) GROUP BY ALL
''', [sys.argv[1]]).fetchall()
"""


def write(folder: Path) -> Path:
    """An inventory of the dispatches. Returns their file."""
    folder.mkdir(parents=True, exist_ok=True)
    sales = folder / "sicom.csv"
    subprocess.run([sys.executable, "-c", MAKE, sales], check=True, capture_output=True)
    settings = 'name = "sicom"\nyears = [2022]\n[[sources]]\nkind = "sicom-fuel"\npath = "sicom.csv"\n'
    (folder / "inventory.toml").write_text(settings, encoding="utf-8")
    return sales


def floor(sales: Path) -> Cost:
    return measure(sys.executable, "-c", READ_AND_GROUP, sales)
