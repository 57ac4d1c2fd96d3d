"""One file over HTTP, whole or not at all. This is the only place where ingei uses the network of its own accord."""

import json
import os
import re
import ssl
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path

import httpx
import tenacity
import truststore

from ingei.flows.intake import app_token
from ingei.flows.intake.app_token import is_loopback
from ingei.schemas.messages import Message, joined, message, verbatim
from ingei.schemas.source import Source

RETRY_SECONDS = (1.0, 4.0)  # the waits between tries, after a failure
MOST_TRIES_WHEN_ASKED = 8  # when the server says that it is preparing the file, or when to come back
SILENCE_SECONDS = 60
MB = 1 << 20
LONGEST_REASON = 300  # characters of a refusal that are shown
_REFUSAL_BYTES = 1 << 16
_PREPARING = 202
_MAY_PASS = (_PREPARING, 408, 425, 429)
_WEB_PAGE = re.compile(rb"(?is)(\xef\xbb\xbf)?\s*(<!--.*?-->\s*)*<(!doctype html|html|head)\b")
_CHECKS_ITS_OWN_END = (b"PK\x03\x04", b"PAR1")  # xlsx and Parquet do not open without their last bytes

OnProgress = Callable[[int, int | None], None]  # the bytes saved so far, and those expected if the server says


def unwatched(_saved: int, _expected: int | None) -> None:
    pass


