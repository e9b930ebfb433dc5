"""A year's dividend, on the scale in force."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple, cast, get_args

from policyadmin.contracts.abilities import Participating
from policyadmin.contracts.dividend_scales import Cell, CellKey
from policyadmin.contracts.market import MissingData
from policyadmin.contracts.money import ZERO, cents
from policyadmin.contracts.rider import RiderSettings
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Years, require, require_within

Option = Literal["cash", "reduce_premium", "accumulate", "additions", "term", "repay_loan"]

OPTION_NAMES: dict[Option, str] = {
    "cash": "Paid in cash",
    "reduce_premium": "Used to reduce premiums",
    "accumulate": "Left to accumulate at interest",
    "additions": "Used to buy paid-up additions",
    "term": "Used to buy one-year term insurance",
    "repay_loan": "Used to repay the loan",
}


class DividendSettings(RiderSettings, frozen=True, kw_only=True):
    """The product's own scale, which serves until another is loaded."""

    interest: Decimal
    mortality_ratio: Decimal
    expense: Decimal = ZERO
    accumulation_rate: Decimal = ZERO
    first_year: Years = 2
    direct_recognition: bool = False
    loan_spread: Decimal = Decimal("0.01")
    options: tuple[Option, ...] = get_args(Option)
    default_option: Option = "additions"

    def __post_init__(self) -> None:
        for rate in ("interest", "accumulation_rate", "loan_spread"):
            require_within(self, rate, 0, 0.5)
        require_within(self, "mortality_ratio", 0, 2)
        require_within(self, "expense", -100, 100)
        require(self.first_year >= 1, "`first_year` must be 1 or more")
        require(self.default_option in self.options, "`default_option` must be among `options`")


class Dividend(NamedTuple):
    """The parts are unrounded."""

    on_policy: float
    on_additions: float
    on_loan: float

    @property
    def amount(self) -> Decimal:
        return cents(max(0.0, sum(self)))


class Scale:
    """The one in force on a day, for one policy."""

    def __init__(self, run: Run, settings: DividendSettings, day: date) -> None:
        self.run, self.settings, self.day = run, settings, day
        self.loaded = run.market.scales(run.contract.product.code).on(day)

    def factor(self, name: str) -> Decimal:
        loaded = getattr(self.loaded.factors, name) if self.loaded else None
        return getattr(self.settings, name) if loaded is None else loaded

    def dividend(self, year: int, additions: Decimal, mean_loan: Decimal) -> Dividend:
        """Reduced paid-up insurance earns as additions do."""
        run, policy = self.run, self.run.policy
        if year < self.settings.first_year or not run.market.pays_dividends(self.day):
            return Dividend(0.0, 0.0, 0.0)
        face = ZERO if policy.cover else run.contract.face(policy)
        paid_up = additions + (policy.cover.amount if policy.cover else ZERO)
        on_face, on_paid_up = self._rates(year, needs_paid_up=bool(paid_up))
        margin = ZERO
        if mean_loan and self.settings.direct_recognition:
            loan_rate = run.rules.on(run.contract.anniversary(policy, year - 1)).loan_rate
            margin = loan_rate - self.settings.loan_spread - self.factor("interest")
        parts = (float(face) * on_face, float(paid_up) * on_paid_up, float(mean_loan * margin))
        return Dividend(*parts)

    def terminal(self, years: int) -> Decimal:
        """After that many whole years."""
        run = self.run
        if not (self.loaded and self.loaded.has_terminal and run.market.pays_dividends(self.day)):
            return ZERO
        if years < self.settings.first_year:
            return ZERO
        return cents(run.contract.face(run.policy) * self._cell(years).terminal / 1000)

    def _rates(self, year: int, *, needs_paid_up: bool) -> tuple[float, float]:
        """d and d′: the dividend on 1 of face, and on 1 of paid-up insurance."""
        if self.loaded and self.loaded.table:
            cell = self._cell(year, paid_up=needs_paid_up)
            return float(cell.per_1000) / 1000, float(cell.additions_per_1000 or 0) / 1000
        contract = self.run.contract
        held = cast(Participating, contract).dividend_basis(self.run.policy, year)
        excess = float(self.factor("interest")) - contract.basis.interest
        saved = (1 - float(self.factor("mortality_ratio"))) * held.mortality
        on_face = excess * (held.opening_reserve + held.net_premium)
        on_face += saved * (1 - held.closing_reserve) + float(self.factor("expense")) / 1000
        return on_face, excess * held.opening_insurance + saved * (1 - held.closing_insurance)

    def _cell(self, year: int, *, paid_up: bool = False) -> Cell:
        contract, loaded = self.run.contract, self.loaded
        assert loaded is not None
        code, row = contract.product.code, CellKey(contract.life.sex, contract.age, year)
        if lacking := loaded.lacks(row, paid_up=paid_up):
            reason = (
                f"The dividend scale for {code} from {loaded.effective} has no {lacking} for "
                f"{row}. Load a file of dividends that gives it."
            )
            raise MissingData("missing_dividend", reason, code, loaded.effective)
        return loaded.table[row]
