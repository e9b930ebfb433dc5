"""Error pages. They read nothing from the database, which may be what failed."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string


def _page(status: int, title: str, sentence: str) -> HttpResponse:
    context = {"title": title, "sentence": sentence}
    return HttpResponse(render_to_string("office/error.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(400, "Bad request", "That request could not be understood. Nothing was changed.")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(403, "Not allowed", "Your role may not open this page.")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    sentence = "Nothing was changed. Go back, reload the page, and send it again."
    return _page(403, "That form has expired", sentence)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(404, "Not found", "There is no page at this address.")


def locked_out(request: HttpRequest, *args: object, **kwargs: object) -> HttpResponse:
    sentence = "There were too many wrong tries. Wait, or ask an administrator to unlock it."
    return _page(429, "This account is locked", sentence)


def failed(request: HttpRequest) -> HttpResponse:
    sentence = (
        "The fault has been logged. A transaction is posted whole or not at all, "
        "so look at the policy before you enter it again."
    )
    return _page(500, "Something went wrong", sentence)
