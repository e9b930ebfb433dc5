"""Reports: choosing one, seeing its first rows, and downloading it whole."""

from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.http import HttpRequest, StreamingHttpResponse
from django.urls import path
from django.utils.http import content_disposition_header

from policyadmin.access.abilities import Ability
from policyadmin.office import navigation
from policyadmin.office.forms import DateField, WhenForm
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Code, Link, Strong
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies.models import PolicyListing
from policyadmin.refusal import Refusal
from policyadmin.reports import registry
from policyadmin.reports.report import Report, Result, Row, Total
from policyadmin.reports.writers import FORMATS

PREVIEW_ROWS = 100
# Text as long as this is a sentence, and may take several lines.
_WRAPPED = 40
_DOWNLOADS = {"csv": "Download CSV", "xlsx": "Download xlsx"}

# Where a report's policy numbers lead, if not to the policy's page.
_ABOUT_A_POLICY = {"rule-changes": "rule_changes"}


class Reports(Page):
    ability = Ability.VIEW
    title = "Reports"
    template_name = "office/reports/list.html"

    def context(self) -> dict[str, Any]:
        rows = [
            [Link(report.title, url("report", report.name)), report.description]
            for report in registry.REPORTS.values()
        ]
        return {"table": Table(["Report", "What it shows"], rows)}


class ParametersForm(WhenForm):
    start = DateField(label="From", required=False)
    end = DateField(label="To", required=False)
    by = forms.TypedChoiceField(
        label="Dated by",
        choices=[("effective", "Effective date"), ("booked", "Day booked")],
        empty_value=None,
        required=False,
    )
    run = forms.IntegerField(label="Run number", min_value=1, max_value=2**31, required=False)
    policy = forms.CharField(label="Policy number", empty_value=None, required=False)

    def __init__(self, report: Report, asked: Any) -> None:
        super().__init__(asked)
        self.fields = {name: self.fields[name] for name in report.parameters}


class ReportPage(Page):
    """A report can take long on a large book, so one with parameters waits to be asked."""

    ability = Ability.VIEW
    template_name = "office/reports/report.html"

    @cached_property
    def report(self) -> Report:
        return registry.find(self.kwargs["report"])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = ParametersForm(self.report, request.GET)
        result = self._run(form) if request.GET or not form.fields else None
        if result and (wanted := request.GET.get("format", "")) in _DOWNLOADS:
            return _download(result, wanted)
        preview = _preview(result) if result else {}
        return self.render_to_response(self.get_context_data(form=form, **preview))

    def context(self) -> dict[str, Any]:
        return {
            "title": self.report.title,
            "subtitle": self.report.description,
            "crumbs": [Link("Reports", url("reports"))],
            "downloads": _DOWNLOADS,
        }

    def _run(self, form: ParametersForm) -> Result | None:
        try:
            return self.report.run(**form.cleaned_data) if form.is_valid() else None
        except Refusal as refusal:
            form.add_error(None, str(refusal))
            return None


def _download(result: Result, wanted: str) -> StreamingHttpResponse:
    form, report = FORMATS[wanted], result.report
    name = f"{report.name}_{result.request.end}{form.suffix}"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return StreamingHttpResponse(form.write(result), form.media_type, headers=headers)


def _preview(result: Result) -> dict[str, Any]:
    columns, first = result.report.columns, list(islice(result.rows, PREVIEW_ROWS + 1))
    headings = [Right(column.title) if column.numeric else column.title for column in columns]
    rows = [_cells(row) for row in first[:PREVIEW_ROWS]]
    if columns[0].name == "policy_number":
        _link_policies(
            rows, _ABOUT_A_POLICY.get(result.report.name, "policies_policy_change"), first
        )
    return {
        "caption": result.caption,
        "table": Table(headings, rows, "There is nothing to report."),
        "cut_at": PREVIEW_ROWS if len(first) > PREVIEW_ROWS else None,
    }


def _link_policies(shown: list[list[object]], route: str, rows: list[Row]) -> None:
    numbers = [None if isinstance(row, Total) else str(row[0]) for row in rows]
    # Unmatched money is listed under a number that no policy has.
    known = set(PolicyListing.objects.filter(pk__in=numbers).values_list("pk", flat=True))
    for cells, number in zip(shown, numbers, strict=False):
        if number and number in known:
            cells[0] = Link(number, url(route, number))


def _cells(row: Row) -> list[object]:
    cells = (Code(cell) if isinstance(cell, str) and len(cell) < _WRAPPED else cell for cell in row)
    counted: list[object] = [f"{cell:,}" if isinstance(cell, int) else cell for cell in cells]
    return list(map(Strong, counted)) if isinstance(row, Total) else counted


navigation.add(navigation.Group.OPERATIONS, "Reports", "table_chart", "reports", order=30)

urlpatterns = [
    path("reports/", Reports.as_view(), name="reports"),
    path("reports/<slug:report>/", ReportPage.as_view(), name="report"),
]
