"""Accounts locked by wrong passwords. django-axes does the counting."""

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from policyadmin.access.models import AccountChange, Action


def locked_names() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    tries = recent.values("username").annotate(wrong=Sum("failures_since_start"))
    locked = tries.filter(wrong__gte=settings.AXES_FAILURE_LIMIT)
    return {str(name) for name in locked.values_list("username", flat=True)}


@transaction.atomic
def unlock(user: User, by: str) -> AccountChange:
    AccessAttempt.objects.filter(username=user.username).delete()
    return AccountChange.record(user, Action.UNLOCKED, by)
