"""A client for the Bureau of Labor Statistics' API, version 2."""

import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse

import msgspec

from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.bls_reply import Datum, Reply, Results, Series, decode_reply
from policyadmin.intake.reading.report import Unreadable, excerpt
from policyadmin.refusal import Refusal

_YEARS_WITH_KEY, _YEARS_WITHOUT_KEY = 20, 10
_SERIES_PER_REQUEST = 25
_RANGE_CUT = re.compile("range has been reduced", re.IGNORECASE)
_NO_SUCH_SERIES = re.compile("invalid series|series does not exist", re.IGNORECASE)
_OVER_QUOTA = re.compile("threshold|daily", re.IGNORECASE)


class BlsClient:
    """`timeout` is in seconds. A failed request is tried `attempts` times, 2, 4, 8... s apart."""

    def __init__(
        self,
        base_url: str,
        key: str | None = None,
        *,
        timeout: float = 30,
        attempts: int = 3,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        if not re.fullmatch(r"https?://[!-~]+", base_url):
            raise Refusal(f"The BLS address '{excerpt(base_url)}' must start with https://.")
        self._url = f"{base_url.rstrip('/')}/timeseries/data/"
        self._key = key
        self._timeout = timeout
        self._attempts = attempts
        self._sleep = sleep
        self._opener = urllib.request.build_opener(_NoRedirects)

    def fetch(self, series: Sequence[str], first_year: int, last_year: int) -> bytes:
        """All that is published for these years, or a refusal; never a part.

        The answers are joined into one reply, to be read by `read_index` like a downloaded file.
        """
        if not 0 < len(series) <= _SERIES_PER_REQUEST or first_year > last_year:
            raise Refusal(f"Ask for 1 to {_SERIES_PER_REQUEST} series, and for at least one year.")
        data: dict[str, list[Datum]] = {name: [] for name in series}
        for reply in self._replies(series, first_year, last_year):
            for each in reply.series:
                data.get(each.id, []).extend(each.data)
        results = Results([Series(name, found) for name, found in data.items()])
        return msgspec.json.encode(Reply("REQUEST_SUCCEEDED", results=results))

    def _replies(self, series: Sequence[str], year: int, last_year: int) -> Iterator[Reply]:
        span = _YEARS_WITH_KEY if self._key else _YEARS_WITHOUT_KEY
        while year <= last_year:
            end = min(last_year, year + span - 1)
            reply = self._ask(series, year, end)
            if _remarks(reply, _RANGE_CUT) and end > year:
                span = (end - year + 1) // 2
                continue
            yield reply
            # An answer that is cut short loses its newest years, so go on from where it stops.
            year = _newest_year(reply, year, end) + 1

    def _ask(self, series: Sequence[str], first_year: int, last_year: int) -> Reply:
        query = {"seriesid": list(series), "startyear": str(first_year), "endyear": str(last_year)}
        if self._key:
            query["registrationkey"] = self._key
        reply = self._post_with_retries(msgspec.json.encode(query))
        if not reply.succeeded and _remarks(reply, _OVER_QUOTA):
            raise Refusal(
                "The day's requests to the BLS are used up. Try tomorrow"
                + ("." if self._key else ", or register for a key, which allows more.")
            )
        if not reply.succeeded or _remarks(reply, _NO_SUCH_SERIES):
            raise Refusal(f"The BLS turned the request down. {reply.remarks}".strip())
        if absent := set(series) - {each.id for each in reply.series}:
            raise Refusal(f"The BLS's answer leaves out {', '.join(sorted(absent))}.")
        return reply

    def _post_with_retries(self, body: bytes) -> Reply:
        cause = ""
        for attempt in range(self._attempts):
            if attempt:
                self._sleep(2**attempt)
            try:
                return self._without_key(decode_reply(self._post(body)))
            except urllib.error.HTTPError as error:
                error.close()
                cause = f"HTTP status {error.code}"
                if error.code < 500 and error.code != HTTPStatus.TOO_MANY_REQUESTS:
                    raise Refusal(f"The BLS answered with {cause}. Check its address.") from None
            except Unreadable:
                cause = "an answer that is not the API's"
            except (OSError, HTTPException, ValueError) as error:
                cause = excerpt(getattr(error, "reason", error))
        raise Refusal(
            f"The BLS could not be reached in {self._attempts} attempts ({cause}). Try later."
        )

    def _post(self, body: bytes) -> bytes:
        request = urllib.request.Request(
            self._url, body, {"Content-Type": "application/json", "User-Agent": "policyadmin"}
        )
        deadline = time.monotonic() + self._timeout
        with self._opener.open(request, timeout=self._timeout) as response:
            return _read_by(deadline, response)

    def _without_key(self, reply: Reply) -> Reply:
        """The API quotes the key in its complaints, which end up in logs."""
        if not self._key:
            return reply
        message = [line.replace(self._key, "(hidden)") for line in reply.message]
        return msgspec.structs.replace(reply, message=message)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Index values are taken only from the configured address."""

    def redirect_request(self, *_request: object) -> None:
        return None


def _read_by(deadline: float, response: HTTPResponse) -> bytes:
    """The socket's time-out restarts with each byte, so a trickle needs a deadline of its own."""
    content = bytearray()
    while block := response.read1(2**16):
        content += block
        if time.monotonic() > deadline:
            raise TimeoutError("timed out")
        if len(content) > limits.JSON_BYTES:
            raise Unreadable("The answer is too large.")
    return bytes(content)


def _remarks(reply: Reply, pattern: re.Pattern[str]) -> bool:
    return any(map(pattern.search, reply.message))


def _newest_year(reply: Reply, first_year: int, last_year: int) -> int:
    """The last of the years asked for that has data; the last asked for, if none has."""
    answered = {str(datum.year) for each in reply.series for datum in each.data}
    asked = range(first_year, last_year + 1)
    return max((year for year in asked if str(year) in answered), default=last_year)
