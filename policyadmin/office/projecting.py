"""A policy's future: illustrated, and set against a replacement. Nothing here is recorded."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpResponse
from django.urls import path
from django.utils import timezone

from policyadmin.access.abilities import Ability
from policyadmin.contracts.figures import comparison
from policyadmin.contracts.figures.comparison import Comparison, CostYear, KeptYear
from policyadmin.contracts.figures.illustration import Scenario, side_by_side
from policyadmin.contracts.money import ZERO, cents, percent
from policyadmin.contracts.riders.registry import FIGURES
from policyadmin.intake.reading import Source, read_compare
from policyadmin.intake.reading.limits import MEGABYTE
from policyadmin.labels import label_of
from policyadmin.office import panels
from policyadmin.office.forms import FileField, Form, LineField, MoneyField, RateField
from policyadmin.office.links import policy_link
from policyadmin.office.pages import FormPage, Page
from policyadmin.office.parts.cells import Link, day, status_badge
from policyadmin.office.parts.chart import Chart, Series
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies import viewing
from policyadmin.policies.viewing import PolicyView

_LEVEL_FIGURES = ("premium", "death_benefit", "value_at_10")


class _FuturePage(Page):
    ability = Ability.VIEW

    @cached_property
    def policy(self) -> PolicyView:
        return viewing.view(self.kwargs["number"])

    def context(self) -> dict[str, Any]:
        view = self.policy
        insured, start = view.policy.people.insured.name, day(view.standing.as_of)
        return {
            "subtitle": f"{view.number} · {insured} · {view.contract.product.name} · from {start}",
            "crumbs": [policy_link(view.number)],
            "assumption": view.contract.assumption(),
        }


class RatesForm(Form):
    """With the guarantees, three rates make as many lines as a chart has colors."""

    low = RateField(signed=True, required=False)
    middle = RateField(signed=True, required=False)
    high = RateField(signed=True, required=False)

    def rates(self) -> list[float]:
        given = self.cleaned_data.values() if self.is_valid() else ()
        return [float(rate) for rate in given if rate is not None]


class Illustration(_FuturePage):
    title = "Illustration"
    template_name = "office/projecting/illustration.html"

    def context(self) -> dict[str, Any]:
        form = RatesForm(self.request.GET)
        scenarios = self.policy.illustrate(form.rates())
        if not (form.errors or form.rates()):
            used = (percent(each.rate) for each in scenarios if each.rate is not None)
            form = RatesForm(dict(zip(form.fields, used, strict=False)))
        return super().context() | {
            "form": form,
            "charts": [_chart(scenarios, "death_benefit"), _chart(scenarios, "cash_value")],
            "together": _together(scenarios),
            "scenarios": [(scenario, _years(scenario)) for scenario in scenarios],
        }


def _chart(scenarios: list[Scenario], figure: str) -> Chart:
    lines = [Series(s.title, [(y.age, getattr(y, figure)) for y in s.years]) for s in scenarios]
    return Chart(f"{figure.replace('_', ' ').capitalize()} by age", lines, "${:,.0f}".format)


def _together(scenarios: list[Scenario]) -> Table | None:
    if not (rows := side_by_side(scenarios)):
        return None
    figures = [Right(label_of(name)) for name in list(rows[0])[2:]]
    return Table(["Year", "Anniversary", *figures], [list(row.values()) for row in rows])


def _years(scenario: Scenario) -> Table:
    figures = ("Age", "Premiums since the last", "Death benefit", "Cash value", "Debt")
    added = [name for name in FIGURES if any(year.figures.get(name) for year in scenario.years)]
    rows = [
        [*year[:-2], *(year.figures[name] for name in added), status_badge(year.status)]
        for year in scenario.years
    ]
    headings = (*figures, *(FIGURES[name] for name in added), "Status")
    return Table(["Year", "Anniversary", *map(Right, headings)], rows, "No anniversary is reached.")


class ReplacementForm(Form):
    legends = {
        "The replacement, if its premium and benefit are level": "name",
        "Or its figures year by year": "file",
        "Assumptions": "interest",
    }

    name = LineField(initial="Replacement", required=False)
    premium = MoneyField(label="Annual premium", required=False)
    death_benefit = MoneyField(required=False)
    value_at_10 = MoneyField(ZERO, label="Cash value after 10 years", required=False)
    value_at_20 = MoneyField(
        ZERO,
        label="Cash value after 20 years",
        required=False,
        help_text="Leave it blank to compare over 10 years only. Give 0 for term insurance.",
    )
    file = FileField(
        MEGABYTE,
        required=False,
        help_text="CSV or xlsx, with policy, year, premium, death_benefit and cash_value. "
        "It may hold several policies, and their dividends.",
    )
    interest = RateField(initial=percent(comparison.USUAL_INTEREST))
    table = forms.IntegerField(
        label="Mortality table",
        initial=comparison.USUAL_TABLE,
        help_text="By its SOA number. 7 is the 1958 CSO for men.",
    )
    rate = RateField(
        signed=True, required=False, help_text="For this policy. Leave it blank for its guarantees."
    )

    def clean(self) -> None:
        given = self.cleaned_data
        if self.errors:
            return
        blank = [name for name in _LEVEL_FIGURES if given[name] is None]
        if given["file"] and len(blank) < len(_LEVEL_FIGURES):
            raise forms.ValidationError("Give either the level figures or a file, not both.")
        for name in () if given["file"] else blank:
            self.add_error(name, "Give this, or choose a file.")

    def proposed(self) -> tuple[Sequence[CostYear], list[str]]:
        """The replacement's years, and any warnings about its file."""
        given = self.cleaned_data
        if given["file"]:
            reading = read_compare(Source(given["file"].read(), timezone.localdate()))
            return reading.all(), list(map(str, reading.report.warnings))
        level = (given["premium"], given["death_benefit"])
        values: dict[int, Decimal] = {10: given["value_at_10"], 20: given["value_at_20"]}
        years = range(1, 11 if given["value_at_20"] is None else 21)
        name = given["name"] or "Replacement"
        return [KeptYear(name, year, *level, values.get(year, ZERO)) for year in years], []


