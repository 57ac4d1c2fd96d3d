import os
import subprocess
import sys

SUMS = """
from ingei.flows.cli import startup
startup.tune()
import numpy as np, polars as pl
draw = np.random.default_rng(0)
rows = pl.DataFrame({"town": draw.integers(0, 100, 3000), "tonnes": draw.lognormal(0, 5, 3000)})
print(len({tuple(rows.group_by("town").sum().sort("town")["tonnes"]) for _ in range(50)}))
"""


def test_a_sum_comes_out_the_same_to_the_last_digit():
    without_settings = {name: value for name, value in os.environ.items() if not name.startswith("POLARS_")}
    assert subprocess.check_output([sys.executable, "-c", SUMS], env=without_settings, text=True).strip() == "1"
