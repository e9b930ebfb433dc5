"""A policy's state: the fold of its consequences. Only their `apply` methods change it."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import ClassVar, Generic, NamedTuple, TypeVar

from msgspec import Struct

from policyadmin.contracts.events import Consequence, Position
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.people import People
from policyadmin.contracts.terms import COVERED, Mode, Option, PlanKind, Status


class Values(NamedTuple):
    """A policy's worth on a day, before any debt or overdue premium."""

    death_benefit: Decimal
    cash_value: Decimal


class YearEnd(Consequence, frozen=True, kw_only=True):
    """The issue, or an anniversary: one row of a policy's years.

    The cash value and reserve close the year just ended; the death benefit opens the next.
    """

    notice = "statement"

    duration: int
    anniversary: date
    next_anniversary: date
    death_benefit: Decimal
    cash_value: Decimal
    reserve: Decimal

    @property
    def yardstick(self) -> Decimal | None:
        """The index or price that the benefit follows, for a statement to chart beside it."""
        return None

    def apply(self, policy: Policy, day: date) -> None:
        policy.duration = self.duration
        policy.next_anniversary = self.next_anniversary


class Year(YearEnd, frozen=True, kw_only=True):
    """A year of the plan as written. Each family's subclass holds all that its next step needs."""

    # The family's own fields that a row of `years` shows.
    shown: ClassVar[tuple[str, ...]] = ()

    # For the year ahead; zero once premiums are over.
    annual_premium: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.year_before = policy.year if policy.unpaid else None
        policy.year = self
        policy.next_bill = self.anniversary
        policy.deposits = ()
        policy.change = None


class Bill(Struct, frozen=True, array_like=True):
    """A premium, and the period that it pays for."""

    due: date
    until: date
    amount: Decimal


class Movement(Struct, frozen=True, array_like=True):
    on: date
    amount: Decimal


class Loan(Struct, frozen=True, omit_defaults=True):
    # Sums lent, or repaid if negative, each bearing interest from its date.
    movements: tuple[Movement, ...] = ()
    # The loan before interest was last added, and that interest. They are kept while a premium is
    # overdue, since a default reaches back to its due date.
    earlier: tuple[Movement, ...] = ()
    added_since: Decimal = ZERO
    # Set while the debt is past the cash value: the last day of cover, and that value.
    deadline: date | None = None
    value_passed: Decimal = ZERO

    @property
    def balance(self) -> Decimal:
        return sum((movement.amount for movement in self.movements), ZERO)


class Change(Struct, frozen=True, omit_defaults=True):
    """New terms that wait for the next anniversary."""

    face_amount: Decimal
    annual_premium: Decimal
    plan: PlanKind
    premium_to_age: int | None


class Default(Struct, frozen=True):
    """Where the plan as written stopped: what an election or a reinstatement goes back to."""

    on: date
    cash_value: Decimal
    debt: Decimal
    # The amount of extended term insurance that the value may buy.
    term_amount: Decimal
    unpaid: tuple[Bill, ...]
    change: Change | None = None


class Cover(Struct, frozen=True, omit_defaults=True):
    """Insurance bought with the cash value when premiums stopped."""

    option: Option
    amount: Decimal
    # The first day without cover, where that comes before the plan's end.
    expires: date | None = None
    pure_endowment: Decimal = ZERO


class Claim(Struct, frozen=True, omit_defaults=True):
    died_on: date
    death_benefit: Decimal
    # What is owed, before interest, until the claim is paid.
    proceeds: Decimal
    debt: Decimal
    contestable: bool
    approved: bool = False
    predeceased: tuple[str, ...] = ()
    paid: bool = False


Y = TypeVar("Y", bound=Year)


class Policy(Struct, Generic[Y], omit_defaults=True):
    """Every field's value is immutable, so a shallow copy is a safe checkpoint."""

    terms: PolicyWritten
    # The last step that had a consequence. A fact that falls before it needs a redo.
    position: Position | None = None
    status: Status = Status.IN_FORCE
    converted: bool = False

    duration: int = -1
    next_anniversary: date | None = None
    year: Y | None = None
    # Kept while a premium from that year is overdue, since a default reaches back to its due date.
    year_before: Y | None = None
    change: Change | None = None

    mode: Mode = Mode.ANNUAL
    next_mode: Mode | None = None
    next_bill: date | None = None
    unpaid: tuple[Bill, ...] = ()
    last_paid: Bill | None = None
    # The due date of the last premium that the owner was warned about.
    warned_of: date | None = None
    # This year's payments, on a plan whose value is an account.
    deposits: tuple[Movement, ...] = ()
    premiums_paid: Decimal = ZERO
    suspense: Decimal = ZERO

    automatic_premium_loan: bool = False
    nonforfeiture_option: Option | None = None
    default: Default | None = None
    cover: Cover | None = None
    reinstated_on: date | None = None

    loan: Loan | None = None
    claim: Claim | None = None
    payable: Decimal = ZERO
    overpaid: Decimal = ZERO

    changed_people: People | None = None

    @property
    def people(self) -> People:
        return self.changed_people or self.terms.people

    @property
    def this_year(self) -> Y:
        assert self.year is not None, "the policy has not been issued"
        return self.year

    def year_holding(self, day: date) -> Y:
        if self.year_before is not None and day < self.this_year.anniversary:
            return self.year_before
        return self.this_year

    @property
    def covered(self) -> bool:
        return self.status in COVERED

    @property
    def as_written(self) -> bool:
        """Issued, and neither ended nor stopped for want of premiums."""
        return self.year is not None and self.default is None and self.status in COVERED

    @property
    def paid_to(self) -> date:
        if self.unpaid:
            return self.unpaid[0].due
        return self.last_paid.until if self.last_paid else self.terms.on

    @property
    def overdue(self) -> Decimal:
        return sum((bill.amount for bill in self.unpaid), ZERO)

    @property
    def loan_balance(self) -> Decimal:
        return self.loan.balance if self.loan else ZERO
