"""Whole-process time and peak memory, on Linux or macOS: python benchmarks/measure.py run cali-2010"""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

INGEI = str(Path(sys.executable).parent / "ingei")


class Cost(NamedTuple):
    seconds: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_mb:,.0f} MB"


def measure(*command: str | Path) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


if __name__ == "__main__":
    print(measure(INGEI, *sys.argv[1:]))