class Replacement(_FuturePage, FormPage):
    title = "Compare with a replacement"
    template_name = "office/projecting/comparison.html"
    form_class = ReplacementForm
    button = "Compare"
    intro = "Both start at the next anniversary. The cash value then counts as a cost of keeping."

    def cancel(self) -> Link:
        return policy_link(self.policy.number)

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        if assumption := self.policy.contract.assumption():
            form.fields["rate"].label = f"Assumed {assumption.name}"
        else:
            del form.fields["rate"]
        return form

    def perform(self, form: ReplacementForm) -> HttpResponse:
        given = form.cleaned_data
        rates = None if given.get("rate") is None else [float(given["rate"])]
        scenarios = self.policy.illustrate(rates)
        kept = scenarios[-1 if rates else 0]
        basis = comparison.comparison_basis(float(given["interest"]), given["table"])
        proposed, warnings = form.proposed()
        found = comparison.compare_replacement(self.policy.number, kept, proposed, basis, scenarios)
        shown = {"found": found, "costs": _costs(found), "warnings": warnings + found.warnings}
        return self.render_to_response(self.get_context_data(form=form, **shown))


def _costs(found: Comparison) -> Table:
    figures = ("Years", "Net payment", "Surrender cost", "Mortality-adjusted", "Linton yield")
    rows = [
        [
            cost.policy,
            cost.years,
            cents(cost.net_payment_index),
            cents(cost.surrender_cost_index),
            cents(cost.mortality_adjusted_index),
            "None" if cost.linton_yield is None else f"{cost.linton_yield:.2%}",
        ]
        for cost in sorted(found.costs, key=lambda cost: cost.years)
    ]
    return Table(["Policy", *map(Right, figures)], rows)


def _has_future(view: PolicyView) -> bool:
    return view.policy.year is not None and view.policy.covered


panels.tool("Illustrate", "illustration", _has_future)
panels.tool("Compare with a replacement", "replacement", _has_future)

urlpatterns = [
    path("policies/policy/<text:number>/illustrate/", Illustration.as_view(), name="illustration"),
    path("policies/policy/<text:number>/compare/", Replacement.as_view(), name="replacement"),
]
