"""The national workload, against its floor and at ten times the rows: python benchmarks/national.py WORK_DIR"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from measure import INGEI, Cost, measure

HERE = Path(__file__).parent
REPEATS = 3


def generate(folder: Path, times: int) -> Path:
    subprocess.run([sys.executable, HERE / "workload.py", folder, str(times)], check=True)
    return folder


def run(folder: Path, cached: bool = False) -> Cost:
    if not cached:
        shutil.rmtree(folder / "out", ignore_errors=True)
    return measure(INGEI, "run", folder, "--out", folder / "out", "--no-prefect")


def size(folder: Path) -> str:
    outputs = json.loads((folder / "out/latest/manifest.json").read_text(encoding="utf-8"))["outputs"]
    rows = {name: outputs[f"{name}.parquet"]["rows"] for name in ("activity", "emissions")}
    everything = sum(entry["rows"] for entry in outputs.values())
    return f"{rows['activity']:,} activity rows, {rows['emissions']:,} emission rows, {everything:,} rows written"


def main(work: Path) -> None:
    folder = generate(work / "national", 1)
    costs = sorted(run(folder) for _ in range(REPEATS))
    median = costs[REPEATS // 2]
    print(f"National: {size(folder)}\n  {'; '.join(map(str, costs))}", flush=True)
    floor = float(subprocess.check_output([sys.executable, HERE / "floor.py", folder, folder / "out/latest"]))
    print(f"  floor {floor:.1f} s; the median is {median.seconds / floor:.1f} times that")
    print(f"  again, from the cache: {run(folder, cached=True)}")
    print(f"  diff of those two runs: {measure(INGEI, 'diff', '--out', folder / 'out')}", flush=True)
    large = run(folder := generate(work / "tenfold", 10))
    print(f"Tenfold: {size(folder)}\n  {large}; {large.seconds / median.seconds:.1f} times the median")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
