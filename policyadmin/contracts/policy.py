"""A policy's state: the fold of its consequences. Only their `apply` methods change it."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self

from msgspec import Struct
from msgspec.structs import replace
from typing_extensions import TypeVar

from policyadmin.contracts.events import Consequence, Position
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, cents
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
    def followed_figure(self) -> Decimal | None:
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
        if policy.unpaid:
            closed = PastYear(policy.this_year, policy.deposits)
            needed = (p for p in policy.past_years if p.year.next_anniversary > policy.paid_to)
            policy.past_years = (*needed, closed)
        else:
            policy.past_years = ()
        policy.year = self
        policy.next_bill = self.anniversary
        policy.deposits = policy.closed_loans = ()
        policy.outlay_to_come = ZERO
        policy.change = None


class Bill(Struct, frozen=True, array_like=True):
    """A premium, and the period that it pays for."""

    due: date
    until: date
    amount: Decimal


class Movement(Struct, frozen=True, array_like=True):
    on: date
    amount: Decimal


class Accrual(Struct, frozen=True, array_like=True):
    """A loan as it stood before interest was added to it, and that interest."""

    movements: tuple[Movement, ...]
    interest: Decimal


class Loan(Struct, frozen=True, omit_defaults=True):
    # Sums lent, or repaid if negative, each bearing interest from its date.
    movements: tuple[Movement, ...] = ()
    # Kept while a premium is overdue, since a default reaches back to its due date.
    earlier: tuple[Accrual, ...] = ()
    # Interest that a repayment left unpaid. It bears none itself until the anniversary.
    accrued: Decimal = ZERO
    # What is left of the interest added on the last anniversary.
    interest_due: Decimal = ZERO
    # Money lately put in suspense, or taken from it for the loan if negative.
    receipts: tuple[Movement, ...] = ()
    # Set while the debt is past the cash value: the last day of coverage, and that value.
    deadline: date | None = None
    value_passed: Decimal = ZERO
    warning_sent: bool = False

    @property
    def balance(self) -> Decimal:
        return sum((movement.amount for movement in self.movements), ZERO)


class Sending(Struct, frozen=True, array_like=True):
    """A lapse warning that really went out."""

    due: date
    role: str
    on: date


class Grace(Struct, frozen=True, omit_defaults=True):
    """What can make grace last longer than the product says."""

    # The latest day that an extension or a warning has promised.
    promised: date = date.min
    # The last day that a supervisor gave.
    granted: date = date.min
    # A warning sent before this day does not count.
    warn_from: date = date.min
    sendings: tuple[Sending, ...] = ()
    # The due date of the last premium that an automatic loan could not pay.
    not_lent: date | None = None


class Increase(Struct, frozen=True):
    """A rise in the face that the owner asked for. A later cut comes off the latest first."""

    on: date
    amount: Decimal
    plan: PlanKind
    premium_to_age: int | None
    # Its share of the annual premium.
    annual_premium: Decimal
    # What has been paid for it, up to the moment when the policy had paid `counted_to` in all.
    paid: Decimal
    counted_to: Decimal

    def share_of_premium(self, policy: Policy) -> Decimal:
        whole = policy.annual_premium
        return min(Decimal(1), self.annual_premium / whole) if whole else ZERO

    def paid_by(self, policy: Policy) -> Decimal:
        since = policy.premiums_paid - self.counted_to
        return self.paid + cents(since * self.share_of_premium(policy))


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
    # The amount of extended term insurance that the value may buy, before the debt.
    term_amount: Decimal
    unpaid: tuple[Bill, ...]
    # The day of the cash value, which is later than `on` where it followed a fund in grace.
    valued_on: date
    change: Change | None = None
    # What the riders' cash value had added to the death benefit.
    rider_benefit: Decimal = ZERO
    # Value that could buy no more coverage, and was made payable.
    paid_out: Decimal = ZERO
    reinstatement_asked: bool = False
    # Set when a death is reported after the coverage has ended.
    died_on: date | None = None

    @property
    def value_left(self) -> Decimal:
        return self.cash_value - self.debt - self.paid_out


class Cover(Struct, frozen=True, omit_defaults=True):
    """Insurance bought with the cash value when premiums stopped."""

    option: Option
    amount: Decimal
    # The first day without coverage, where that comes before the plan's end.
    expires: date | None = None
    pure_endowment: Decimal = ZERO


class Claim(Struct, frozen=True, omit_defaults=True):
    died_on: date
    death_benefit: Decimal
    # What is owed, before interest, until the claim is paid.
    proceeds: Decimal
    debt: Decimal
    contestable: bool
    # The status, the unpaid premiums and the loan that the death put an end to.
    status: Status
    unpaid: tuple[Bill, ...] = ()
    loan: Loan | None = None
    approved: bool = False
    predeceased: tuple[str, ...] = ()
    paid: bool = False
    paid_on: date | None = None


Y = TypeVar("Y", bound=Year)
# A `rider.Rider`, which is itself a function of a policy.
R = TypeVar("R", default=Any)


class PastYear(Struct, Generic[Y], frozen=True):
    year: Y
    deposits: tuple[Movement, ...]


class Policy(Struct, Generic[Y, R], omit_defaults=True, gc=False):
    """Every field's value is immutable, so a shallow copy is a safe checkpoint."""

    terms: PolicyWritten
    # These two are read from the ledger before the fold. Grace that ran out before the first was
    # loaded history. The second names loans that release 0.1.0 granted, which no limit now refuses.
    first_cycled: date | None = None
    honored_loans: tuple[str, ...] = ()

    # The last step that had a consequence. A fact that falls before it needs a redo.
    position: Position | None = None
    status: Status = Status.IN_FORCE
    converted: bool = False

    duration: int = -1
    next_anniversary: date | None = None
    year: Y | None = None
    # Kept while a premium from then is overdue, since a default reaches back to its due date.
    past_years: tuple[PastYear[Y], ...] = ()
    change: Change | None = None
    increases: tuple[Increase, ...] = ()
    delivered_on: date | None = None

    riders: tuple[R, ...] = ()
    # What they add to the annual premium and to the death benefit, as last recorded.
    rider_premium: Decimal = ZERO
    rider_benefit: Decimal = ZERO

    mode: Mode = Mode.ANNUAL
    next_mode: Mode | None = None
    next_bill: date | None = None
    unpaid: tuple[Bill, ...] = ()
    last_paid: Bill | None = None
    # The due date of the last premium that the owner was warned about.
    warned_of: date | None = None
    # This year's payments, on a plan whose value is an account.
    deposits: tuple[Movement, ...] = ()
    # The parts of this year's minimum premium that are neither due yet nor paid.
    outlay_to_come: Decimal = ZERO
    first_paid_on: date | None = None
    premiums_paid: Decimal = ZERO
    suspense: Decimal = ZERO
    # The part of suspense that may pay only premiums.
    premium_credit: Decimal = ZERO
    # Money in suspense that came too late, by the day on which it is to be refunded.
    refunds: tuple[Movement, ...] = ()
    grace: Grace = Grace()

    automatic_premium_loan: bool = False
    nonforfeiture_option: Option | None = None
    default: Default | None = None
    cover: Cover | None = None
    reinstated_on: date | None = None

    loan: Loan | None = None
    # This year's lending that `loan` no longer shows, having been repaid or consolidated.
    closed_loans: tuple[Movement, ...] = ()
    claim: Claim | None = None
    riders_at_death: tuple[R, ...] = ()
    payable: Decimal = ZERO
    overpaid: Decimal = ZERO

    changed_people: People | None = None
    # The number of the policy that its coverage was last exchanged for.
    converted_to: str | None = None

    @property
    def suicide_from(self) -> date:
        return self.terms.origin.issued if self.terms.origin else self.terms.on

    @property
    def contestable_from(self) -> date:
        origin = self.terms.origin
        return self.reinstated_on or (origin.contestable_from if origin else self.terms.on)

    if TYPE_CHECKING:
        # msgspec has this, and it is the quickest way to a checkpoint.
        def __copy__(self) -> Self: ...

    @property
    def people(self) -> People:
        return self.changed_people or self.terms.people

    @property
    def this_year(self) -> Y:
        assert self.year is not None, "the policy has not been issued"
        return self.year

    def year_holding(self, day: date) -> Y:
        for past in self.past_years:
            if day < past.year.next_anniversary:
                return past.year
        return self.this_year

    @property
    def standing_increases(self) -> list[Increase]:
        """A default reaches back to its due date, and undoes any increase after that."""
        stopped = self.default.on if self.default else date.max
        return [increase for increase in self.increases if increase.on <= stopped]

    def promise(self, last_day: date) -> None:
        if last_day > self.grace.promised:
            self.grace = replace(self.grace, promised=last_day)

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
    def annual_premium(self) -> Decimal:
        """For the year under way, with the riders'."""
        premium = self.year.annual_premium if self.year else ZERO
        return premium + self.rider_premium if self.riders else premium

    @property
    def own_suspense(self) -> Decimal:
        return max(ZERO, self.suspense - self.premium_credit)

    @property
    def overdue(self) -> Decimal:
        return sum((bill.amount for bill in self.unpaid), ZERO)

    @property
    def loan_balance(self) -> Decimal:
        return self.loan.balance if self.loan else ZERO
