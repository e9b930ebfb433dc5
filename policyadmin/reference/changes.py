"""Each change to reference data, declared once for the commands, the office and the API.

A change is a value, so that it can wait for approval. Each of its fields is annotated with how it
is entered, under the name that the API gives it, and the page's form and the API's request are
both made from that.
"""

from datetime import date
from decimal import Decimal
from typing import Annotated, get_args

from policyadmin.contracts.fields import Day, Text
from policyadmin.contracts.law import StateRule
from policyadmin.contracts.money import percent
from policyadmin.reference import change_fields
from policyadmin.reference import rule_settings as words
from policyadmin.reference.change import CORRECTION, Change, Reason
from policyadmin.reference.change_fields import Figure, Month, Rate
from policyadmin.reference.editing import Editor
from policyadmin.reference.rule_editing import checked
from policyadmin.reference.scale_changes import (
    AdoptScale,
    CorrectScale,
    CorrectScaleRow,
    WithdrawScale,
)

_Series = Annotated[str, change_fields.SERIES]
_Fund = Annotated[str, change_fields.FUND]
_Product = Annotated[str, change_fields.PRODUCT]
_Month = Annotated[date, Month("month")]
_PriceDate = Annotated[date, Day("date", label="Date")]
_RateDate = Annotated[date, Day("effective_date", label="From")]


class PublishIndex(Change, frozen=True, kw_only=True, tag="publish_index"):
    title = "Enter a month"
    summary = "Give the value as it was published. Once recorded, only a correction changes it."

    series: _Series
    month: _Month
    value: Annotated[Decimal, Figure("value")]

    def make(self, editor: Editor) -> None:
        editor.publish_index(self.series, self.month, self.value)

    def sentence(self) -> str:
        return f"Record {self.series} for {self.month:%Y-%m} as {self.value}."


class Substitute(Change, frozen=True, kw_only=True, tag="substitute"):
    title = "Declare a substitute"
    summary = (
        "A substitute is for a month that was never published. It stays in use even if the month "
        "is published later, so if the figure is only late, wait and enter it instead."
    )

    series: _Series
    month: _Month
    value: Annotated[
        Decimal | None,
        Figure("value", default=None, help="If none is given, the US Treasury's rule sets it."),
    ] = None

    def make(self, editor: Editor) -> None:
        editor.substitute(self.series, self.month, self.value)

    def sentence(self) -> str:
        value = "the Treasury's rule" if self.value is None else self.value
        return f"Let {value} stand in for {self.series} for {self.month:%Y-%m}."


class CorrectIndex(Change, frozen=True, kw_only=True, tag="correct_index"):
    title = "Correct a month"
    summary = "Every policy that used the old value is worked out again."
    approval_reason = CORRECTION

    series: _Series
    month: _Month
    value: Annotated[Decimal, Figure("value", label="Right value")]
    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.correct_index(self.series, self.month, self.value, self.reason)

    def sentence(self) -> str:
        return f"Correct {self.series} for {self.month:%Y-%m} to {self.value}: {self.reason}"


class LinkIndex(Change, frozen=True, kw_only=True, tag="link_index"):
    title = "Link to a new base or series"
    summary = "A link starts after the last month on record, so it changes no benefit."
    approval_reason = CORRECTION

    series: _Series
    month: Annotated[date, Month("month", label="First month on the new base")]
    successor: Annotated[
        str, Text("successor", help="The series itself, if only the base changes.")
    ]
    factor: Annotated[
        Decimal,
        Figure("factor", help="A month's value on the old base, divided by that on the new."),
    ]
    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.link(self.series, self.month, self.successor, self.factor, self.reason)

    def sentence(self) -> str:
        return (
            f"From {self.month:%Y-%m}, continue {self.series} as {self.successor} times "
            f"{self.factor}: {self.reason}"
        )


class PublishPrice(Change, frozen=True, kw_only=True, tag="publish_price"):
    title = "Enter a price"
    summary = "Once it is recorded, only a correction changes it."

    fund: _Fund
    on: _PriceDate
    price: Annotated[Decimal, Figure("price")]

    def make(self, editor: Editor) -> None:
        editor.publish_price(self.fund, self.on, self.price)

    def sentence(self) -> str:
        return f"Record the price of {self.fund} on {self.on} as {self.price}."


