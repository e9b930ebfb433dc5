"""What holds for every request: safe headers, and no way round the second step of signing in."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from policyadmin.access import second_step

Handler = Callable[[HttpRequest], HttpResponse]


def safe_headers(respond: Handler) -> Handler:
    """A view that needs another policy sets its own header, and that stands."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        response.headers.setdefault(
            "Permissions-Policy", "camera=(), geolocation=(), microphone=()"
        )
        return response

    return middleware


def require_second_step(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if second_step.owed(request):
            asking = reverse(settings.SECOND_STEP_URL)
            leaving = (reverse(settings.LOGIN_URL), reverse(settings.LOGOUT_URL))
            if request.path not in (asking, *leaving):
                return redirect_to_login(request.get_full_path(), asking)
        return respond(request)

    return middleware
