"""The settings that a state rule may name: what people call them, and how they write a value."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from enum import Enum
from typing import Literal, NamedTuple

import msgspec

from policyadmin.contracts import law
from policyadmin.contracts.calendar import EARLIEST, spelled
from policyadmin.contracts.events import Event
from policyadmin.contracts.law import EVERY_STATE, FAVORS_OWNER, StateRule
from policyadmin.contracts.money import dollars
from policyadmin.contracts.settings import Servicing
from policyadmin.contracts.states import STATE_NAMES
from policyadmin.plurals import counted
from policyadmin.refusal import Refusal

RuleStatus = Literal["in_force", "upcoming", "ended"]


class Unit(Enum):
    """The values say how to write one."""

    DAYS = "a whole number of days, such as 60"
    YEARS = "a whole number of years, such as 2"
    FRACTION = "a percentage or a fraction, such as 6% or 0.06"
    DOLLARS = "dollars and cents, such as 5.00"
    YES_OR_NO = "yes or no"


class Setting(NamedTuple):
    label: str
    unit: Unit


SETTINGS = {
    "grace_days": Setting("Grace period", Unit.DAYS),
    "grace_ends_on_business_day": Setting("Grace ends on a business day", Unit.YES_OR_NO),
    "lapse_notice_days": Setting("Warning before a lapse", Unit.DAYS),
    "lapse_needs_notice": Setting("No lapse until the warning is sent", Unit.YES_OR_NO),
    "first_premium_days": Setting("Time to pay the first premium", Unit.DAYS),
    "tolerance": Setting("Premium shortfall allowed", Unit.DOLLARS),
    "semiannual_factor": Setting("Semiannual share of the annual premium", Unit.FRACTION),
    "quarterly_factor": Setting("Quarterly share of the annual premium", Unit.FRACTION),
    "monthly_factor": Setting("Monthly share of the annual premium", Unit.FRACTION),
    "election_days": Setting("Time to elect a nonforfeiture option", Unit.DAYS),
    "reinstatement_years": Setting("Reinstatement period", Unit.YEARS),
    "reinstatement_rate": Setting("Reinstatement interest rate", Unit.FRACTION),
    "refund_days": Setting("Time to refund money received after a lapse", Unit.DAYS),
    "loan_rate": Setting("Maximum loan interest rate", Unit.FRACTION),
    "lendable_share": Setting("Share of the cash value available for a loan", Unit.FRACTION),
    "loan_interest_days": Setting("Window for paying loan interest", Unit.DAYS),
    "debt_notice_days": Setting("Notice before a debt ends the policy", Unit.DAYS),
    "free_look_days": Setting("Free look period", Unit.DAYS),
    "contestable_years": Setting("Contestable period", Unit.YEARS),
    "suicide_years": Setting("Suicide exclusion period", Unit.YEARS),
    "claim_interest": Setting("Interest on death claims", Unit.FRACTION),
}

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "1.0"), "true") | dict.fromkeys(
    ("no", "n", "false", "0", "0.0"), "false"
)
# A comma is a decimal mark, except where it may as well separate thousands.
_NUMBER = r"(?![1-9][0-9]*,[0-9]{3}(?![0-9]))(?P<number>([0-9]{0,9}[.,][0-9]{1,20}|[0-9]{1,9}))"
_WRITTEN = {
    Unit.DAYS: re.compile(rf"{_NUMBER}( ?days?)?"),
    Unit.YEARS: re.compile(rf"{_NUMBER}( ?years?)?"),
    Unit.FRACTION: re.compile(rf"{_NUMBER}(?P<percent> ?%| percent)?"),
    Unit.DOLLARS: re.compile(rf"\$? ?{_NUMBER}"),
}


def state_code(written: str) -> str:
    code = written.strip().upper()
    if code != EVERY_STATE and code not in STATE_NAMES:
        raise Refusal(
            f"{written[:40]!r} is not a US state or territory. Write its two letters, as in NY, "
            f"or {EVERY_STATE} for every state."
        )
    return code


def setting_name(written: str) -> str:
    name = re.sub(r"[\s-]+", "_", written.strip().lower())
    if name in SETTINGS:
        return name
    if name == "nonforfeiture_option":
        raise Refusal(
            "A state rule cannot set nonforfeiture_option. A rule applies only where it favors "
            "the owner, and neither option is better for every owner. Set it in the product's "
            "section for the state."
        )
    labels = {setting.label.lower().replace(" ", "_"): key for key, setting in SETTINGS.items()}
    if name in labels:
        return labels[name]
    nearest = get_close_matches(name, [*SETTINGS, *labels], 1)
    advice = f"The settings are {', '.join(SETTINGS)}."
    if nearest:
        advice = f"Did you mean {labels.get(nearest[0], nearest[0])}?"
    raise Refusal(f"A state rule has no setting {written[:60]!r}. {advice}")


def canonical_value(setting: str, written: str) -> str:
    """The one text that is stored for a value, however it was written: "90", "0.06" or "true"."""
    unit, text = SETTINGS[setting].unit, unicodedata.normalize("NFKC", written).strip().lower()
    value = _YES_OR_NO.get(text) if unit is Unit.YES_OR_NO else _number(unit, text)
    if value is None:
        raise Refusal(f"{setting} takes {unit.value}, not {written[:40]!r}.")
    if fault := _range_fault(setting, value):
        percentage = Decimal(value) / 100
        if unit is Unit.FRACTION and text[-1].isdigit() and not _range_fault(setting, percentage):
            raise Refusal(
                f"{value} is ambiguous for {setting}. Write {value}% or {_plain(percentage)} if "
                "a percentage is meant."
            )
        raise Refusal(f"{setting} cannot be {text}: {fault}.")
    return value


def value_in_words(setting: str, value: int | bool | Decimal) -> str:
    match SETTINGS[setting].unit:
        case Unit.DAYS:
            return counted(int(value), "day", "days")
        case Unit.YEARS:
            return counted(int(value), "year", "years")
        case Unit.FRACTION:
            return f"{_plain(Decimal(value) * 100)}%"
        case Unit.DOLLARS:
            return dollars(Decimal(value))
        case Unit.YES_OR_NO:
            return "yes" if value else "no"


def rule_in_words(rule: StateRule) -> str:
    """Such as "Grace period: 90 days"."""
    label, value = SETTINGS[rule.setting].label, rule.typed_value
    return label if value is True else f"{label}: {value_in_words(rule.setting, value)}"


def rule_in_full(rule: StateRule) -> str:
    """With its state, its dates and its citation."""
    until = f" through {spelled(rule.until)}" if rule.until else ", with no last day"
    source = f" ({rule.citation})" if rule.citation else ""
    place = place_name(rule.state)
    return f"“{rule_in_words(rule)}” in {place}{since(rule.effective)}{until}{source}"


def since(effective: date) -> str:
    """A built-in rule has always applied."""
    return "" if effective == EARLIEST else f" from {spelled(effective)}"


def event_in_words(event: Event) -> str:
    """A state rule's event without the settings' own names; any other, as it tells itself."""
    match event:
        case law.StateRuleRecorded(rule=rule):
            return f"The rule {rule_in_full(rule)} was recorded."
        case law.StateRuleCorrected(rule=rule, was=was, reason=reason):
            return f"The rule {rule_in_full(was)} was corrected to {rule_in_full(rule)}: {reason}"
        case law.StateRuleWithdrawn(rule=rule, reason=reason):
            return f"The rule {rule_in_full(rule)} was withdrawn: {reason}"
    return event.sentence()


def status_on(rule: StateRule, day: date) -> RuleStatus:
    if rule.applies_on(day):
        return "in_force"
    return "upcoming" if day < rule.effective else "ended"


def place_name(state: str) -> str:
    return "every state" if state == EVERY_STATE else STATE_NAMES.get(state, state)


def favors_more(setting: str, value: object, than: object) -> bool:
    return value != than and FAVORS_OWNER[setting](value, than) == value


def _number(unit: Unit, text: str) -> str | None:
    if not (found := _WRITTEN[unit].fullmatch(text)):
        return None
    # A program that prints every digit of a float writes 0.07 as 0.07000000000000001.
    number = Decimal(f"{Decimal(found['number'].replace(',', '.')):.15g}")
    if unit is Unit.FRACTION:
        return _plain(number / 100 if found["percent"] else number)
    exact = round(number, 2 if unit is Unit.DOLLARS else 0)
    return f"{exact:f}" if exact == number else None


def _range_fault(setting: str, value: str | Decimal) -> str | None:
    """A rule has the limits of the product's own setting."""
    try:
        msgspec.convert({setting: str(value)}, Servicing, strict=False)
    except msgspec.ValidationError as error:
        bounds = msgspec.inspect.type_info(Servicing.__annotations__[setting])
        if isinstance(bounds, msgspec.inspect.IntType):
            return f"it must be {bounds.ge} to {bounds.le}"
        return str(error).replace(f"`{setting}`", "it")
    return None


def _plain(number: Decimal) -> str:
    return f"{number.normalize():f}"
