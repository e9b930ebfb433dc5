"""Conversion to a new policy, for any plan or rider that has the right."""

from collections.abc import Mapping
from datetime import date

from policyadmin.contracts import facts
from policyadmin.contracts.abilities import ConversionRight
from policyadmin.contracts.calendar import DAY, spelled
from policyadmin.contracts.fields import Money, PolicyNumber, ProductCode
from policyadmin.contracts.money import dollars
from policyadmin.contracts.servicing.exchange import rights
from policyadmin.contracts.transaction_type import Hint, Menu, Situation, TransactionType


def _open_rights(at: Situation) -> list[ConversionRight]:
    held = rights(at.contract, at.policy) if at.policy.as_written else []
    return [right for _, right in held if at.standing.as_of < right.ends]


def _limits(at: Situation, on: date) -> Mapping[str, Hint]:
    if not (held := _open_rights(at)):
        return {}
    most, last_day = max(right.amount for right in held), max(right.ends for right in held) - DAY
    return {
        "on": Hint(f"The new policy's issue date. The right lasts through {spelled(last_day)}."),
        "product": Hint(choices=list(dict.fromkeys(p for right in held for p in right.products))),
        "face_amount": Hint(f"At most {dollars(most)}. Any part that is not converted ends.", most),
    }


TYPES = (
    TransactionType(
        "convert",
        facts.ConversionRequested,
        "Exchanges term insurance for a new policy at the attained age, with no evidence.",
        (
            ProductCode("product", label="New product"),
            PolicyNumber("new_policy_number"),
            Money("face_amount", help="By default, all that can be converted.", default=None),
        ),
        menu=Menu.ENDINGS,
        label="Convert to a new policy",
        offered=_open_rights,
        hints=_limits,
    ),
)
