"""What a participating policy is told and records, and the holdings that those events change."""

from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.events import Consequence, Fact, Phase
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.policy import Movement, Policy
from policyadmin.contracts.rider import Rider
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES, Option
from policyadmin.contracts.servicing.suspense import note_receipt

NAME = "dividends"


class Holdings(Struct, frozen=True, omit_defaults=True):
    # The last anniversary whose dividend has been dealt with.
    duration: int = 0
    additions: Decimal = ZERO
    # Sums left with the company, or withdrawn if negative, each earning interest from its date.
    accumulations: tuple[Movement, ...] = ()
    # The mean loan of each year since, whose dividend waits for its premiums.
    deferred: tuple[tuple[int, Decimal], ...] = ()

    @property
    def accumulated(self) -> Decimal:
        return sum((movement.amount for movement in self.accumulations), ZERO)


class DividendOptionChosen(Fact, frozen=True, kw_only=True):
    option: Option

    def sentence(self) -> str:
        return f"The owner asked for dividends to be {OPTION_NAMES[self.option].lower()}."


class DividendWithdrawalRequested(Fact, frozen=True, kw_only=True):
    phase = Phase.LOAN

    amount: Decimal

    def sentence(self) -> str:
        return f"The owner asked to withdraw {dollars(self.amount)} of dividends."


def _rider(policy: Policy) -> Any:
    return Rider.named(NAME).of(policy)


def _change(policy: Policy, held: dict[str, Any], **state: Any) -> None:
    Rider.named(NAME).change(policy, held=replace(_rider(policy).held, **held), **state)


class DividendOptionRecorded(Consequence, frozen=True, kw_only=True):
    notice = "change"

    option: Option

    def apply(self, policy: Policy, day: date) -> None:
        _change(policy, {}, dividend_option=self.option)

    def sentence(self) -> str:
        return f"From now on, dividends will be {OPTION_NAMES[self.option].lower()}."


class DividendDeferred(Consequence, frozen=True, kw_only=True):
    duration: int
    mean_loan: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        deferred = (*_rider(policy).held.deferred, (self.duration, self.mean_loan))
        _change(policy, {"deferred": deferred})

    def sentence(self) -> str:
        return f"The dividend for year {self.duration} waits until that year's premiums are paid."


class DividendCredited(Consequence, frozen=True, kw_only=True):
    # One that comes after its anniversary changes what the statement said.
    notice = "statement"
    formula = (
        "dividend = face × its rate + opening additions × their rate + mean loan × (loan rate − "
        "spread − dividend interest rate), and never below zero"
    )

    duration: int
    anniversary: date
    option: Option
    amount: Decimal = ZERO
    # The scale's effective date, unless it is the product's own; and the three parts, unrounded.
    scale_from: date | None = None
    on_policy: float = 0.0
    on_additions: float = 0.0
    on_loan: float = 0.0
    mean_loan: Decimal = ZERO
    # On the accumulations, for the year closed.
    interest: Decimal = ZERO
    # Where the dividend went.
    paid: Decimal = ZERO
    premium_credit: Decimal = ZERO
    accumulated: Decimal = ZERO
    to_loan: Decimal = ZERO
    term_cost: Decimal = ZERO
    one_year_term: Decimal = ZERO
    additions_cost: Decimal = ZERO
    additions_bought: Decimal = ZERO
    # Kept back for dividends that were received between a default and its reinstatement.
    recovered: Decimal = ZERO
    # It fell before the policy was taken on, so the old system paid any cash.
    taken_on: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        rider = _rider(policy)
        held, moves = rider.held, rider.held.accumulations
        if moves or self.accumulated:
            later = tuple(move for move in moves if move.on > self.anniversary)
            added = self.interest + self.accumulated - sum(move.amount for move in later)
            balance = held.accumulated + added
            moves = (Movement(self.anniversary, balance), *later) if balance else later
        deferred = held.deferred and tuple(
            each for each in held.deferred if each[0] > self.duration
        )
        held = Holdings(self.duration, held.additions + self.additions_bought, moves, deferred)
        received = rider.received + (
            self.paid + self.to_loan if policy.default else -self.recovered
        )
        rider.change(policy, held=held, last=self, received=received or ZERO)
        if self.paid and not self.taken_on:
            policy.payable += self.paid
        if self.premium_credit and not self.taken_on:
            policy.suspense += self.premium_credit
            policy.premium_credit += self.premium_credit
        if self.to_loan:
            policy.suspense += self.to_loan
            note_receipt(policy, day, self.to_loan)

    def transfers(self) -> list[Transfer]:
        if self.taken_on:
            kept = self.interest + self.accumulated
            return [
                *transfer(Account.CONVERSION, Account.ACCUMULATIONS, kept),
                *transfer(Account.CONVERSION, Account.SUSPENSE, self.to_loan),
            ]
        return [
            *transfer(Account.DIVIDEND_INTEREST, Account.ACCUMULATIONS, self.interest),
            *transfer(Account.DIVIDENDS, Account.PAYABLE, self.paid),
            *transfer(Account.DIVIDENDS, Account.SUSPENSE, self.premium_credit + self.to_loan),
            *transfer(Account.DIVIDENDS, Account.ACCUMULATIONS, self.accumulated),
            *transfer(Account.DIVIDENDS, Account.PREMIUMS, self.term_cost + self.additions_cost),
        ]

    def sentence(self) -> str:
        uses = (
            (self.recovered, "made good dividends already received"),
            (self.paid, "was paid by the old system" if self.taken_on else "became payable"),
            (self.premium_credit, "went toward premiums"),
            (self.accumulated, "was left to accumulate"),
            (self.to_loan, "went toward the loan"),
            (self.term_cost, f"bought {dollars(self.one_year_term)} of one-year term insurance"),
            (self.additions_cost, f"bought {dollars(self.additions_bought)} of paid-up additions"),
        )
        went = " and ".join(f"{dollars(amount)} {use}" for amount, use in uses if amount)
        earned = f" Accumulations earned {dollars(self.interest)}." if self.interest else ""
        return (
            f"The dividend for year {self.duration} was {dollars(self.amount)}"
            f"{f': {went}' if went else ''}.{earned}"
        )


