"""The OpenAPI document and its browsable page. They tell nothing of the book, so both are open."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.extensions import (
    OpenApiAuthenticationExtension,
    OpenApiSerializerFieldExtension,
)
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import get_lib_doc_excludes

from policyadmin.api.callers import BearerToken
from policyadmin.api.fields import Day, Figure, Input, Money, Patterned
from policyadmin.api.operations import Variant

# What is given differs from what is taken: a total may be negative, and has exactly two decimals.
_GIVEN = {Money: r"-?[0-9]+\.[0-9]{2}", Figure: r"-?[0-9]+(\.[0-9]+)?"}


class _BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `policyadmin token add`."}


class _PatternedString(OpenApiSerializerFieldExtension):
    target_class = Patterned
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: str) -> dict[str, str]:
        kind = type(self.target)
        if kind is Day:
            return {"type": "string", "format": "date"}
        pattern = _GIVEN.get(kind, kind.pattern) if direction == "response" else kind.pattern
        return {"type": "string", "pattern": f"^{pattern}$", "example": kind.example}


def undocumented_bases() -> list[type]:
    """Their docstrings are for programmers here, and describe no shape that inherits them."""
    return [*get_lib_doc_excludes(), Input, Variant]


def close_requests(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Says that a request's unknown fields are refused. An answer may always gain some."""
    for name, shape in result["components"]["schemas"].items():
        if name.endswith("Request") and "properties" in shape:
            shape["additionalProperties"] = False
    return result


@cache
def document() -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


@csrf_exempt
@require_safe
def serve_document(request: HttpRequest) -> JsonResponse:
    return JsonResponse(document())


@csrf_exempt
@require_safe
def serve_page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
