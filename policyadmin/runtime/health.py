"""Addresses for monitors. They need no sign-in, so they tell nothing of any policy."""

from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from policyadmin.cycle.health import check


@require_safe
@never_cache
def live(request: HttpRequest) -> JsonResponse:
    """Whether this process can serve pages, for a load balancer or a container's health check."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return JsonResponse({"status": "database_unreachable"}, status=503)
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def cycle(request: HttpRequest) -> JsonResponse:
    """Whether the nightly run is as it should be, for waking someone up."""
    try:
        health = check(timezone.now())
    except Error:
        return JsonResponse({"status": "database_unreachable"}, status=503)
    answer = {
        "status": health.condition,
        "detail": health.sentence,
        "finished_through": health.finished_through,
    }
    return JsonResponse(answer, status=200 if health.ok else 503)
