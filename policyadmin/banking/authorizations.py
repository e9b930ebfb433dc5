"""Who has allowed premiums to be drawn, and from which account. None of it is in the ledger."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from policyadmin.banking import nacha, sealing
from policyadmin.banking.models import DraftAuthorization
from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.ledger import locks
from policyadmin.policies import viewing
from policyadmin.refusal import Conflict, NotFound, Refusal


def in_force() -> QuerySet[DraftAuthorization]:
    return DraftAuthorization.objects.filter(revoked_at=None).order_by("number")


def hold_still() -> None:
    """Keep authorizations and debits as they are until this transaction ends."""
    locks.lock("bank")


@sensitive_variables("account_number")
@transaction.atomic
def add(
    number: str,
    routing_number: str,
    account_number: str,
    by: str,
    *,
    account_type: str = DraftAuthorization.AccountType.CHECKING,
    holder: str | None = None,
) -> DraftAuthorization:
    """`holder` is the name on the account, by default that of whoever pays the premiums."""
    nacha.check_routing_number(routing_number)
    nacha.check_account_number(account_number)
    if account_type not in DraftAuthorization.AccountType.values:
        raise Refusal("The account must be checking or savings.")
    payer = viewing.view(number).policy.people.billed
    holder = holder or payer.name
    check_name("name on the account", holder, LONGEST_TEXT)
    nacha.check_holder(holder)
    hold_still()
    if in_force().filter(number=number).exists():
        raise Conflict(
            f"The policy {number} already has a bank draft authorization. Revoke that one first."
        )
    return DraftAuthorization.objects.create(
        number=number,
        payer_id=payer.id,
        holder=holder,
        routing_number=routing_number,
        sealed_account=sealing.seal(account_number.encode()),
        masked_account=sealing.masked(account_number),
        account_type=account_type,
        added_by=by,
    )


@transaction.atomic
def revoke(number: str, reason: str, by: str) -> DraftAuthorization:
    """Draw no more, and erase the account number. Debits already written stand."""
    check_name("reason", reason, LONGEST_TEXT)
    hold_still()
    authorization = in_force().filter(number=number).first() if number.isprintable() else None
    if authorization is None:
        raise NotFound(f"The policy {number} has no bank draft authorization.")
    authorization.revoked_at, authorization.revoked_by, authorization.revoked_because = (
        timezone.now(),
        by,
        reason,
    )
    authorization.sealed_account = ""
    authorization.save()
    return authorization


def account_number_of(authorization: DraftAuthorization) -> str:
    return sealing.unseal(authorization.sealed_account).decode()
