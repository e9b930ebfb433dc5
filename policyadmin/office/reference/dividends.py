"""Dividend scales: the participating products, and each one's scales, tables and changes."""

from datetime import date
from typing import Any

from django import forms
from django.urls import path
from django.utils import timezone

from policyadmin.access.abilities import Ability, can
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.dividend_scales import (
    COLUMNS,
    FACTORS,
    Cell,
    DividendScales,
    LoadedScale,
    dividend_feed,
    figure_text,
)
from policyadmin.contracts.fields import SEXES
from policyadmin.contracts.riders.dividends.rider import Dividends
from policyadmin.office import navigation
from policyadmin.office.forms import Form
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge, Link, day
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.plurals import counted
from policyadmin.policies import queues
from policyadmin.reference import feeds, streams
from policyadmin.refusal import NotFound

_HOLDS_LOOKED_AT = 100
_HOLDS_LISTED = 6


class Overview(Page):
    ability = Ability.VIEW
    title = "Dividend scales"
    template_name = "office/reference/dividends.html"

    def context(self) -> dict[str, Any]:
        data, today = feeds.current(), timezone.localdate()
        rows = []
        for code in streams.participating_products(data):
            scales = data.market.scales(code)
            now, coming = scales.on(today), scales.replaced_on(today)
            rows.append(
                [
                    Link(code, url("product_scales", code)),
                    data.version_for(code).product.name,
                    f"{_method(now)}, from {day(now.effective)}" if now else "The product's own",
                    coming if coming < date.max else None,
                ]
            )
        headings = ["Product", "Name", "Scale in force", "Next scale from"]
        return {"table": Table(headings, rows, "No product earns dividends.")}


class _RowsForm(Form):
    on = forms.ChoiceField(label="Scale from")
    sex = forms.ChoiceField(choices=[("", "Both"), *SEXES.items()], required=False)
    issue_age = forms.IntegerField(min_value=0, required=False)
    year = forms.IntegerField(label="Policy year", min_value=1, required=False)


