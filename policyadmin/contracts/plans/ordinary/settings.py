"""The settings of an ordinary product."""

from typing import Annotated

from msgspec import Meta

from policyadmin.contracts.contract import PlanSettings
from policyadmin.contracts.settings import Age, Code, Settings, Years, require
from policyadmin.contracts.terms import PlanKind


class Renewal(Settings, frozen=True, kw_only=True):
    """After its level years, term insurance renews yearly, priced on a multiple of the table."""

    to_age: Age
    multiple: Annotated[float, Meta(gt=0, le=10)] = 1.0


class ConversionTerms(Settings, frozen=True, kw_only=True):
    """The right to exchange term insurance for one of these products."""

    products: Annotated[tuple[Code, ...], Meta(min_length=1)]
    years: Years | None = None
    to_age: Age | None = None


class OrdinaryTerms(PlanSettings, frozen=True, kw_only=True):
    cover: PlanKind = "life"
    years: Years | None = None
    to_age: Age | None = None
    premium_years: Years | None = None
    premium_to_age: Age | None = None
    cash_values: bool = True
    renewal: Renewal | None = None
    conversion: ConversionTerms | None = None
    # What the form prints. A file gives a path or a table; a version holds `printed.as_text`.
    values: str | None = None

    def __post_init__(self) -> None:
        if self.renewal:
            require(self.cover == "term", "only term insurance has a `renewal`")
            limited = self.premium_years or self.premium_to_age
            require(not limited, "a plan with a `renewal` has premiums throughout")
        require(not self.conversion or self.cover == "term", "only term has a `conversion`")
        has_value = self.cash_values or self.cover != "endowment"
        require(has_value, "an endowment must have `cash_values`")
