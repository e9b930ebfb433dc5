"""Reading the bodies of requests, within their limits, and writing those of answers."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import IO, Any, NoReturn

import msgspec
from django.conf import settings
from django.http import HttpRequest
from rest_framework.exceptions import APIException, ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from policyadmin.intake.reading.limits import MEGABYTE, UPLOAD_BYTES

Context = Mapping[str, Any] | None

_DISCARDED_MEGABYTES = 32


class TooLarge(APIException):
    status_code = 413


class LengthRequired(APIException):
    """Django would take a body that is sent in chunks for an empty one."""

    status_code = 411
    default_detail = "Send the body with a Content-Length, and not in chunks."


class ExactJson(BaseParser):
    """No number passes through a float, and a name given twice is refused rather than chosen."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None
    ) -> Any:
        most = settings.API_BODY_KB * 1024
        if len(body := stream.read(most + 1)) > most:
            raise TooLarge(f"A body is at most {settings.API_BODY_KB} KB.")
        try:
            return json.loads(
                body.decode("utf-8-sig"),
                parse_float=Decimal,
                parse_constant=_refuse_constant,
                object_pairs_hook=_each_name_once,
            )
        except (json.JSONDecodeError, UnicodeError) as error:
            raise ParseError(f"The body is not JSON in UTF-8: {error}.") from None
        except (ValueError, ArithmeticError):
            raise ParseError("The body holds a number that is far too large.") from None
        except RecursionError:
            raise ParseError("The body is nested too deeply.") from None


class LimitedMultipart(MultiPartParser):
    """Refuses an oversized file before any of it is put on disk."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Context = None
    ) -> Any:
        assert parser_context is not None
        # The megabyte is room for the other fields.
        if int(parser_context["request"].headers["Content-Length"]) > UPLOAD_BYTES + MEGABYTE:
            raise TooLarge(f"An upload is at most {UPLOAD_BYTES // MEGABYTE} MB.")
        return super().parse(stream, media_type, parser_context)


class JsonRenderer(BaseRenderer):
    """The encoder of the commands' `--json`, which writes a Decimal as a string."""

    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Context = None
    ) -> bytes:
        return msgspec.json.encode(data)


class IgnoreAccept(DefaultContentNegotiation):
    """A route picks its own form, so a client that accepts only PDFs can still be refused."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return JsonRenderer(), JsonRenderer.media_type


def discard_rest(request: HttpRequest) -> None:
    """The web server drops a connection with much left unread, and so fails its next request."""
    with suppress(OSError):
        for _ in range(_DISCARDED_MEGABYTES):
            if not request.read(MEGABYTE):
                break


def _refuse_constant(name: str) -> NoReturn:
    raise ParseError(f"The body is not JSON, which has no {name}.")


def _each_name_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise ParseError(f"The body gives {name[:50]!r} twice.")
        found[name] = value
    return found