class ScalesPage(Page):
    ability = Ability.VIEW
    template_name = "office/reference/scales.html"

    @property
    def code(self) -> str:
        return self.kwargs["product"]

    @property
    def may_change(self) -> bool:
        return can(self.user, Ability.KEEP_REFERENCE)

    def context(self) -> dict[str, Any]:
        data = feeds.current()
        if self.code not in streams.participating_products(data):
            raise NotFound(f"There is no product {self.code} that earns dividends.")
        scales = data.market.scales(self.code)
        records = feeds.records(dividend_feed(self.code))
        page = Paged(self.request, records[::-1], 10, name="changes", anchor="history")
        history = [[r.recorded_at, r.event.sentence(), r.recorded_by] for r in page.rows]
        actions = [
            Link("Adopt a formula", url("adopt_scale", product=self.code)),
            Link("Upload a table", url("new_upload", kind="dividends")),
        ]
        return {
            "title": f"Dividend scales of {self.code}",
            "subtitle": "Each serves for anniversaries from its date until the next one's.",
            "crumbs": [Link(Overview.title, url("dividend_scales"))],
            "changes": actions if self.may_change else [],
            "holds": self._holds(),
            "scales": self._scales(data, scales),
            "history": Table(["Recorded", "What", "By"], history, "There have been none."),
            "history_page": page,
            **self._table(scales),
        }

    def _holds(self) -> list[str]:
        return [
            f"{counted(count, 'policy is', 'policies are')} held. {hold.reason}"
            for hold, count, _ in queues.holds(_HOLDS_LOOKED_AT)
            if (hold.cause, hold.source) == ("missing_dividend", self.code)
        ][:_HOLDS_LISTED]

    def _scales(self, data: ReferenceData, scales: DividendScales) -> Table:
        today = timezone.localdate()
        now, rows = scales.on(today), list[list[object]]()
        for scale in (scales.scales[effective] for effective in reversed(scales.dates)):
            method: object = _method(scale)
            if scale.table:
                method = Link(str(method), f"?on={scale.effective}#table")
            given = _factors(scale.factors)
            unused = ("mortality_ratio", "expense") if scale.table else ()
            factors = [None if n in unused else given.get(n, "Product's") for n in FACTORS]
            status = _status(scale is now, upcoming=scale.effective > today)
            rows.append([scale.effective, status, method, *factors, self._actions(scale)])
        for version in reversed(data.versions(self.code)):
            if Dividends.name in version.product.riders:
                own = _factors(Dividends.settings(version)).values()
                name = f"Product version {version.number}"
                rows.append([name, _status(now is None), "Formula", *own, None])
        headings = ["From", "Status", "Method", *map(Right, FACTORS.values()), "Change"]
        width = len(headings) - (not self.may_change)
        return Table(headings[:width], [row[:width] for row in rows])

    def _actions(self, scale: LoadedScale) -> list[Link]:
        name = {"product": self.code, "on": scale.effective}
        # Every digit, since the form sends back what it is given.
        values = {factor: getattr(scale.factors, factor) for factor in FACTORS}
        given = {factor: f"{value:f}" for factor, value in values.items() if value is not None}
        return [
            Link("Correct", url("correct_scale", **name, **given), button=True),
            Link("Withdraw", url("withdraw_scale", **name), button=True),
        ]

    def _table(self, scales: DividendScales) -> dict[str, Any]:
        tables = {str(on): scales.scales[on] for on in scales.dates if scales.scales[on].table}
        if not tables:
            return {}
        form = _RowsForm({"on": max(tables), **self.request.GET.dict()})
        choices = [(on, day(scale.effective)) for on, scale in reversed(tables.items())]
        form.fields["on"] = forms.ChoiceField(label="Scale from", choices=choices)
        if not form.is_valid():
            return {"form": form}
        asked = {n: v for n, v in form.cleaned_data.items() if v not in (None, "")}
        scale = tables[asked.pop("on")]
        keys = [key for key in scale.table if all(getattr(key, n) == v for n, v in asked.items())]
        page = Paged(self.request, sorted(keys), 25, anchor="table")
        headings = ["Sex", *map(Right, ("Issue age", "Policy year", *COLUMNS.values()))]
        headings += ["Change"] if self.may_change else []
        rows = [self._row(scale, scale.table[key])[: len(headings)] for key in page.rows]
        return {"form": form, "table": Table(headings, rows, "It has no such row."), "page": page}

    def _row(self, scale: LoadedScale, cell: Cell) -> list[object]:
        figures = {name: getattr(cell, name) for name in COLUMNS}
        given = {name: f"{value:f}" for name, value in figures.items() if value is not None}
        name = {"product": self.code, "on": scale.effective, **cell.key._asdict()}
        correct = Link("Correct the row", url("correct_scale_row", **name, **given), button=True)
        return [SEXES[cell.sex], cell.issue_age, cell.year, *figures.values(), correct]


def _method(scale: LoadedScale) -> str:
    return f"Table of {counted(len(scale.table), 'row', 'rows')}" if scale.table else "Formula"


def _factors(source: object) -> dict[str, str]:
    values = {name: getattr(source, name) for name in FACTORS}
    return {name: figure_text(name, value) for name, value in values.items() if value is not None}


def _status(in_force: bool, *, upcoming: bool = False) -> Badge:
    if in_force:
        return Badge("In force", "good")
    return Badge("Upcoming", "info") if upcoming else Badge("Replaced")


navigation.add(navigation.Group.REFERENCE, Overview.title, "savings", "dividend_scales", order=12)

urlpatterns = [
    path("reference/dividends/", Overview.as_view(), name="dividend_scales"),
    path("reference/dividends/of/<text:product>/", ScalesPage.as_view(), name="product_scales"),
]
