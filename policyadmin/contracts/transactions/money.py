"""Money that comes in or goes out."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.fields import Day, Money, Text
from policyadmin.contracts.money import dollars
from policyadmin.contracts.transaction_type import (
    Approval,
    Hint,
    Hints,
    Menu,
    Situation,
    TransactionType,
)
from policyadmin.contracts.transactions import offers

AMOUNT = Money("amount")


def _takes_money(at: Situation) -> bool:
    return (
        offers.paying(at) or offers.reinstatable(at) or (at.policy.covered and not at.policy.year)
    )


def _premium_due(at: Situation, on: date) -> Mapping[str, Hint]:
    due = at.standing.overdue_premium
    return {"amount": Hint(f"{dollars(due)} is due." if due else "No premium is overdue.")}


def _amount_hint(figure: str, wording: str, *, filled_in: bool = False) -> Hints:
    """Tells one figure of the policy's standing."""

    def hints(at: Situation, on: date) -> Mapping[str, Hint]:
        amount: Decimal = getattr(at.standing, figure)
        told = wording.format(amount=dollars(amount), day=spelled(at.standing.as_of))
        return {"amount": Hint(told, amount if filled_in else None)}

    return hints


TYPES = (
    TransactionType(
        "payment",
        facts.PaymentReceived,
        "A premium. One for an unknown policy waits among the unmatched money.",
        (AMOUNT,),
        date=Day("on", label="Date received"),
        menu=Menu.MONEY,
        label="Take a payment",
        offered=_takes_money,
        hints=_premium_due,
    ),
    TransactionType(
        "loan",
        facts.LoanRequested,
        "The owner borrows against the cash value.",
        (AMOUNT,),
        menu=Menu.MONEY,
        label="Make a loan",
        offered=lambda at: at.standing.loan_available,
        hints=_amount_hint("loan_available", "Up to {amount} on {day}."),
    ),
    TransactionType(
        "loan_repayment",
        facts.LoanRepaymentReceived,
        "Money received toward the loan and its interest.",
        (AMOUNT,),
        menu=Menu.MONEY,
        label="Repay the loan",
        slug="repayment",
        offered=lambda at: at.standing.debt,
        hints=_amount_hint("debt", "{amount} clears the debt on {day}."),
    ),
    TransactionType(
        "refund",
        facts.RefundRequested,
        "Makes money in suspense payable.",
        (AMOUNT,),
        menu=Menu.MONEY,
        label="Refund from suspense",
        offered=lambda at: at.standing.suspense,
        hints=_amount_hint(
            "suspense",
            "Suspense holds {amount}. The refund then waits to be paid out.",
            filled_in=True,
        ),
    ),
    TransactionType(
        "payout",
        facts.PayoutMade,
        "Money that was payable has been sent.",
        (AMOUNT, Text("payee", label="Paid to", help="The owner, if left blank.", default="")),
        approval=Approval.ABOVE_LIMIT,
        menu=Menu.MONEY,
        label="Pay out",
        offered=lambda at: at.standing.payable,
        hints=_amount_hint("payable", "{amount} is payable.", filled_in=True),
    ),
    TransactionType(
        "overpayment_return",
        facts.OverpaymentReturned,
        "Money that was paid out in error has come back.",
        (AMOUNT,),
        menu=Menu.MONEY,
        label="Take back an overpayment",
        slug="overpayment",
        offered=lambda at: at.standing.overpaid,
        hints=_amount_hint("overpaid", "{amount} is owed to the company.", filled_in=True),
    ),
)
