"""The one shape of every error under /api/, whether a view, the framework or Django gives it."""

from collections.abc import Callable, Iterator, Sequence
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.settings import api_settings

from policyadmin.api.bodies import discard_rest
from policyadmin.api.callers import CHALLENGE
from policyadmin.policies.desk import QuoteChanged
from policyadmin.policies.revising import Unconfirmed
from policyadmin.refusal import Conflict, Forbidden, NotFound, Refusal

CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    411: "length_required",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    500: "server_error",
}
# The narrowest comes first.
_REFUSALS = (
    (QuoteChanged, 409, "quote_changed"),
    (Conflict, 409, "conflict"),
    (NotFound, 404, "not_found"),
    (Forbidden, 403, "forbidden"),
    (Unconfirmed, 400, "unconfirmed"),
    (Refusal, 400, "refused"),
)
_FAILED = "The fault has been logged. A transaction is posted whole or not at all: send it again."
_MOST_DETAILS = 50

Handler = Callable[[HttpRequest], HttpResponse]


class FieldFault(serializers.Serializer):
    field = serializers.CharField(help_text="Such as `beneficiaries.0.share`.")
    message = serializers.CharField()


class Problem(serializers.Serializer):
    code = serializers.ChoiceField(sorted({*CODES.values(), *(code for *_, code in _REFUSALS)}))
    message = serializers.CharField(help_text="For people. Its wording may change.")
    details = FieldFault(many=True)


class Error(serializers.Serializer):
    error = Problem()


def error(
    status: int, message: str, code: str = "", details: Sequence[tuple[str, str]] = ()
) -> JsonResponse:
    faults = [{"field": _writable(name), "message": _writable(why)} for name, why in details]
    code = code or CODES.get(status, CODES[500])
    problem = {"code": code, "message": _writable(message), "details": faults}
    headers = {"WWW-Authenticate": CHALLENGE} if status == 401 else {}
    return JsonResponse({"error": problem}, status=status, headers=headers)


def answer_exception(exception: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """None leaves it to Django, which logs it; `one_error_shape` then words the answer."""
    for kind, status, code in _REFUSALS:
        if isinstance(exception, kind):
            return error(status, str(exception), code)
    match exception:
        case exceptions.ValidationError():
            faults = list(_faults("", exception.detail))[:_MOST_DETAILS]
            message = " ".join(f"{name}: {why}" if name else why for name, why in faults)
            return error(400, message, details=[fault for fault in faults if fault[0]])
        case exceptions.NotAuthenticated():
            return error(401, "Send a token, as `Authorization: Bearer TOKEN`.")
        case exceptions.Throttled():
            most = settings.API_REQUESTS_PER_MINUTE
            response = error(429, f"An account may make {most:,} requests a minute.")
            response["Retry-After"] = str(vars(exception)["wait"])
            return response
        case exceptions.APIException():
            return error(exception.status_code, str(exception.detail))
    return None


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    hint = "" if request.path.endswith("/") else " Addresses end with a slash."
    return error(404, f"There is nothing at this address.{hint} See {reverse('api:docs')}.")


def one_error_shape(respond: Handler) -> Handler:
    """Middleware: rewords what the office would show as a page, and lets nothing be cached."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if request.path_info.startswith("/api/"):
            response = _reworded(response)
            response["Cache-Control"] = "no-store"
            discard_rest(request)
        return response

    return middleware


def _reworded(response: HttpResponse) -> HttpResponse:
    status = response.status_code
    if status == 302 and response["Location"].startswith(reverse(settings.SECOND_STEP_URL)):
        return error(401, "This session has not yet given its authenticator's code.")
    if status >= 400 and response.get("Content-Type") != "application/json":
        worded = error(status, _FAILED if status >= 500 else f"{HTTPStatus(status).phrase}.")
        if "Allow" in response:
            worded["Allow"] = response["Allow"]
        return worded
    return response


def _faults(name: str, detail: Any) -> Iterator[tuple[str, str]]:
    if isinstance(detail, str):
        yield name, str(detail)
        return
    for key, part in detail.items() if isinstance(detail, dict) else enumerate(detail):
        own = isinstance(part, str) and isinstance(detail, list)
        if own or key == api_settings.NON_FIELD_ERRORS_KEY:
            yield from _faults(name, part)
        else:
            yield from _faults(f"{name}.{key}" if name else str(key), part)


def _writable(text: str) -> str:
    """A message may quote the request, lone surrogates and all."""
    return text.encode(errors="backslashreplace").decode()
