"""What every section of a product file has in common, and its servicing section."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta, Struct

from policyadmin.contracts.money import cents
from policyadmin.contracts.terms import Mode, Option

Age = Annotated[int, Meta(ge=0, le=121)]
Days = Annotated[int, Meta(ge=0, le=300)]
Years = Annotated[int, Meta(ge=0, le=100)]
Rate = Annotated[float, Meta(ge=0, lt=1)]
Code = Annotated[str, Meta(pattern="^[A-Z0-9][A-Z0-9_.-]{0,31}$")]
PerThousand = dict[Age, Annotated[float, Meta(gt=0, lt=1000)]]


class Settings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A section of a product file. Defaults are stored too, so a new default changes no version."""


def require(holds: bool, sentence: str) -> None:
    """For `__post_init__`, where msgspec adds the section's name to the sentence."""
    if not holds:
        raise ValueError(sentence)


def require_within(settings: Settings, name: str, least: float, most: float) -> None:
    value = getattr(settings, name)
    # As a float, 0.08 is a little more than 0.08.
    within = value.is_finite() and Decimal(str(least)) <= value <= Decimal(str(most))
    require(within, f"`{name}` must be {least} to {most}")


class Servicing(Settings, frozen=True, kw_only=True, cache_hash=True):
    """The rules between issue and claim. A state may override any of them."""

    semiannual_factor: Decimal = Decimal("0.51")
    quarterly_factor: Decimal = Decimal("0.26")
    monthly_factor: Decimal = Decimal("0.0875")
    tolerance: Decimal = Decimal("1.00")
    grace_days: Days = 31
    grace_ends_on_business_day: bool = False
    first_premium_days: Days = 90
    lapse_notice_days: Days = 30
    lapse_needs_notice: bool = False
    nonforfeiture_option: Option = "extended_term"
    election_days: Days = 60
    reinstatement_years: Years = 3
    reinstatement_rate: Decimal = Decimal("0.06")
    refund_days: Days = 60
    loan_rate: Decimal = Decimal("0.08")
    lendable_share: Decimal = Decimal(1)
    loan_interest_days: Annotated[int, Meta(ge=0, le=90)] = 31
    debt_notice_days: Annotated[int, Meta(ge=1, le=300)] = 31
    free_look_days: Days = 10
    contestable_years: Years = 2
    suicide_years: Years = 2
    claim_interest: Decimal = Decimal("0.03")

    def __post_init__(self) -> None:
        require_within(self, "semiannual_factor", 0.5, 0.75)
        require_within(self, "quarterly_factor", 0.25, 0.5)
        require_within(self, "monthly_factor", 0.08, 0.25)
        require_within(self, "tolerance", 0, 100)
        require_within(self, "lendable_share", 0, 1)
        for rate in ("reinstatement_rate", "loan_rate", "claim_interest"):
            require_within(self, rate, 0, 0.5)

    def modal_premium(self, annual: Decimal, mode: Mode) -> Decimal:
        return annual if mode is Mode.ANNUAL else cents(annual * getattr(self, f"{mode}_factor"))
