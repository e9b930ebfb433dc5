"""The corners that the made-up lives must reach, each as a way of counting it in one life."""

from policyadmin.contracts.billing import PremiumFellDue
from policyadmin.contracts.calendar import DAY, add_years
from policyadmin.contracts.plans.flexible.outlays import PaymentDeposited
from policyadmin.contracts.policy import Year
from policyadmin.contracts.riders.dividends.events import (
    DividendCredited,
    DividendDeferred,
    DividendsRestored,
    DividendsWithdrawn,
)
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES
from policyadmin.contracts.riders.registry import RIDERS
from policyadmin.contracts.riders.waiver import PremiumWaived
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.endings import LoanForeclosed
from policyadmin.contracts.servicing.grace import GraceExtended, LapseWarned, WarningCounted
from policyadmin.contracts.servicing.loans import LoanGranted
from policyadmin.contracts.servicing.nonforfeiture import CoverBought
from policyadmin.contracts.servicing.riders import RiderAttached
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.contracts.terms import Mode


def _entries(kind, test=lambda life, entry: True):
    return lambda life: sum(bool(test(life, entry)) for entry in life.found(kind))


def _where(kind, test):
    return _entries(kind, lambda life, entry: test(entry.consequence))


def _elected_in_last_year(life, entry):
    policy, contract = life.policy_on(entry.on), life.data.contract(life.terms)
    return entry.cause and policy.duration + 1 == contract.term(policy)


def _crashed(life, start, end):
    fund = getattr(life.data.contract(life.terms).settings, "fund", None)
    prices = [life.data.market.price(fund, day).value for day in (start, end) if fund]
    return prices and prices[1] < prices[0] * 4 / 5


def _crash_in_grace(life, entry):
    policy = life.policy_on(entry.on - DAY)
    return policy.unpaid and _crashed(life, policy.paid_to, entry.on)


def _crash_with_a_loan(life, entry):
    year = entry.consequence
    had_loan = year.duration and life.policy_on(entry.on - DAY).loan
    return had_loan and _crashed(life, add_years(year.anniversary, -1), year.anniversary)


def _grace_over_anniversaries(life, entry):
    policy = life.policy_on(entry.on)
    return policy.loan and policy.unpaid and policy.paid_to < add_years(entry.on, -1)


def _part_for_last_year(life, entry):
    anniversary = life.policy_on(entry.on).this_year.anniversary
    return entry.consequence.toward_least_outlay and entry.consequence.counted_on < anniversary


def _sent(life, *, on_time):
    warned = {entry.on for entry in life.found(LapseWarned | DebtPassedValue)}
    return sum((entry.on in warned) == on_time for entry in life.found(WarningCounted))


def _unsent(life):
    sent = {entry.consequence.due for entry in life.found(WarningCounted)}
    return sum(entry.consequence.due not in sent for entry in life.found(LapseWarned))


def _given_rate(life, entry):
    return any(told.reference == entry.cause and told.premium_rate for told in life.told)


def _attached(name):
    return _where(RiderAttached, lambda attached: attached.rider == name)


def _used_for(option):
    return _where(DividendCredited, lambda dividend: dividend.amount and dividend.option == option)


CORNERS = {
    "a loan at the limit": _where(LoanGranted, lambda lent: lent.amount == lent.most_available),
    "a debt past the value": _entries(DebtPassedValue),
    "a debt that ends the policy": _entries(LoanForeclosed),
    "an election in the plan's last year": _entries(CoverBought, _elected_in_last_year),
    "a crash of the fund under a loan": _entries(Year, _crash_with_a_loan),
    "a crash of the fund in grace": _entries(StatusChanged, _crash_in_grace),
    "a premium far above net": lambda life: life.terms.annual_premium is not None,
    "a monthly premium": _where(PremiumFellDue, lambda bill: bill.mode is Mode.MONTHLY),
    "a flexible part paid after the anniversary": _entries(PaymentDeposited, _part_for_last_year),
    "grace over two anniversaries with a loan": _entries(Year, _grace_over_anniversaries),
    "a death soon after an increase": _where(ClaimOpened, lambda claim: claim.contestable_increase),
    "a misstatement": _where(ClaimAdmitted, lambda claim: claim.finding == "misstatement"),
    "an examiner's rate": _entries(ClaimAdmitted, _given_rate),
    "a conditional receipt": _where(ClaimAdmitted, lambda c: c.finding == "conditional_receipt"),
    "an extension in grace": _entries(GraceExtended),
    "a warning sent on time": lambda life: _sent(life, on_time=True),
    "a warning sent late": lambda life: _sent(life, on_time=False),
    "a warning never sent": _unsent,
    **{f"the rider {kind.name}": _attached(kind.name) for kind in RIDERS},
    **{f"a dividend used for {option}": _used_for(option) for option in OPTION_NAMES},
    "a dividend on a loaded scale": _where(DividendCredited, lambda d: d.scale_from),
    "a dividend that waits for a premium": _entries(DividendDeferred),
    "a withdrawal of dividends": _entries(DividendsWithdrawn),
    "dividends restored by a reinstatement": _entries(DividendsRestored),
    "a waived premium": _entries(PremiumWaived),
    "a warning to a third party": _where(WarningCounted, lambda sent: sent.role == "third_party"),
}
