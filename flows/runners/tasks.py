"""The pipeline's jobs as Prefect tasks. Import this only after `api.prepare_for_prefect()`."""

import logging
from collections.abc import Callable, Iterator
from typing import Any

from prefect import get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext, TaskRunContext

from ingei.flows.runners import cluster
from ingei.flows.runners.jobs import LOG, Jobs
from ingei.schemas.findings import InputError, UnavailableError

SOURCE_RETRY_SECONDS = [1.0, 5.0]


class _WithoutTraceback(logging.Filter):
    """Bad input is a message for the user, in Prefect's logs too."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.exc_info and isinstance(error := record.exc_info[1], InputError):
            record.msg, record.args, record.exc_info = str(error), (), None
        return True


for _name in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_name).addFilter(_WithoutTraceback())


class _ToTaskLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if TaskRunContext.get():
            get_run_logger().info(record.getMessage())


LOG.setLevel(logging.INFO)
LOG.addHandler(_ToTaskLog())
LOG.propagate = False


def _may_pass(task: Any, run: Any, state: Any) -> bool:
    """Retry a file that could not be opened. Bad data, or a fault of ours, would only fail again."""
    return isinstance(state.result(raise_on_failure=False), UnavailableError)


@task(cache_policy=NO_CACHE, persist_result=False, task_run_name="{name}")
def step(name: str, job: Callable[[], Any]) -> Any:
    return job()


def as_tasks(kind: str, jobs: Jobs) -> Iterator[Any]:
    """A task for each stage; and within them, for each source, sector and department.

    Departments go to the flow's Dask cluster, if it has one.
    """
    if kind == "stage":
        return (step.with_options(name=name)(name, job) for name, job in jobs.items())
    named = step.with_options(name=kind)
    if kind == "source":
        named = named.with_options(
            retries=len(SOURCE_RETRY_SECONDS), retry_delay_seconds=SOURCE_RETRY_SECONDS, retry_condition_fn=_may_pass
        )
    context = FlowRunContext.get()
    if kind == "department" and context and hasattr(context.task_runner, "client"):
        return cluster.submit(named, context.task_runner, kind, jobs)
    return (named(f"{kind} {name}", job) for name, job in jobs.items())
