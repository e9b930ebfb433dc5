"""The settings of an indexed product."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.contract import PlanSettings
from policyadmin.contracts.market import Revision, index_feed
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.settings import Age, Code, Rate, Years, require


class IndexedTerms(PlanSettings, frozen=True, kw_only=True):
    method: Literal["change_of_state", "index_accumulation"]
    cover: Literal["life", "term", "endowment", "income", "rider"] = "life"
    years: Years | None = None
    to_age: Age | None = None
    premium_years: Years | None = None
    premium_to_age: Age | None = None
    series: Code
    lag_months: Annotated[int, Meta(ge=0, le=24)] = 3
    multiple: Annotated[float, Meta(ge=1, le=1000)] | Literal["none"] = 2.0
    yearly_limit: Rate | None = None
    ratchet: bool = True
    assumed_growth: Rate = 0.03
    rising_premiums: bool = False

    def __post_init__(self) -> None:
        fixed = self.method == "change_of_state"
        require(not (fixed and self.rising_premiums), "`rising_premiums` needs index_accumulation")
        require(
            not self.series.startswith(("CUSR", "CWSR")),
            "`series` is seasonally adjusted and revised every year, so no contract can use it",
        )
        if self.cover in ("income", "rider"):
            others = (self.to_age, self.premium_years, self.premium_to_age)
            require(fixed, f"`cover` {self.cover} needs the change_of_state method")
            require(
                bool(self.years) and not any(others), f"`cover` {self.cover} takes only `years`"
            )

    def warnings(self, version: ProductVersion) -> list[str]:
        return self.overruled(version, "net_level") if self.method == "index_accumulation" else []

    def month_for(self, day: date) -> date:
        return add_months(day.replace(day=1), -self.lag_months)

    def feeds(self, code: str) -> frozenset[str]:
        return frozenset({index_feed(self.series)})

    def reach(self, revision: Revision, issued: date) -> date | None:
        used_in = add_months(revision.on, self.lag_months)
        return used_in if used_in.month == issued.month and used_in.year >= issued.year else None

    def needs(self, issued: date, anniversary: date) -> date | None:
        rider_over = self.cover == "rider" and anniversary.year - issued.year >= (self.years or 0)
        return None if rider_over else self.month_for(anniversary)