class CorrectPrice(Change, frozen=True, kw_only=True, tag="correct_price"):
    title = "Correct a price"
    summary = "Every policy that used the old price is worked out again."
    approval_reason = CORRECTION

    fund: _Fund
    on: _PriceDate
    price: Annotated[Decimal, Figure("price", label="Right price")]
    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.correct_price(self.fund, self.on, self.price, self.reason)

    def sentence(self) -> str:
        return f"Correct the price of {self.fund} on {self.on} to {self.price}: {self.reason}"


class DeclareRate(Change, frozen=True, kw_only=True, tag="declare_rate"):
    title = "Declare a rate"
    summary = "It holds until the next one. A date in the past redoes the policies credited since."

    product: _Product
    on: _RateDate
    rate: Annotated[Decimal, Rate("rate", label="Yearly rate")]

    def make(self, editor: Editor) -> None:
        editor.declare_rate(self.product, self.on, self.rate)

    def sentence(self) -> str:
        return f"Declare {percent(self.rate)} for {self.product} from {self.on}."


class CorrectRate(Change, frozen=True, kw_only=True, tag="correct_rate"):
    title = "Correct a rate"
    summary = "Every policy that was credited at the old rate is worked out again."
    approval_reason = CORRECTION

    product: _Product
    on: _RateDate
    rate: Annotated[Decimal, Rate("rate", label="Right rate")]
    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.correct_rate(self.product, self.on, self.rate, self.reason)

    def sentence(self) -> str:
        return (
            f"Correct the rate for {self.product} from {self.on} to {percent(self.rate)}: "
            f"{self.reason}"
        )


class _RuleChange(Change, frozen=True, kw_only=True):
    approval_reason = "A second person approves every change to state rules."

    state: Annotated[str, change_fields.STATE]
    setting: Annotated[str, change_fields.SETTING]
    on: Annotated[date, Day("effective_date", label="Effective date")]


class _StatedRule(_RuleChange, frozen=True, kw_only=True):
    value: Annotated[str, Text("value", help="Such as 90, 6% or yes.")]
    until: Annotated[
        date | None,
        Day("until", label="Last day", default=None, help="If none is given, the rule has no end."),
    ] = None
    citation: Annotated[str, Text("citation", default="", help="The statute or order.")] = ""

    @property
    def rule(self) -> StateRule:
        return checked(
            StateRule(self.state, self.setting, self.value, self.on, self.until, self.citation)
        )


class RecordRule(_StatedRule, frozen=True, kw_only=True, tag="record_rule"):
    title = "Enter a state rule"
    summary = (
        "A rule applies to a premium due, a death or a request dated within its dates, wherever it "
        "favors the owner more than the product does. A date in the past redoes what it touches."
    )

    def make(self, editor: Editor) -> None:
        editor.record_rule(self.rule)

    def sentence(self) -> str:
        return f"Record the rule {words.rule_in_full(self.rule)}."


class CorrectRule(_StatedRule, frozen=True, kw_only=True, tag="correct_rule"):
    title = "Correct a state rule"
    summary = (
        "The state, the setting and the effective date name the rule. Give its value and its last "
        "day as they should be. To change the effective date, withdraw the rule and enter it again."
    )

    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.correct_rule(self.rule, self.reason)

    def sentence(self) -> str:
        return f"Correct a rule to {words.rule_in_full(self.rule)}: {self.reason}"


class WithdrawRule(_RuleChange, frozen=True, kw_only=True, tag="withdraw_rule"):
    title = "Withdraw a state rule"
    summary = (
        "Policies are worked out again as if the rule had never applied. If it was repealed or has "
        "run out, correct it instead, and give it a last day."
    )

    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.withdraw_rule(self.state, self.setting, self.on, self.reason)

    def sentence(self) -> str:
        label = words.SETTINGS[words.setting_name(self.setting)].label
        place, since = words.place_name(words.state_code(self.state)), words.since(self.on)
        return f"Withdraw the rule “{label}” in {place}{since}: {self.reason}"


AnyChange = (
    PublishIndex
    | Substitute
    | CorrectIndex
    | LinkIndex
    | PublishPrice
    | CorrectPrice
    | DeclareRate
    | CorrectRate
    | RecordRule
    | CorrectRule
    | WithdrawRule
    | AdoptScale
    | CorrectScale
    | CorrectScaleRow
    | WithdrawScale
)
CHANGES: tuple[type[Change], ...] = get_args(AnyChange)
