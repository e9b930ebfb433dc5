"""Extra premium for a substandard life: a table rating, or a flat extra."""

from decimal import Decimal

from policyadmin.contracts import fields
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.money import ZERO, cents, dollars, percent
from policyadmin.contracts.rider import Rider, RiderReserve, RiderSettings
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Rate, Years
from policyadmin.plurals import counted
from policyadmin.refusal import Refusal


class TableRatingSettings(RiderSettings, frozen=True, kw_only=True):
    # The extra mortality of each table.
    step: Rate = 0.25
    highest_table: Years = 16


class TableRating(Rider, frozen=True, kw_only=True):
    name, label, settings_type = "table_rating", "Table rating", TableRatingSettings
    terms = (
        fields.Whole(
            "table_rating",
            help="Its number: 1 for table A, 2 for table B, and so on.",
            letters="ABCDEFGHIJKLMNOP",
            default=None,
        ),
    )
    standard = is_rating = True
    allows_extended_term = False

    table_rating: int

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        highest = self.settings(contract.version).highest_table
        if not 1 <= self.table_rating <= highest:
            raise Refusal(f"A table rating is from 1 to {highest}, not {self.table_rating}.")

    def describe(self, run: Run) -> str:
        multiple = percent(self.mortality_multiple(run))
        return f"Table {self.table_rating}, priced on {multiple} of standard mortality"

    def terms_on_conversion(self, run: Run) -> dict[str, str]:
        return {"table_rating": str(self.table_rating)}

    def mortality_multiple(self, run: Run) -> float:
        return 1 + self.settings(run.contract.version).step * self.table_rating

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        return run.contract.extra_premium(run.policy, self.mortality_multiple(run))

    def reserving(self, run: Run) -> RiderReserve:
        return RiderReserve(net_premium=self.annual_premium(run, ZERO))


class FlatExtra(Rider, frozen=True, kw_only=True):
    name, label = "flat_extra", "Flat extra"
    terms = (
        fields.Number("flat_extra", label="Flat extra per 1,000", default=None),
        fields.Whole("flat_extra_years", help="Blank for as long as premiums.", default=None),
    )
    standard = is_rating = True

    flat_extra: Decimal = ZERO
    flat_extra_years: int | None = None

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        if not self.flat_extra:
            raise Refusal("Years are given for a flat extra, but no rate per 1,000.")
        if not (self.flat_extra.is_finite() and 0 < self.flat_extra < 1000):
            raise Refusal("A flat extra is in dollars per 1,000: above 0, and below 1,000.")
        if self.flat_extra_years is not None and not 1 <= self.flat_extra_years <= 121:
            raise Refusal(f"A flat extra lasts from 1 to 121 years, not {self.flat_extra_years}.")

    def describe(self, run: Run) -> str:
        years = f" for {counted(self.flat_extra_years, 'year')}" if self.flat_extra_years else ""
        return f"{dollars(self.flat_extra)} per $1,000{years}"

    def terms_on_conversion(self, run: Run) -> dict[str, str]:
        if not self.is_running(run):
            return {}
        terms = {"flat_extra": str(self.flat_extra)}
        if self.flat_extra_years:
            terms["flat_extra_years"] = str(self.flat_extra_years - run.policy.duration)
        return terms

    def is_running(self, run: Run) -> bool:
        return not self.flat_extra_years or run.policy.duration < self.flat_extra_years

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        policy = run.policy
        if not self.is_running(run):
            return ZERO
        face = run.contract.face(policy) if policy.this_year.annual_premium else ZERO
        amount = sum((rider.underwritten_amount(run) for rider in policy.riders), face)
        return cents(amount * self.flat_extra / 1000)

    def reserving(self, run: Run) -> RiderReserve:
        return RiderReserve(net_premium=self.annual_premium(run, ZERO))
