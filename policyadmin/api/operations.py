"""Declaring an operation once, for the role check, the parsing, the answer and the schema."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, cast

from django.contrib.auth.models import User
from django.http import HttpResponseBase
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from policyadmin.access.abilities import ABILITIES, Ability, abilities, recorded_name, require
from policyadmin.api.bodies import LengthRequired
from policyadmin.api.errors import Error
from policyadmin.api.fields import Input, Query
from policyadmin.api.paging import Pager

Values = dict[str, Any]
Shape = type[serializers.Serializer]

_ERRORS = {
    400: "The request is malformed, or was refused. Nothing was written.",
    401: "There are no credentials, or they no longer hold.",
    403: "The role may not do this.",
    404: "Something that the request names is not on record.",
    409: "The request contradicts what is on record.",
    429: "Too many requests. See Retry-After.",
}
_POST_ERRORS = {
    411: "The body came without a Content-Length.",
    413: "The body is too large.",
    415: "The body is of the wrong media type.",
}


class Resource(APIView):
    http_method_names = ["get", "head", "post"]

    # Set by `operation`, once they have been checked.
    query: Values
    body: Any

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @property
    def by(self) -> str:
        return recorded_name(self.user)

    @property
    def pager(self) -> Pager:
        return Pager(self.request, self.query)


class Variant(Input):
    """One of the forms of a `OneOf`, which the word in its `type` picks out."""

    word: ClassVar[str]

    def get_fields(self) -> dict[str, serializers.Field]:
        return {"type": serializers.ChoiceField([self.word]), **super().get_fields()}


V = TypeVar("V", bound=Variant)


class OneOf(Generic[V]):
    """A body of several forms. The handler gets the `Variant` itself, validated."""

    def __init__(self, name: str, variants: Sequence[type[V]]) -> None:
        self.variants = {variant.word: variant for variant in variants}
        self.schema = PolymorphicProxySerializer(name, dict(self.variants), "type", many=False)

    def parse(self, data: Any) -> V:
        if not isinstance(data, Mapping):
            raise ValidationError("The body must be a JSON object.")
        word = data.get("type")
        if not isinstance(word, str) or word not in self.variants:
            raise ValidationError({"type": [f"Give one of: {', '.join(self.variants)}."]})
        variant = self.variants[word](data=data)
        variant.is_valid(raise_exception=True)
        return variant


class Media(NamedTuple):
    """An answer that its handler writes: a file of one of these types, or JSON of this schema."""

    files: tuple[str, ...]
    json: dict[str, Any] | None = None


def attachment(name: str) -> dict[str, str | None]:
    return {"Content-Disposition": content_disposition_header(True, name)}


def operation(
    name: str,
    *needs: Ability,
    answer: Shape | Media,
    query: type[Query] = Query,
    body: type[Input] | OneOf | None = None,
    statuses: Mapping[int, str] | None = None,
) -> Callable[[Callable[..., Any]], Callable[..., HttpResponseBase]]:
    """Any one of `needs` admits a caller; the operation that is called may then ask for more.

    The handler takes the path's arguments, and returns what `answer` is to show, or a response.
    """
    statuses = statuses or {200: "Done."}

    def decorate(handler: Callable[..., Any]) -> Callable[..., HttpResponseBase]:
        @wraps(handler)
        def respond(self: Resource, request: Request, **path: Any) -> HttpResponseBase:
            if abilities(self.user).isdisjoint(needs):
                require(self.user, needs[0])
            _check_path(path)
            self.query = _valid(query, request.query_params)
            self.body = body and _body(body, request)
            result = handler(self, **path)
            if isinstance(result, HttpResponseBase):
                return result
            return Response(cast(Shape, answer)(result).data, status=next(iter(statuses)))

        summary, _, more = inspect.cleandoc(handler.__doc__ or "").partition("\n\n")
        roles = ", ".join(role for role, held in ABILITIES.items() if held.intersection(needs))
        return extend_schema(
            operation_id=name,
            summary=summary.rstrip("."),
            description=f"{more}\n\nRoles: {roles}.".strip(),
            parameters=[query] if query is not Query else [],
            request=body.schema if isinstance(body, OneOf) else body,
            responses=_responses(answer, statuses, posts=handler.__name__ == "post"),
        )(respond)

    return decorate


def _check_path(path: Values) -> None:
    for name, value in path.items():
        if not str(value).isprintable():
            raise ValidationError({name: ["Give printable characters only."]})


def _valid(shape: type[Input], data: Any) -> Values:
    given = shape(data=data)
    given.is_valid(raise_exception=True)
    return given.validated_data


def _body(shape: type[Input] | OneOf, request: Request) -> Values | Variant:
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        raise LengthRequired
    if request.data is None:
        raise ValidationError("The body must be a JSON object.")
    return shape.parse(request.data) if isinstance(shape, OneOf) else _valid(shape, request.data)


def _responses(
    answer: Shape | Media, statuses: Mapping[int, str], *, posts: bool
) -> dict[Any, Any]:
    failures = _ERRORS | _POST_ERRORS if posts else _ERRORS
    responses: dict[Any, Any] = {}
    for status, meaning in statuses.items():
        if shape := answer.json if isinstance(answer, Media) else answer:
            responses[status] = OpenApiResponse(shape, meaning)
        for media_type in answer.files if isinstance(answer, Media) else ():
            responses[status, media_type] = OpenApiResponse(OpenApiTypes.BINARY, meaning)
    return responses | {s: OpenApiResponse(Error, failures[s]) for s in sorted(failures)}
