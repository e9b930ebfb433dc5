"""The clerks' queue of change notices, unmatched returns and revoked authorizations."""

from typing import Self

import msgspec
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.banking import authorizations, nacha, sealing
from policyadmin.banking.models import BankItem, DraftAuthorization
from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.intake.reading.report import excerpt
from policyadmin.refusal import Conflict, NotFound, Refusal

_ACCOUNT_TYPES = {
    "2": DraftAuthorization.AccountType.CHECKING,
    "3": DraftAuthorization.AccountType.SAVINGS,
}


class NewDetails(msgspec.Struct, frozen=True):
    """What a change notice corrects."""

    routing_number: str | None = None
    account_number: str | None = None
    account_type: str | None = None

    @classmethod
    def of(cls, notice: nacha.ChangeNotice) -> Self:
        account_type = _ACCOUNT_TYPES.get((notice.transaction_code or "")[:1])
        return cls(notice.routing_number, notice.account_number, account_type)

    def phrase(self) -> str:
        parts = (
            self.routing_number and f"the routing number {self.routing_number}",
            self.account_number and f"the account {sealing.masked(self.account_number)}",
            self.account_type and f"a {self.account_type} account",
        )
        named = excerpt(" and ".join(filter(None, parts)), LONGEST_TEXT)
        return f" to {named}" if named else ""

    def __repr__(self) -> str:
        """Without the account number, which must stay out of logs."""
        return f"<A change{self.phrase()}>"


def open_items() -> QuerySet[BankItem]:
    return BankItem.objects.filter(closed_at=None).order_by("pk")


@transaction.atomic
def close(item_id: int, note: str, by: str) -> BankItem:
    check_name("note", note, LONGEST_TEXT)
    item = _take(item_id)
    item.closed_at, item.closed_by, item.note, item.sealed_change = timezone.now(), by, note, ""
    item.save()
    return item


@transaction.atomic
def apply_change(item_id: int, by: str) -> DraftAuthorization:
    """Replace the authorization by one with the details that the bank gave, and close the item."""
    item = _take(item_id)
    if item.kind != BankItem.Kind.CHANGE or item.debit is None:
        raise Refusal(f"The item {item_id} is not a change notice for a debit on record.")
    old = item.debit.authorization
    if old.revoked_at:
        raise Conflict(
            "The authorization that this notice is about has been revoked. Close the item."
        )
    new = msgspec.json.decode(sealing.unseal(item.sealed_change), type=NewDetails)
    if new == NewDetails():
        raise Refusal("This notice changes no account details. Ask the bank, and close the item.")
    authorizations.revoke(old.number, f"Replaced after the change notice {item.code}.", by)
    authorization = authorizations.add(
        old.number,
        new.routing_number or old.routing_number,
        new.account_number or authorizations.account_number_of(old),
        by,
        account_type=new.account_type or old.account_type,
        holder=old.holder,
    )
    if authorization.payer_id != old.payer_id:
        raise Conflict(
            "Someone else now pays the premiums, and must give a new bank draft authorization."
        )
    close(item_id, "The authorization was changed.", by)
    return authorization


def _take(item_id: int) -> BankItem:
    authorizations.hold_still()
    item = BankItem.objects.filter(pk=item_id).first()
    if item is None:
        raise NotFound(f"There is no bank item {item_id}.")
    if item.closed_at:
        raise Conflict(f"The item {item_id} was already closed, by {item.closed_by}.")
    return item
