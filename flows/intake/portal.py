"""The addresses of a data set on the open-data portal, datos.gov.co, which runs on Socrata.

Its API gives 1,000 rows unless it is asked for more (dev.socrata.com/docs/paging), and a data set's page is not a file.
Addresses are told by their shape and not their host: several cities have a portal of the same make.
"""

import re
from typing import NamedTuple
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlencode, urlsplit

from ingei.flows.intake import soql

DEFAULT_PAGE_ROWS = 1000
PAGE_ROWS = 50_000  # the most that every version of the API allows
_ID = r"(?P<id>[a-z0-9]{4}-[a-z0-9]{4})"
_API = (
    rf"/(resource|api/id)/{_ID}(\.(csv|json|geojson|xml))?",
    rf"/api/v3/views/{_ID}/query\.(csv|json)",
)
_WHOLE = (
    rf"(/[a-z]{{2}})?/(d|w|widgets)/{_ID}(/[\w-]*)?",
    rf"(/[a-z]{{2}})?/[^/]+/[^/]+/{_ID}(/(about_data|about|data|data_preview|explore)(/.*)?|/)?",
    rf"/api/views/{_ID}(\.json|/rows\.json)",
    rf"/api/v3/views/{_ID}/export\.(csv|json)",
)
_EXPLORED = re.compile(r"/explore/query/(?P<query>.+?)(/page/[\w-]+)?/?$")
# Paging, the form of an export, and what browsers and mail add to a link. Any other parameter is taken for a filter.
_NO_FILTER = re.compile(
    r"\$limit|\$offset|pageNumber|pageSize|accessType|cacheBust|bom|no_mobile|firstRun|referrer|utm_\w+|\w+clid|_g[al]"
)


class DataSet(NamedTuple):
    address: SplitResult
    identifier: str
    is_api: bool

    def _at(self, path: str, parameters: dict[str, str]) -> str:
        query = urlencode(parameters, safe="$:,", quote_via=quote)
        return self.address._replace(path=path, query=query, fragment="").geturl()

    @property
    def export(self) -> str:
        """All the rows as one CSV."""
        return self._at(f"/api/views/{self.identifier}/rows.csv", {"accessType": "DOWNLOAD"})

    @property
    def filters(self) -> dict[str, str]:
        """What the address asks of the rows: in its parameters or, on the page that explores them, in its path."""
        given = {name: value for name, value in parse_qsl(self.address.query) if not _NO_FILTER.fullmatch(name)}
        explored = _EXPLORED.search(self.address.path)
        query = unquote(explored["query"]) if explored else given.pop("query", None)
        return {"$query": query, **given} if query else given

    def page(self, offset: int) -> str:
        """The rows from `offset` on, under the address's own filters. Its own limit is dropped."""
        parameters = self.filters
        if "$query" in parameters:
            parameters["$query"] = f"{soql.ordered(parameters['$query'])} LIMIT {PAGE_ROWS} OFFSET {offset}"
        else:
            given, select, group = (parameters.get(name, "") for name in ("$order", "$select", "$group"))
            order = soql.order(given, select, group)
            parameters |= {"$order": ",".join(order), "$limit": str(PAGE_ROWS), "$offset": str(offset)}
        return self._at(f"/resource/{self.identifier}.csv", parameters)


def data_set(url: str) -> DataSet | None:
    """None for any other address, the portal's own export among them."""
    address = urlsplit(url)
    for pattern in (*_API, *_WHOLE):
        found = re.fullmatch(pattern, address.path)
        if found:
            return DataSet(address, found["id"], is_api=pattern in _API)
    return None