class TransferError(Exception):
    def __init__(self, cause: Message, may_pass: bool = False, wait_s: float | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.may_pass = may_pass
        self.wait_s = wait_s  # what the server asked for


class NotAFileError(TransferError):
    """The server works, but has nothing at the address, or a web page."""


class TooLargeError(Exception):
    """More than the source's `max_mb`."""


def _set_token(source: Source, request: httpx.Request) -> None:
    """Called for each step of a redirect too, which would else carry the header to wherever it leads."""
    request.headers.pop(app_token.HEADER, None)
    token = app_token.given()
    if token and app_token.is_for(str(request.url), source.path):
        if not app_token.is_well_formed(token):
            raise TransferError(message("download_bad_token"))
        request.headers[app_token.HEADER] = token


def client_for(source: Source) -> httpx.Client:
    """It trusts the system's certificates, where an office puts its own, and reaches this computer with no proxy."""
    own_file, own_folder = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    try:
        if own_file or own_folder:
            certificates = ssl.create_default_context(cafile=own_file or None, capath=own_folder or None)
        else:
            certificates = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    except OSError as error:
        raise TransferError(message("download_bad_certificate_file", cause=str(error))) from None
    try:
        return httpx.Client(
            verify=certificates,
            trust_env=not is_loopback(source.path),
            timeout=min(source.timeout_s, SILENCE_SECONDS),
            follow_redirects=True,
            headers={"Accept-Encoding": "gzip"},
            event_hooks={"request": [partial(_set_token, source)]},
        )
    except (ImportError, ValueError, httpx.InvalidURL):  # the text of these may hold the proxy's password
        raise TransferError(message("download_bad_proxy")) from None


def _asked_wait(response: httpx.Response) -> float | None:
    """`Retry-After` is a number of seconds, or a date."""
    given = response.headers.get("retry-after", "").strip()
    if given.isdecimal():
        return float(given)
    try:
        return max((parsedate_to_datetime(given) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return RETRY_SECONDS[-1] if response.status_code == _PREPARING else None


def _reason(response: httpx.Response) -> str:
    """What a refusal says of itself, in JSON as the portal does or in plain text. A web page says nothing."""
    try:
        body = next(response.iter_bytes(_REFUSAL_BYTES), b"").decode(errors="replace").strip()
    except httpx.HTTPError:
        return ""
    said = "" if body.startswith(("<", "{", "[")) or "html" in response.headers.get("content-type", "") else body
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        said = str(json.loads(body)["message"])
    said = " ".join(app_token.hidden(said).split())
    return said[:LONGEST_REASON] if said.isprintable() else ""


def _refusal(response: httpx.Response, source: Source) -> Message:
    status, reason = response.status_code, _reason(response)
    cause = message("download_status", status=status)
    if reason:
        cause = joined([cause, f'"{reason}"'], ": ")
    has_token = app_token.HEADER in response.request.headers
    if has_token and status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
        return message("download_token_refused", cause=cause)
    if not has_token and status == httpx.codes.TOO_MANY_REQUESTS and app_token.is_for(str(response.url), source.path):
        return message("download_token_wanted", cause=cause)
    return cause


def _check_status(response: httpx.Response, source: Source) -> None:
    status = response.status_code
    if status == httpx.codes.OK:
        return
    cause = _refusal(response, source)
    if status == httpx.codes.NOT_FOUND:
        raise NotAFileError(cause)
    if status < 500 and status not in _MAY_PASS:
        raise TransferError(cause)
    wait_s = _asked_wait(response)
    if wait_s is not None and wait_s > source.timeout_s:
        raise TransferError(message("download_come_back_later", status=status, seconds=round(wait_s)))
    raise TransferError(cause, may_pass=True, wait_s=wait_s)


def _unzipped(response: httpx.Response) -> Iterator[bytes]:
    """httpx takes a gzip stream that has no end for a whole one, so it is undone here."""
    stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
    for packed in response.iter_raw():
        while packed:
            if stream.eof:  # gzip allows several members in a row
                stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
            yield stream.decompress(packed, MB)
            packed = stream.unused_data if stream.eof else stream.unconsumed_tail
    yield stream.flush()
    if not stream.eof:
        raise TransferError(message("download_cut_short"), may_pass=True)


def _attempt(client: httpx.Client, url: str, target: Path, source: Source, progress: OnProgress) -> bool:
    deadline = time.monotonic() + source.timeout_s
    limit = source.max_mb * MB
    start = end = b""
    with client.stream("GET", url) as response, target.open("wb") as file:
        _check_status(response, source)
        announced = int(response.headers.get("content-length", 0))
        if announced > limit:
            raise TooLargeError
        is_zipped = response.headers.get("content-encoding", "").lower() == "gzip"
        for chunk in _unzipped(response) if is_zipped else response.iter_bytes():
            if file.tell() + len(chunk) > limit:
                raise TooLargeError
            if time.monotonic() > deadline:
                raise TransferError(message("download_not_finished", seconds=source.timeout_s), may_pass=True)
            file.write(chunk)
            progress(file.tell(), None if is_zipped else announced or None)
            start += chunk[: 1024 - len(start)]
            end = chunk[-2:] or end
    if _WEB_PAGE.match(start):
        raise NotAFileError(message("download_web_page"))

    says_its_end = is_zipped or "content-length" in response.headers or "transfer-encoding" in response.headers
    if says_its_end or source.sha256 or start.startswith(_CHECKS_ITS_OWN_END):
        return True
    is_old_workbook = start.startswith(b"\xd0\xcf\x11\xe0")
    if not is_old_workbook and not end.rstrip(b"\0").endswith((b"\n", b"\r")):
        raise TransferError(message("download_ends_within_a_row"), may_pass=True)
    return False


def _worded_attempt(client: httpx.Client, url: str, target: Path, source: Source, progress: OnProgress) -> bool:
    try:
        return _attempt(client, url, target, source, progress)
    except zlib.error:
        raise TransferError(message("download_cut_short"), may_pass=True) from None
    except httpx.TimeoutException as error:
        raise TransferError(message("download_silence", name=type(error).__name__), may_pass=True) from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        said = verbatim(app_token.hidden(f"{type(error).__name__}: {error}"))
        if "certificate" in said.en.lower():
            raise TransferError(message("download_untrusted", cause=said)) from None
        may_pass = isinstance(error, httpx.TransportError)
        raise TransferError(message("download_no_connection", cause=said), may_pass) from None
    except OSError as error:
        raise TransferError(message("download_not_saved", folder=target.parent, cause=error.strerror)) from None


def _wait_asked_for(state: tenacity.RetryCallState) -> float | None:
    error = state.outcome.exception() if state.outcome else None
    return error.wait_s if isinstance(error, TransferError) else None


def _gives_up(state: tenacity.RetryCallState) -> bool:
    tries = len(RETRY_SECONDS) + 1 if _wait_asked_for(state) is None else MOST_TRIES_WHEN_ASKED
    return state.attempt_number >= tries


def _wait(state: tenacity.RetryCallState) -> float:
    ours = RETRY_SECONDS[min(state.attempt_number, len(RETRY_SECONDS)) - 1]
    return max(ours, _wait_asked_for(state) or 0)


def save(client: httpx.Client, url: str, target: Path, source: Source, progress: OnProgress = unwatched) -> bool:
    """Save `url` as `target`, within the source's limits. False if nothing proves that all of it came.

    Failures of the network or the server are tried again. A refusal, such as 404, is not.
    """
    may_pass = tenacity.retry_if_exception(lambda error: isinstance(error, TransferError) and error.may_pass)
    retrying = tenacity.Retrying(retry=may_pass, stop=_gives_up, wait=_wait, sleep=time.sleep, reraise=True)
    return retrying(_worded_attempt, client, url, target, source, progress)
