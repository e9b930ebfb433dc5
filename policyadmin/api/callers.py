"""Who is calling, and whether they are calling too often."""

from typing import TYPE_CHECKING

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from policyadmin.access import tokens
from policyadmin.api.models import Usage

if TYPE_CHECKING:  # It imports this module, through the settings.
    from rest_framework.views import APIView

CHALLENGE = 'Bearer realm="policyadmin"'


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if user := tokens.holder(secret.strip()):
            return user, None
        raise AuthenticationFailed(
            "That token is unknown, revoked or expired, or its account is disabled."
        )

    def authenticate_header(self, request: Request) -> str:
        return CHALLENGE


class RateLimit(BaseThrottle):
    """Counted in PostgreSQL, by account and clock minute, so that all processes share a count."""

    def allow_request(self, request: Request, view: "APIView") -> bool:
        minute = timezone.now().replace(second=0, microsecond=0)
        with connection.cursor() as cursor:
            # A request that is counted late joins the newer minute, and does not reopen its own.
            cursor.execute(
                f"""
                INSERT INTO {Usage._meta.db_table} AS old (user_id, minute, requests)
                VALUES (%s, %s, 1)
                ON CONFLICT (user_id) DO UPDATE SET
                    requests = CASE WHEN excluded.minute > old.minute THEN 1
                                    ELSE old.requests + 1 END,
                    minute = greatest(old.minute, excluded.minute)
                RETURNING requests
                """,
                [request.user.pk, minute],
            )
            return cursor.fetchone()[0] <= settings.API_REQUESTS_PER_MINUTE

    def wait(self) -> int:
        return 60 - timezone.now().second
