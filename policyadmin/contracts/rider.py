"""What a rider is: something attached to a base plan that adds to its premium or its values.

A rider is one frozen struct. Its fields are its state, the first of them being its terms of issue;
its class variables declare its settings and transactions; and its methods are the moments at which
servicing asks it something. Each method does nothing unless the rider overrides it.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, ClassVar, NamedTuple, Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Extra
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.events import Consequence, Fact
from policyadmin.contracts.facts import ClaimApproved, PolicyWritten
from policyadmin.contracts.fields import Field
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Age, Settings
from policyadmin.contracts.transaction_type import TransactionType
from policyadmin.refusal import Refusal


class RiderSettings(Settings, frozen=True, kw_only=True):
    """A `[riders.NAME]` section of a product file."""

    offered: bool = True
    min_age: Age = 0
    max_age: Age = 121


class RiderReserve(NamedTuple):
    """For the policy year under way. The mean reserve is half the sum of the first three."""

    opening: Decimal = ZERO
    net_premium: Decimal = ZERO
    closing: Decimal = ZERO


class Refund(NamedTuple):
    """What comes back to the owner at the end of a policy year, without being guaranteed."""

    yearly: Decimal = ZERO
    on_surrender: Decimal = ZERO


class Rider(Struct, frozen=True, kw_only=True, omit_defaults=True, tag=True, tag_field="rider"):
    # Stored in events and product files, so it never changes.
    name: ClassVar[str]
    label: ClassVar[str]
    settings_type: ClassVar[type[RiderSettings]] = RiderSettings
    # Its terms of issue: columns of a policies file, and fields of this struct. A policy has the
    # rider if it gives any of them, or if the rider is `automatic` and its product lists it.
    terms: ClassVar[tuple[Field, ...]] = ()
    automatic: ClassVar[bool] = False
    # Whether every product with fixed premiums offers it, unless its file says otherwise.
    standard: ClassVar[bool] = False
    # What a conversion may give of its position. See `take_on`.
    balances: ClassVar[tuple[Field, ...]] = ()
    # The amounts that `year_figures` adds to a row of `years`, with their labels.
    figures: ClassVar[Mapping[str, str]] = {}
    # Of those, the ones that an illustration shows, and the ones that the owner has as cash.
    illustrated: ClassVar[tuple[str, ...]] = ()
    received_in_cash: ClassVar[tuple[str, ...]] = ()
    # The accounts of its `liabilities`, each of which is a column of the valuation.
    accounts: ClassVar[tuple[Account, ...]] = ()
    # Its consequences whose sentences tell why its death benefit changed.
    explained_by: ClassVar[tuple[type[Consequence], ...]] = ()
    # What the examiner may find that makes it pay: fields of `ClaimApproved`.
    findings: ClassVar[tuple[Field, ...]] = ()
    transactions: ClassVar[tuple[TransactionType, ...]] = ()
    rules: ClassVar[Mapping[type[Fact], Callable[[Run, Any], None]]] = {}
    # What it records. Its section of a letter is given those of the time that the letter covers.
    consequences: ClassVar[tuple[type[Consequence], ...]] = ()
    # A rating is part of the plan's price, and gives the owner nothing.
    is_rating: ClassVar[bool] = False
    # Otherwise it lies dormant from a default until any reinstatement.
    outlives_default: ClassVar[bool] = False
    allows_extended_term: ClassVar[bool] = True
    # Whether an illustration must show what it may add apart from what is guaranteed.
    is_unguaranteed: ClassVar[bool] = False

    # Finding and changing it

    @classmethod
    def named(cls, name: str) -> type["Rider"]:
        return _kinds()[name]

    @classmethod
    def on(cls, policy: Policy) -> Self | None:
        for rider in policy.riders:
            if type(rider) is cls:
                return rider
        return None

    @classmethod
    def of(cls, policy: Policy) -> Self:
        if (rider := cls.on(policy)) is None:
            raise Refusal(f"That is not possible: the policy has no {cls.label.lower()}.")
        return rider

    @classmethod
    def change(cls, policy: Policy, **state: Any) -> None:
        """For the `apply` of the rider's own consequences."""
        policy.riders = tuple([replace(r, **state) if type(r) is cls else r for r in policy.riders])

    @classmethod
    def settings(cls, version: ProductVersion) -> Any:
        if (settings := version.rider_settings.get(cls.name)) is None:
            given = version.product.riders.get(cls.name, {})
            settings = version.rider_settings[cls.name] = msgspec.convert(given, cls.settings_type)
        return settings

    @classmethod
    def issue_ages(cls, version: ProductVersion) -> tuple[int, int]:
        """The lowest and the highest at which both it and the product are issued."""
        settings, product = cls.settings(version), version.product
        return max(settings.min_age, product.min_age), min(settings.max_age, product.max_age)

    @classmethod
    def feeds(cls, product: str) -> frozenset[str]:
        """The streams of reference data that it reads."""
        return frozenset()

    @classmethod
    def check_product(cls, contract: Contract) -> None:
        """Refuse a base plan that cannot carry it."""

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        """Refuse terms of issue that it cannot carry out. The issue age has been checked."""

    def describe(self, run: Run) -> str:
        """Its terms in a few words, for a page or a schedule."""
        raise NotImplementedError

    def current_terms(self, run: Run) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in self.terms}

    def is_running(self, run: Run) -> bool:
        """False once its own term is over, though the policy goes on."""
        return True

    # Its part in letters

    def letter_details(self, run: Run, day: date) -> dict[str, Any]:
        """Whatever its template needs beyond its figures, its settings and its consequences."""
        return {}

    def still_bears_out(self, consequence: Consequence) -> bool:
        """Whether a letter about one of its consequences is still worth sending."""
        return True

    def expected_refund(self, run: Run, year: int) -> Refund:
        """If it is all taken in cash. The cost indexes of a policy schedule allow for this."""
        return Refund()

    # What it adds

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        """For the current policy year. `others` is for the base plan and the riders before it."""
        return ZERO

    def death_benefit(self, run: Run, day: date) -> Decimal:
        return ZERO

    def contingent_benefit(self, run: Run, day: date) -> Decimal:
        """What it pays on a death only if the examiner makes one of its `findings`."""
        return ZERO

    def holdings(self, run: Run, day: date) -> dict[str, Decimal]:
        """What it has built up for the owner, named as in `figures`."""
        return {}

    def cash_value(self, run: Run, day: date) -> Decimal:
        return ZERO

    def reserve(self, run: Run) -> Decimal:
        """The terminal reserve on the last anniversary."""
        return ZERO

    def reserving(self, run: Run) -> RiderReserve:
        return RiderReserve()

    def year_figures(self, run: Run) -> dict[str, Decimal]:
        return {}

    def liabilities(self) -> dict[Account, Decimal]:
        """The credit balance of each account that it keeps."""
        return {}

    def underwritten_amount(self, run: Run) -> Decimal:
        """Its coverage that bears a flat extra, as the face does."""
        return ZERO

    def mortality_multiple(self, run: Run) -> float:
        return 1.0

    def terms_on_conversion(self, run: Run) -> dict[str, str]:
        """Its terms of issue on a new policy that the coverage is converted to, if it goes too."""
        return {}

    # Its steps

    def at_anniversary(self, run: Run, before: Policy) -> None:
        """After the plan's year has opened and loan interest is added."""

    def next_step(self, run: Run) -> date | None:
        """When `take_step` is next due. It must emit something that moves this on."""
        return None

    def take_step(self, run: Run) -> None:
        raise NotImplementedError

    def pays_premium(self, run: Run) -> bool:
        """Settle the premium of `policy.next_bill` in the owner's place, and say if it did."""
        return False

    def screen(self, run: Run, fact: Fact) -> None:
        """Refuse a request that it forbids."""

    def take_on(self, run: Run, balances: Mapping[str, Decimal]) -> None:
        """Adopt the old system's position."""

    # Defaults, claims and endings

    def carried_benefit(self, run: Run, day: date) -> Decimal:
        """The part of its death benefit that extended term insurance continues."""
        return ZERO

    def at_default(self, run: Run, effective: date) -> None:
        """Its cash value has gone to buy coverage."""

    def at_reinstatement(self, run: Run) -> None:
        """Before the missed steps are taken."""

    def at_death(self, run: Run) -> None:
        """Before the claim is valued."""

    def death_extras(self, run: Run, day: date) -> Iterator[Extra]:
        """What a claim pays beyond the death benefit."""
        return iter(())

    def surrender_extras(self, run: Run, day: date) -> Iterator[Extra]:
        """What a surrender or a maturity pays beyond the cash value."""
        return iter(())

    def approved_extra(self, run: Run, day: date, findings: ClaimApproved) -> Decimal:
        """What the examiner's findings add to a claim for a death on that day."""
        return ZERO

    def benefit_if_misstated(self, run: Run, day: date, truth: Misstatement) -> Decimal:
        return self.death_benefit(run, day)

    def at_end(self, run: Run, account: Account) -> None:
        """Its value has been paid with the policy's, and charged to that account."""


@cache
def _kinds() -> dict[str, type[Rider]]:
    return {kind.name: kind for kind in Rider.__subclasses__()}


def in_force(policy: Policy) -> tuple[Rider, ...]:
    if policy.default is None:
        return policy.riders
    return tuple(rider for rider in policy.riders if rider.outlives_default)


def premiums(run: Run) -> dict[str, Decimal]:
    """Each rider's annual premium for the current policy year."""
    policy, found = run.policy, dict[str, Decimal]()
    if policy.default is None and policy.duration < run.contract.term(policy):
        total = policy.this_year.annual_premium
        for rider in policy.riders:
            found[rider.name] = rider.annual_premium(run, total)
            total += found[rider.name]
    return found
