"""The stated thresholds: the only places at which a cent may decide more than a dollar.

Each is asked whether one twin met it where the other, a cent away, did not.
"""

from policyadmin.contracts.billing import Collected
from policyadmin.contracts.plans.indexed.benefit import BenefitIndexed
from policyadmin.contracts.servicing.debt import DebtCovered, DebtPassedValue
from policyadmin.contracts.servicing.loans import LoanGranted, PremiumBorrowed
from policyadmin.contracts.servicing.nonforfeiture import (
    CoverBought,
    PremiumNotLent,
    PremiumsStopped,
)
from policyadmin.contracts.servicing.payouts import OverpaymentRecovered
from policyadmin.contracts.servicing.reinstatement import ReinstatementCharged
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.servicing.suspense import SuspenseRefunded


def between(one, other, start, day):
    """Whether one of them parted the twins between the two days."""
    for life, twin in ((one, other), (other, one)):
        for entry in life.entries:
            if start <= entry.on <= day:
                step = [e.consequence for e in twin.entries if e.position == entry.position]
                if any(crossed(life, entry, step) for crossed in _THRESHOLDS):
                    return True
    return False


def _has(step, kind):
    return any(isinstance(consequence, kind) for consequence in step)


def _tolerance(life, entry, step):
    """A premium is paid if it is short by the tolerance, and not if by a cent more."""
    paid = entry.consequence
    if not isinstance(paid, Collected):
        return False
    forgiven = any(getattr(consequence, "shortfall", 0) for consequence in step)
    return (
        paid.shortfall >= life.data.contract(life.terms).rules.tolerance * 9 / 10 and not forgiven
    )


def _loan_limit(life, entry, step):
    lent = entry.consequence
    at_limit = isinstance(lent, LoanGranted) and lent.most_available - lent.amount < 1
    return at_limit and _has(step, FactRefused)


def _reinstatement_cost(life, entry, step):
    charged = entry.consequence
    at_limit = isinstance(charged, ReinstatementCharged) and charged.shortfall
    return at_limit and _has(step, FactRefused)


def _sum_on_hand(life, entry, step):
    """A refund may not be more than the suspense, nor a sum returned more than was overpaid."""
    taken = isinstance(entry.consequence, SuspenseRefunded | OverpaymentRecovered)
    return taken and entry.cause and _has(step, FactRefused)


def _debt_against_value(life, entry, step):
    passed = entry.consequence
    if isinstance(passed, DebtPassedValue):
        return passed.debt - passed.cash_value < 1 and not _has(step, DebtPassedValue)
    return isinstance(passed, DebtCovered) and not _has(step, DebtCovered)


def _automatic_loan(life, entry, step):
    """The cash value can carry the premium, or it cannot."""
    return isinstance(entry.consequence, PremiumBorrowed) and _has(
        step, PremiumsStopped | PremiumNotLent
    )


def _term_bought(life, entry, step):
    """Extended term runs for whole days, and a last cent of value buys some or none."""
    bought = entry.consequence
    if not isinstance(bought, CoverBought):
        return False
    others = [other.cover for other in step if isinstance(other, CoverBought)]
    if not others:
        return bought.value < 1
    return bought.cover.option == "extended_term" and others[0].option == "paid_up"


def _indexed_dollar(life, entry, step):
    """An indexed amount is rounded to the dollar, and on an income each dollar is worth more."""
    year = entry.consequence
    if not (isinstance(year, BenefitIndexed) and year.monthly_income and year.indexed_amount):
        return False
    return any(getattr(other, "indexed_amount", None) == year.indexed_amount + 1 for other in step)


_THRESHOLDS = (
    _indexed_dollar,
    _tolerance,
    _loan_limit,
    _reinstatement_cost,
    _sum_on_hand,
    _debt_against_value,
    _automatic_loan,
    _term_bought,
)
