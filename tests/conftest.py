import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

os.environ["INGEI_LANG"] = "en"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # these two as the command line does
os.environ.setdefault("POLARS_NO_PARTITION", "1")
os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
_PREFECT_HOME = tempfile.TemporaryDirectory(prefix="ingei-prefect-", ignore_cleanup_errors=True)
os.environ["PREFECT_HOME"] = _PREFECT_HOME.name
os.environ.pop("PREFECT_API_URL", None)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=8, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cali(tmp_path_factory):
    from ingei.flows import run_inventory

    return run_inventory("cali-2010", tmp_path_factory.mktemp("cali"))


@pytest.fixture(autouse=True)
def forget_language():
    """A command that is invoked in this process leaves its `--lang` behind."""
    yield
    from ingei.flows import language

    language.ask(None)
