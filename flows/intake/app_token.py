"""The portal's application token, which lifts its limit on heavy use (dev.socrata.com/docs/app-tokens).

It is read from the environment at each request and is no setting, so that no run can store it.
"""

import ipaddress
import os
import re
from urllib.parse import parse_qsl, urlsplit

VARIABLE = "INGEI_APP_TOKEN"
HEADER = "X-App-Token"
_PORTAL_HOSTS = ("datos.gov.co", "www.datos.gov.co")
_API_PATH = re.compile(r"/(resource|api/id|api/views|api/v3/views)/[a-z0-9]{4}-[a-z0-9]{4}\b")
_PARAMETERS = ("$$app_token", "app_token")


def given() -> str:
    return os.environ.get(VARIABLE, "").strip()


def is_well_formed(token: str) -> bool:
    return re.fullmatch(r"[!-~]+", token) is not None


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def is_for(url: str, typed_url: str) -> bool:
    """Whether a request for `url`, made on the way to the address that the user typed, may carry the token.

    A server on this computer may stand in for the portal, if it is the one that the user named.
    """
    address, typed = urlsplit(url), urlsplit(typed_url)
    is_portal = address.scheme == "https" and address.netloc.lower() in _PORTAL_HOSTS
    is_stand_in = is_loopback(url) and address.netloc.lower() == typed.netloc.lower()
    return (is_portal or is_stand_in) and _API_PATH.match(address.path) is not None


def is_in(url: str) -> bool:
    return any(name.lower() in _PARAMETERS for name, _ in parse_qsl(url.partition("?")[2]))


def hidden(text: str) -> str:
    """A server may quote the token in what it answers."""
    return text.replace(given(), "***") if given() else text
