"""One change to reference data, as a value: the same for a command, a page and an approval."""

from datetime import date
from decimal import Decimal
from typing import ClassVar

from msgspec import Struct

from policyadmin.contracts.money import percent
from policyadmin.reference.editing import Editor


class Change(Struct, frozen=True, kw_only=True, tag_field="change", forbid_unknown_fields=True):
    # Whether it alters or relinks what is already on record.
    corrects: ClassVar[bool] = False

    def make(self, editor: Editor) -> None:
        raise NotImplementedError

    def sentence(self) -> str:
        raise NotImplementedError


class PublishIndex(Change, frozen=True, kw_only=True, tag="publish_index"):
    series: str
    month: date
    value: Decimal

    def make(self, editor: Editor) -> None:
        editor.publish_index(self.series, self.month, self.value)

    def sentence(self) -> str:
        return f"Record {self.series} for {self.month:%Y-%m} as {self.value}."


class Substitute(Change, frozen=True, kw_only=True, tag="substitute"):
    series: str
    month: date
    value: Decimal | None = None

    def make(self, editor: Editor) -> None:
        editor.substitute(self.series, self.month, self.value)

    def sentence(self) -> str:
        value = "the Treasury's rule" if self.value is None else self.value
        return f"Let {value} stand in for {self.series} for {self.month:%Y-%m}."


class CorrectIndex(Change, frozen=True, kw_only=True, tag="correct_index"):
    corrects = True

    series: str
    month: date
    value: Decimal
    reason: str

    def make(self, editor: Editor) -> None:
        editor.correct_index(self.series, self.month, self.value, self.reason)

    def sentence(self) -> str:
        return f"Correct {self.series} for {self.month:%Y-%m} to {self.value}: {self.reason}"


class LinkIndex(Change, frozen=True, kw_only=True, tag="link_index"):
    corrects = True

    series: str
    month: date
    successor: str
    factor: Decimal
    reason: str

    def make(self, editor: Editor) -> None:
        editor.link(self.series, self.month, self.successor, self.factor, self.reason)

    def sentence(self) -> str:
        return (
            f"From {self.month:%Y-%m}, continue {self.series} as {self.successor} times "
            f"{self.factor}: {self.reason}"
        )


class PublishPrice(Change, frozen=True, kw_only=True, tag="publish_price"):
    fund: str
    on: date
    price: Decimal

    def make(self, editor: Editor) -> None:
        editor.publish_price(self.fund, self.on, self.price)

    def sentence(self) -> str:
        return f"Record the price of {self.fund} on {self.on} as {self.price}."


class CorrectPrice(Change, frozen=True, kw_only=True, tag="correct_price"):
    corrects = True

    fund: str
    on: date
    price: Decimal
    reason: str

    def make(self, editor: Editor) -> None:
        editor.correct_price(self.fund, self.on, self.price, self.reason)

    def sentence(self) -> str:
        return f"Correct the price of {self.fund} on {self.on} to {self.price}: {self.reason}"


class DeclareRate(Change, frozen=True, kw_only=True, tag="declare_rate"):
    product: str
    on: date
    rate: Decimal

    def make(self, editor: Editor) -> None:
        editor.declare_rate(self.product, self.on, self.rate)

    def sentence(self) -> str:
        return f"Declare {percent(self.rate)} for {self.product} from {self.on}."


class CorrectRate(Change, frozen=True, kw_only=True, tag="correct_rate"):
    corrects = True

    product: str
    on: date
    rate: Decimal
    reason: str

    def make(self, editor: Editor) -> None:
        editor.correct_rate(self.product, self.on, self.rate, self.reason)

    def sentence(self) -> str:
        return (
            f"Correct the rate for {self.product} from {self.on} to {percent(self.rate)}: "
            f"{self.reason}"
        )


AnyChange = (
    PublishIndex
    | Substitute
    | CorrectIndex
    | LinkIndex
    | PublishPrice
    | CorrectPrice
    | DeclareRate
    | CorrectRate
)