class DividendsWithdrawn(Consequence, frozen=True, kw_only=True):
    notice = "change"
    formula = "accumulations are taken first; additions are then surrendered for their cash value"

    from_accumulations: Decimal = ZERO
    # Interest for the part of the year, added when the accumulations are all taken.
    interest: Decimal = ZERO
    from_additions: Decimal = ZERO
    additions_surrendered: Decimal = ZERO
    closes_accumulations: bool = False

    @property
    def amount(self) -> Decimal:
        return self.from_accumulations + self.from_additions

    def apply(self, policy: Policy, day: date) -> None:
        held = _rider(policy).held
        moves = held.accumulations
        if self.from_accumulations:
            moves += (Movement(day, -self.from_accumulations),)
        changed = {
            "accumulations": () if self.closes_accumulations else moves,
            "additions": held.additions - self.additions_surrendered,
        }
        received = _rider(policy).received + (self.amount if policy.default else ZERO)
        _change(policy, changed, received=received)
        policy.payable += self.amount

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.DIVIDEND_INTEREST, Account.ACCUMULATIONS, self.interest),
            *transfer(Account.ACCUMULATIONS, Account.PAYABLE, self.from_accumulations),
            *transfer(Account.SURRENDERS, Account.PAYABLE, self.from_additions),
        ]

    def sentence(self) -> str:
        given_up = f", giving up {dollars(self.additions_surrendered)} of paid-up additions"
        return (
            f"{dollars(self.amount)} of dividends was withdrawn"
            f"{given_up if self.additions_surrendered else ''}."
        )


class DividendsSpent(Consequence, frozen=True, kw_only=True):
    """The holdings went into the value of a default, a claim or an ending."""

    additions: Decimal = ZERO
    accumulations: Decimal = ZERO
    # On the accumulations, since the last anniversary.
    interest: Decimal = ZERO
    # The account that was charged with that value.
    account: Account
    # Only at a default: the last anniversary on or before its date.
    default_duration: int | None = None

    def apply(self, policy: Policy, day: date) -> None:
        emptied: dict[str, Any] = {"additions": ZERO, "accumulations": (), "deferred": ()}
        if self.default_duration is None:
            _change(policy, emptied)
            return
        emptied["duration"] = self.default_duration
        _change(policy, emptied, at_default_held=_rider(policy).held, spent=self)

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.ACCUMULATIONS, self.account, self.accumulations),
            *transfer(Account.DIVIDEND_INTEREST, self.account, self.interest),
        ]

    def sentence(self) -> str:
        return (
            f"That includes {dollars(self.additions)} of paid-up additions and "
            f"{dollars(self.accumulations + self.interest)} of accumulations."
        )


class DividendsRestored(Consequence, frozen=True, kw_only=True):
    """The missed dividends follow. Any that were received since the default come off them."""

    additions: Decimal = ZERO
    accumulations: Decimal = ZERO
    interest: Decimal = ZERO
    # Accumulated since the default, and now given up.
    released: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        held = _rider(policy).at_default_held
        Rider.named(NAME).change(policy, held=held, at_default_held=None, spent=None)

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.SURRENDERS, Account.ACCUMULATIONS, self.accumulations),
            *transfer(Account.SURRENDERS, Account.DIVIDEND_INTEREST, self.interest),
            *transfer(Account.ACCUMULATIONS, Account.DIVIDENDS, self.released),
        ]

    def sentence(self) -> str:
        return (
            f"{dollars(self.additions)} of paid-up additions and {dollars(self.accumulations)} of "
            "accumulations were restored."
        )


class DividendsTakenOn(Consequence, frozen=True, kw_only=True):
    duration: int
    additions: Decimal = ZERO
    accumulations: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        moves = (Movement(day, self.accumulations),) if self.accumulations else ()
        held = Holdings(self.duration, self.additions, moves)
        Rider.named(NAME).change(policy, held=held)

    def transfers(self) -> list[Transfer]:
        return transfer(Account.CONVERSION, Account.ACCUMULATIONS, self.accumulations)

    def sentence(self) -> str:
        return (
            f"The old system's {dollars(self.additions)} of paid-up additions and "
            f"{dollars(self.accumulations)} of accumulations were taken on."
        )
