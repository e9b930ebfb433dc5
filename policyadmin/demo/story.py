"""One policy's facts, told in order while its real contract runs alongside to price them."""

from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import Any, Self, TypeVar

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.engine import Progress, advance
from policyadmin.contracts.events import Consequence, Earned, Fact, in_order
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.riders.dividends.rider import Dividends
from policyadmin.contracts.riders.waiver import Waiver
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.standing import Standing
from policyadmin.demo.applications import due_on_or_after

C = TypeVar("C", bound=Consequence)

EARLY_DAYS = 6
# The fewest and most days late, and how many premiums in twenty come so.
_PUNCTUALITY = {(0, 0): 12, (-EARLY_DAYS, -1): 7, (1, 24): 1}
_DAYS_TO_PAY_OUT = timedelta(days=3)


class Story:
    """It tells at most one fact a day, and none after `today`."""

    def __init__(
        self, number: str, policy: Policy, start: date, today: date, data: ReferenceData, seed: int
    ) -> None:
        self.number = number
        self.policy = policy
        self.today = today
        self.data = data
        self.dice = Random(f"{seed} {number} {start}")
        self.facts: list[Fact] = []
        # The first day on which another fact can fall.
        self.free = start
        self.pay_from(start)

    @classmethod
    def of_issue(
        cls,
        number: str,
        terms: facts.PolicyWritten,
        start: date,
        today: date,
        data: ReferenceData,
        seed: int,
    ) -> Self:
        policy = advance(Policy(terms), [terms], data, max(terms.on, start - DAY)).policy
        story = cls(number, policy, max(terms.on, start), today, data, seed)
        story.facts.append(terms)
        return story

    def fact(self, kind: type[Fact], on: date, **fields: Any) -> Fact:
        initials = "".join(filter(str.isupper, kind.__name__))
        return kind(reference=f"{initials}-{self.number}-{on:%Y%m%d}", on=on, **fields)

    def tell(self, kind: type[Fact], on: date, **fields: Any) -> bool:
        """Add a fact, on the day or as soon after as is free, if the contract accepts it."""
        fact = self.fact(kind, max(on, self.free), **fields)
        if fact.on > self.today:
            return False
        progress = self._run(fact.on, fact)
        if progress.stall or _first(progress, FactRefused):
            return False
        self.policy, self.free = progress.policy, fact.on + DAY
        self.facts.append(fact)
        return True

    def reach_back(self, earned: Earned, through: date) -> None:
        """Run the policy again with a fact that the cycle will record for itself."""
        told = in_order([*self.facts, earned])
        self.policy = advance(Policy(self.policy.terms), told, self.data, through).policy
        self.free = max(self.free, through + DAY)

    def answer(self, wanted: type[C], kind: type[Fact], on: date, **fields: Any) -> C | None:
        """What the contract would say to a fact, which is not told."""
        return _first(self._run(on, self.fact(kind, on, **fields)), wanted)

    def policy_on(self, day: date) -> Policy:
        return self._run(day).policy

    def standing_on(self, day: date) -> Standing:
        return standing(Snapshot(self.policy_on(day)), self.data, day)

    def pay_from(self, day: date) -> None:
        """Make the first premium due on or after the day the next that the owner pays."""
        self.due = due_on_or_after(self.policy.terms.on, self.policy.mode, day)

    def premium(self) -> Decimal:
        """What the owner would send for the next due date."""
        policy = self.policy_on(self.due)
        if not policy.as_written or policy.terms.counts_as_paid(self.due):
            return ZERO
        if (waiver := Waiver.on(policy)) and waiver.has_qualified:
            return ZERO
        rules = self.data.contract(policy.terms).rules
        planned = rules.modal_premium(policy.annual_premium, policy.mode)
        amount = max(planned, policy.overdue)
        if _dividend_option(policy) == "reduce_premium":
            # The bill is for whatever the dividend leaves.
            return max(ZERO, policy.overdue - policy.suspense)
        sent_early = self.policy.suspense and self.policy_on(self.due - DAY).suspense
        return amount if sent_early < amount - rules.tolerance else ZERO

    def pay_next(self, days_late: int) -> None:
        if amount := self.premium():
            self.tell(facts.PaymentReceived, self.due + timedelta(days=days_late), amount=amount)
        paid_in_cash = _dividend_option(self.policy) in ("cash", "reduce_premium")
        if paid_in_cash and self.due.month == self.policy.terms.on.month and self.due < self.today:
            self.pay_out(self.due)
        self.pay_from(self.due + DAY)

    def pay_until(self, day: date) -> None:
        """Most premiums come on the day or just before, and a few late in their grace."""
        while self.due <= day:
            (days_late,) = self.dice.choices(list(_PUNCTUALITY), list(_PUNCTUALITY.values()))
            self.pay_next(self.dice.randint(*days_late))

    def pay_out(self, by: date) -> None:
        """Send what has become payable by the day, a few days after it did."""
        policy = self.policy_on(by)
        if policy.payable and policy.position:
            on, payee = policy.position[0] + _DAYS_TO_PAY_OUT, policy.people.policyholder.name
            self.tell(facts.PayoutMade, on, amount=policy.payable, payee=payee)

    def _run(self, through: date, *news: Fact) -> Progress:
        return advance(copy(self.policy), news, self.data, through)


def _dividend_option(policy: Policy) -> str | None:
    dividends = Dividends.on(policy)
    return dividends.dividend_option if dividends else None


def _first(progress: Progress, kind: type[C]) -> C | None:
    consequences = (entry.consequence for entry in progress.entries)
    return next((found for found in consequences if isinstance(found, kind)), None)
