"""The peer's side of `decay.py`, run by the Python that has bonsai_ipcc 0.5.3. Prints its time and its result."""

import json
import logging
import sys
import time
import warnings
from importlib.metadata import version

import bonsai_ipcc
import pandas as pd

CALLS = 30


def main(year: int, history: int, deposit_t: float) -> None:
    logging.disable(logging.CRITICAL)
    warnings.simplefilter("ignore")
    swd = bonsai_ipcc.IPCC().waste.swd
    given = {
        "urb_population": ((), deposit_t, "cap"),
        "msw_gen_rate": ((), 1.0, "t/cap/yr"),
        "msw_frac_to_swds": ((), 1.0, "kg/kg"),
        "msw_type_frac": (("msw_food",), 1.0, "kg/kg"),
        "swdstype_frac": (("managed",), 1.0, "kg/kg"),
        "r_swd": (("managed",), 0.0, "kg/yr"),
    }
    for name, (keys, value, unit) in given.items():
        rows = [(each, "CO", *keys, "def") for each in range(year - history, year + 1)]
        index = pd.MultiIndex.from_tuples(rows, names=getattr(swd.parameter, name).index.names)
        setattr(swd.parameter, name, pd.DataFrame({"value": value, "unit": unit}, index=index))
    seconds = []
    for _ in range(CALLS):
        start = time.perf_counter()
        step = swd.sequence.tier1_ch4(year, "CO", "msw_food", "wet", history, "managed", "def")
        seconds.append(time.perf_counter() - start)
    found = {"seconds": min(seconds), "ch4_t": step.ch4_emissions.value * 1000, "version": version("bonsai_ipcc")}
    print(json.dumps(found | {"decay_rate": step.k.value, "oxidation": step.ox.value, "doc_f": step.doc_f.value}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
