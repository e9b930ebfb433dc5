"""A reply of the Bureau of Labor Statistics' API, version 2."""

import msgspec

from policyadmin.intake.reading.report import Unreadable, excerpt


class Datum(msgspec.Struct, frozen=True):
    year: str | int
    period: str
    value: str | float


class Series(msgspec.Struct, frozen=True):
    id: str = msgspec.field(name="seriesID")
    data: list[Datum] = []


class Results(msgspec.Struct, frozen=True):
    series: list[Series] = []


class Reply(msgspec.Struct, frozen=True):
    status: str
    message: list[str] = []
    results: Results | list[Results] | None = msgspec.field(name="Results", default=None)

    @property
    def succeeded(self) -> bool:
        return self.status == "REQUEST_SUCCEEDED"

    @property
    def series(self) -> list[Series]:
        parts = [self.results] if isinstance(self.results, Results) else self.results or []
        return [series for part in parts for series in part.series]

    @property
    def remarks(self) -> str:
        """What the Bureau said besides the data, made safe to print."""
        return excerpt(" ".join(self.message), 300)


def decode_reply(content: bytes | str) -> Reply:
    try:
        return msgspec.json.decode(content, type=Reply)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Unreadable(f"This is not a whole reply of the BLS API: {excerpt(error)}.") from error
