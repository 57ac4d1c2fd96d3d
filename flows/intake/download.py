"""Fetching a source whose path is a URL: a file, or all the rows of a data set on the open-data portal."""

import csv
import io
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import httpx

from ingei.flows.intake import portal, transfer
from ingei.flows.intake.transfer import NotAFileError, OnProgress, TooLargeError, TransferError
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message, verbatim
from ingei.schemas.source import Source

LONGEST_NAME = 80


def file_name(url: str) -> str:
    """A name that is safe on any system, whatever the URL holds."""
    last_part = unquote(urlsplit(url).path.rpartition("/")[2])
    safe = re.sub(r"[^A-Za-z0-9._-]", "_", last_part)
    return "source-" + safe[-LONGEST_NAME:].rstrip(".")


def _count_rows(text: bytes) -> int:
    """A quoted cell may hold line breaks."""
    lines = io.StringIO(text.decode("latin-1"), newline="")
    return sum(1 for row in csv.reader(lines) if row)


def _save_pages(
    client: httpx.Client, data_set: portal.DataSet, target: Path, source: Source, progress: OnProgress
) -> None:
    """Only an empty page ends the data: a server may give fewer rows than it was asked for, and have more."""
    page_file = target.with_name("page")
    offset, previous = 0, None
    with target.open("wb") as file:
        while True:
            transfer.save(
                client, data_set.page(offset), page_file, source, lambda saved, _: progress(file.tell() + saved, None)
            )
            header, _, body = page_file.read_bytes().partition(b"\n")
            if offset == 0:
                file.write(header + b"\n")
            rows = _count_rows(body)
            if body == previous and (rows != offset or rows in (portal.DEFAULT_PAGE_ROWS, portal.PAGE_ROWS)):
                raise TransferError(message("download_same_page", rows=rows))
            if rows == 0 or body == previous:  # a plain file under such an address comes whole each time
                return
            file.write(body if body.endswith(b"\n") else body + b"\n")
            if file.tell() > source.max_mb * transfer.MB:
                raise TooLargeError
            offset, previous = offset + rows, body


def _save(client: httpx.Client, source: Source, target: Path, progress: OnProgress) -> bool:
    data_set = portal.data_set(source.path)
    if data_set is None:
        return transfer.save(client, source.path, target, source, progress)
    try:
        if data_set.is_api or data_set.filters:  # an export has every row
            _save_pages(client, data_set, target, source, progress)
            return True
        return transfer.save(client, data_set.export, target, source, progress)
    except NotAFileError:
        if data_set.is_api:
            raise
        return transfer.save(client, source.path, target, source, progress)  # it only looked like the portal's


def save(source: Source, target: Path, progress: OnProgress = transfer.unwatched) -> bool:
    """False if nothing proves that the file is whole. Raises TransferError or TooLargeError."""
    try:
        with transfer.client_for(source) as client:
            return _save(client, source, target, progress)
    except (OSError, ValueError, csv.Error) as error:
        raise TransferError(verbatim(str(error))) from None


def fetch(source: Source, folder: Path, findings: Findings) -> Path:
    try:
        target = folder / file_name(source.path)
        is_whole = save(source, target)
    except TooLargeError:
        raise InputError(message("download_too_large", limit=source.max_mb), source.path) from None
    except (TransferError, ValueError) as error:  # the second is of an address that cannot be parsed
        cause = error.cause if isinstance(error, TransferError) else str(error)
        raise InputError(message("download_failed", kind=source.kind, cause=cause), source.path) from None
    if not is_whole:
        findings.add("download_unconfirmed", source.path)
    return target
