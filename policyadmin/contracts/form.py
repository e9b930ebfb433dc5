"""What a fact must look like to be recorded at all, whatever state its policy is in."""

import unicodedata
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import astuple, replace

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import EARLIEST, LATEST, add_years
from policyadmin.contracts.catalogue import ReferenceData, offered
from policyadmin.contracts.events import Fact
from policyadmin.contracts.money import LARGEST_AMOUNT, cents
from policyadmin.contracts.people import Beneficiary, Person
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import COVERED, LONGEST_TEXT
from policyadmin.refusal import Refusal

F = TypeVar("F", bound=Fact)
S = TypeVar("S", bound=Struct)

LONGEST_NUMBER = 40
LONGEST_REFERENCE = 100

_MONEY = ("amount", "face_amount", "annual_premium", "loan_balance", "suspense", "endowment")


def check_name(kind: str, name: str, longest: int) -> None:
    if not name or name != name.strip() or len(name) > longest or not name.isprintable():
        raise Refusal(
            f"A {kind} is 1 to {longest} printable characters with no space at either end, "
            f"which {name[: longest + 10]!r} is not."
        )


def well_formed(fact: F) -> F:
    """The fact with its money to two places, or a refusal that names what is wrong with it."""
    check_name("reference", fact.reference, LONGEST_REFERENCE)
    _check_struct("fact", fact)
    if isinstance(fact, facts.PolicyWritten):
        fact = replace(fact, state=fact.governing_state)
    match fact:
        case facts.PolicyWritten(conversion=old) if old is not None:
            fact = replace(fact, conversion=_in_cents(old, may_be_zero=True))
        case facts.AdjustmentRequested() if not any(
            (fact.face_amount, fact.annual_premium, fact.premium_to_age, fact.plan)
        ):
            raise Refusal("An adjustment needs a face amount, a premium or a plan.")
        case facts.FactReversed() if not fact.reason.strip():
            raise Refusal("A reversal needs a reason.")
        case facts.GraceExtensionGranted() if not fact.reason.strip():
            raise Refusal("An extension of grace needs a reason.")
        case facts.ClaimApproved(suicide=True, accidental=True):
            raise Refusal("A death cannot be both a suicide and an accident.")
        case facts.ClaimApproved(premium_rate=Decimal() as rate) if not (
            rate.is_finite() and 0 < rate < 1000
        ):
            raise Refusal(f"The premium rate per 1,000 must be between 0 and 1,000, not {rate}.")
    return _in_cents(fact, may_be_zero=isinstance(fact, _MAY_BE_FOR_NOTHING))


_MAY_BE_FOR_NOTHING = (facts.ReinstatementRequested, facts.ClaimPaid)


def pinned(terms: facts.PolicyWritten, data: ReferenceData) -> facts.PolicyWritten:
    """The terms with their product version, which must be able to carry them out."""
    if terms.birth_date > terms.on:
        raise Refusal(f"The birth date {terms.birth_date} is after the issue date {terms.on}.")
    old, delivered = terms.conversion, terms.delivered_on
    dates = {"paid-to": terms.paid_to_date, "conversion": old and old.on, "delivery": delivered}
    for name, day in dates.items():
        if day and day < terms.on:
            raise Refusal(f"The {name} date {day} is before the issue date {terms.on}.")
    if delivered and delivered >= add_years(terms.on, 1):
        raise Refusal(f"The delivery date {delivered} is a year or more after the issue date.")
    if old and old.loan_balance and old.status not in COVERED:
        raise Refusal(f"A policy that {old.status.phrase} cannot be taken on with a loan.")
    if old and old.balances and old.status not in COVERED:
        held = " or ".join(old.balances)
        raise Refusal(f"A policy that {old.status.phrase} cannot be taken on with {held}.")
    terms = replace(terms, product_version=data.version_for(terms.product, terms.on).number)
    check_issue(terms, data)
    return terms


def check_issue(terms: facts.PolicyWritten, data: ReferenceData) -> None:
    version = data.version(terms.product, terms.product_version)
    contract = offered(version, version.life(terms))
    contract.check(terms)
    riders.check(contract, terms)


def pinned_conversion(
    request: facts.ConversionRequested, number: str, old: facts.PolicyWritten, data: ReferenceData
) -> facts.ConversionRequested:
    """The request with its new product's version, which must take the insured at that age."""
    check_name("policy number", request.new_policy_number, LONGEST_NUMBER)
    if request.new_policy_number == number:
        raise Refusal(f"The new policy needs a number of its own, not {number}.")
    version = data.version_for(request.product, request.on)
    offered(version, version.life(replace(old, on=max(request.on, old.on))))
    return replace(request, policy_number=number, product_version=version.number)


def as_entered(fact: Fact) -> Fact:
    """Without what recording adds, to tell a repeat from other content under one reference."""
    if isinstance(fact, facts.PolicyWritten):
        return replace(fact, product_version=0, entered_on=None, state=fact.governing_state)
    if isinstance(fact, facts.ConversionRequested):
        return replace(fact, policy_number="", product_version=0)
    if isinstance(fact, facts.FactReversed):
        return replace(fact, cash_returned=Decimal(0))
    return fact


def _check_value(name: str, value: Any) -> None:
    """The value, and everything inside it."""
    if isinstance(value, str):
        if len(value) > LONGEST_TEXT or not (value.isprintable() or _is_one_line(value)):
            raise Refusal(
                f"The {_label(name)} must be one line of at most {LONGEST_TEXT} characters."
            )
    elif isinstance(value, date):
        if not EARLIEST <= value <= LATEST:
            raise Refusal(f"The {_label(name)} {value} is not a believable date.")
    elif isinstance(value, Struct):
        _check_struct(name, value)
    elif isinstance(value, tuple):
        for item in value:
            _check_value(name, item)


def _is_one_line(text: str) -> bool:
    return not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text)


def _check_struct(name: str, value: Struct) -> None:
    if isinstance(value, Person | Beneficiary) and not value.name.strip():
        raise Refusal(f"The {_label(name)} must have a name.")
    if isinstance(value, Beneficiary) and not (value.share.is_finite() and 0 < value.share <= 100):
        raise Refusal(f"The share of {value.name} must be above 0 and at most 100.")
    for field, part in zip(value.__struct_fields__, astuple(value), strict=True):
        if part:
            _check_value(field, part)


def _in_cents(holder: S, *, may_be_zero: bool) -> S:
    amounts = {name: getattr(holder, name, None) for name in _MONEY}
    exact = {}
    for name, amount in amounts.items():
        if amount is None:
            continue
        if not amount.is_finite() or amount > LARGEST_AMOUNT:
            raise Refusal(f"The {_label(name)} {amount} is too large.")
        if amount < 0 or (amount == 0 and not may_be_zero):
            raise Refusal(f"The {_label(name)} must be more than zero, not {amount}.")
        exact[name] = cents(amount)
        if exact[name] != amount:
            raise Refusal(f"The {_label(name)} {amount} has a fraction of a cent.")
    return replace(holder, **exact)


def _label(name: str) -> str:
    return "date" if name == "on" else name.replace("_", " ")
