"""A further sum paid on a death by accident."""

from datetime import date
from decimal import Decimal
from typing import Any

from policyadmin.contracts import fields
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.facts import ClaimApproved, PolicyWritten
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.rider import Rider, RiderReserve, RiderSettings
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Age, require_within
from policyadmin.refusal import Refusal


class AccidentalDeathSettings(RiderSettings, frozen=True, kw_only=True):
    min_age: Age = 18
    max_age: Age = 60
    to_age: Age = 70
    per_1000: Decimal = Decimal("1.00")

    def __post_init__(self) -> None:
        require_within(self, "per_1000", 0, 100)


class AccidentalDeath(Rider, frozen=True, kw_only=True):
    name, label = "accidental_death", "Accidental death benefit"
    settings_type = AccidentalDeathSettings
    terms = (
        fields.Money(
            "accidental_death",
            label="Accidental death benefit",
            help="Paid as well as the face.",
            default=None,
            may_be_zero=True,
        ),
    )
    findings = (
        fields.Flag(
            "accidental",
            label="The death came within 90 days of an accident, and because of it",
            default=False,
        ),
    )
    standard = True

    accidental_death: Decimal

    def check(self, contract: Contract, terms: PolicyWritten) -> None:
        if self.accidental_death > terms.face_amount:
            raise Refusal(
                "An accidental death benefit may be at most the face amount, which is "
                f"{dollars(terms.face_amount)}."
            )

    def describe(self, run: Run) -> str:
        return f"{dollars(self.accidental_death)} until {spelled(self._ends(run))}"

    def is_running(self, run: Run) -> bool:
        return run.policy.this_year.anniversary < self._ends(run)

    def letter_details(self, run: Run, day: date) -> dict[str, Any]:
        return {"ends": self._ends(run)}

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        if not self.is_running(run):
            return ZERO
        return cents(self.accidental_death * self.settings(run.contract.version).per_1000 / 1000)

    def reserving(self, run: Run) -> RiderReserve:
        return RiderReserve(net_premium=self.annual_premium(run, ZERO))

    def contingent_benefit(self, run: Run, day: date) -> Decimal:
        return self.accidental_death if day < self._ends(run) else ZERO

    def approved_extra(self, run: Run, day: date, findings: ClaimApproved) -> Decimal:
        return self.contingent_benefit(run, day) if findings.accidental else ZERO

    def _ends(self, run: Run) -> date:
        return run.contract.anniversary_at(run.policy, self.settings(run.contract.version).to_age)
