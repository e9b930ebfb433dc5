"""The settings of a flexible premium product."""

from msgspec import field

from policyadmin.contracts.contract import PlanSettings
from policyadmin.contracts.market import rate_feed
from policyadmin.contracts.settings import Age, PerThousand, Rate, require
from valuation.flexible import Form


class FlexibleTerms(PlanSettings, frozen=True, kw_only=True):
    """The load on payments is `premiums.load`. A scale left out comes from the basis."""

    servicing_defaults = {"grace_days": 61}

    form: Form = "polk"
    to_age: Age
    set_up_charge: Rate = 0.0
    first_year_rates: PerThousand = field(default_factory=dict)
    renewal_rates: PerThousand = field(default_factory=dict)
    guaranteed_rates: dict[Age, Rate] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.form == "polk":
            require(not self.set_up_charge, "`set_up_charge` belongs to the milgrom form")
        else:
            scales = self.first_year_rates or self.renewal_rates
            require(not scales, "the milgrom form charges the net rate, and takes no term rates")

    def feeds(self, code: str) -> frozenset[str]:
        return frozenset({rate_feed(code)})
