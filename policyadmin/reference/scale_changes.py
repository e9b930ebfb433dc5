"""The changes to dividend scales. A whole table comes in a file instead."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from policyadmin.contracts.dividend_scales import (
    COLUMNS,
    FACTORS,
    CellKey,
    DividendScale,
    Place,
    scale_name,
)
from policyadmin.contracts.fields import SEXES, Choice, Day, Years
from policyadmin.contracts.terms import Sex
from policyadmin.reference import change_fields
from policyadmin.reference.business_date import has_passed
from policyadmin.reference.change import CORRECTION, Change, Reason
from policyadmin.reference.change_fields import Figure, Rate, Ratio, scale_figure
from policyadmin.reference.editing import Editor
from policyadmin.reference.scale_editing import Figures
from policyadmin.refusal import Refusal

_BACKDATED = "A second person approves a dividend scale that is dated in the past."


class _ScaleChange(Change, frozen=True, kw_only=True):
    approval_reason = CORRECTION

    product: Annotated[str, change_fields.PARTICIPATING_PRODUCT]
    on: Annotated[date, Day("effective_date", label="Effective date")]

    @property
    def scale_name(self) -> str:
        return scale_name(self.product, self.on)


class _StatedFactors(_ScaleChange, frozen=True, kw_only=True):
    interest: Annotated[Decimal | None, scale_figure(Rate, "interest")] = None
    mortality_ratio: Annotated[Decimal | None, scale_figure(Ratio, "mortality_ratio")] = None
    expense: Annotated[Decimal | None, scale_figure(Figure, "expense")] = None
    accumulation_rate: Annotated[Decimal | None, scale_figure(Rate, "accumulation_rate")] = None

    @property
    def figures(self) -> Figures:
        return {Place(name): getattr(self, name) for name in FACTORS}

    def in_words(self) -> str:
        factors = DividendScale(self.on, **{name: getattr(self, name) for name in FACTORS})
        return factors.in_words() or "the product's own factors"


class AdoptScale(_StatedFactors, frozen=True, kw_only=True, tag="adopt_scale"):
    title = "Adopt a dividend scale"
    summary = (
        "A scale by formula serves for anniversaries from its effective date. A factor that is "
        "left out is the product's own. A date in the past redoes the dividends since then."
    )

    def why_approved(self) -> str | None:
        return _BACKDATED if has_passed(self.on) else None

    def make(self, editor: Editor) -> None:
        editor.enter_scale(self.product, self.on, self.figures)

    def sentence(self) -> str:
        return f"Adopt a {self.scale_name} ({self.in_words()})."


class CorrectScale(_StatedFactors, frozen=True, kw_only=True, tag="correct_scale"):
    title = "Correct a dividend scale"
    summary = (
        "Give every factor as it should be; one that is left out is the product's own. Any table "
        "stays as it is. To change the effective date, withdraw the scale and adopt it again."
    )

    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.correct_scale(self.product, self.on, self.figures, self.reason)

    def sentence(self) -> str:
        return f"Correct the {self.scale_name} ({self.in_words()}): {self.reason}"


class CorrectScaleRow(_ScaleChange, frozen=True, kw_only=True, tag="correct_scale_row"):
    title = "Correct a row of a dividend table"
    summary = (
        "A figure that is left out stays as it is. Every policy that used the row is worked out "
        "again."
    )

    sex: Annotated[Sex, Choice("sex", SEXES)]
    issue_age: Annotated[int, change_fields.Age("issue_age")]
    year: Annotated[int, Years("year", label="Policy year")]
    per_1000: Annotated[Decimal | None, scale_figure(Figure, "per_1000")] = None
    additions_per_1000: Annotated[Decimal | None, scale_figure(Figure, "additions_per_1000")] = None
    terminal: Annotated[Decimal | None, scale_figure(Figure, "terminal")] = None
    reason: Reason

    @property
    def figures(self) -> Figures:
        row = CellKey(self.sex, self.issue_age, self.year)
        given = (name for name in COLUMNS if getattr(self, name) is not None)
        return {Place(name, row): getattr(self, name) for name in given}

    def make(self, editor: Editor) -> None:
        if not editor.standing_scale(self.product, self.on).table:
            raise Refusal(f"The {self.scale_name} is a formula, and has no rows.")
        if not self.figures:
            raise Refusal("Give at least one of the row's figures.")
        editor.correct_scale(self.product, self.on, self.figures, self.reason)

    def sentence(self) -> str:
        row = CellKey(self.sex, self.issue_age, self.year)
        figures = ", ".join(f"{place.name} {value}" for place, value in self.figures.items())
        return f"Correct the {self.scale_name} for {row} ({figures}): {self.reason}"


class WithdrawScale(_ScaleChange, frozen=True, kw_only=True, tag="withdraw_scale"):
    title = "Withdraw a dividend scale"
    summary = (
        "Policies are worked out again as if the scale had never been adopted. To change future "
        "dividends only, adopt a new scale instead."
    )

    reason: Reason

    def make(self, editor: Editor) -> None:
        editor.withdraw_scale(self.product, self.on, self.reason)

    def sentence(self) -> str:
        return f"Withdraw the {self.scale_name}: {self.reason}"
