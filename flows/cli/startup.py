"""Settings for a quick and repeatable command. They change the whole process, so the Python interface makes none."""

import atexit
import gc
import os

GC_THRESHOLD = 500_000


def tune() -> None:
    gc.set_threshold(GC_THRESHOLD)  # imports and formulas make many objects and little garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and its idle threads spin
    os.environ.setdefault("POLARS_ENGINE_AFFINITY", "in-memory")  # a run makes thousands of tiny queries
    os.environ.setdefault("POLARS_NO_PARTITION", "1")  # else a sum's last digit depends on which thread is quicker
    # polars gives freed memory back within a second, and each stage would then have to ask the system for it again.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:5000")
    atexit.register(gc.freeze)
