"""The company's reports, streamed whole."""

from typing import get_args

from django.http import HttpResponseBase, StreamingHttpResponse
from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day, Moment, Query, Whole
from policyadmin.api.operations import Media, Resource, attachment, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.reports import registry
from policyadmin.reports.report import Dating
from policyadmin.reports.writers import FORMATS

_ROWS = {
    "type": "array",
    "items": {"type": "object", "description": "A row, by the names of the report's columns."},
}
_FILES = ("csv", "xlsx")
_MEDIA = Media(tuple(FORMATS[name].media_type for name in _FILES), json=_ROWS)


class ReportQuery(Query):
    """Each report takes only its own `parameters`."""

    format = serializers.ChoiceField(["json", *_FILES], default="json")
    start = Day(required=False, help_text="The first day of a period.")
    end = Day(required=False, help_text="Its last day.")
    as_of = Day(required=False)
    known_at = Moment(required=False)
    by = serializers.ChoiceField(get_args(Dating), required=False, help_text="Dates a posting.")
    run = Whole(1, 2**31, required=False)
    policy = serializers.CharField(required=False, help_text="The number of the one to report on.")


class Column(serializers.Serializer):
    name = serializers.CharField()
    kind = serializers.ChoiceField(["text", "date", "count", "money"])


class Report(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField()
    parameters = serializers.ListField(child=serializers.CharField())
    columns = Column(many=True)


class Reports(Resource):
    @operation("list_reports", Ability.VIEW, query=PageQuery, answer=page_of(Report))
    def get(self) -> Page:
        """The reports, with their parameters and columns."""
        return self.pager.items(registry.REPORTS.values(), lambda report: report.name)


class OneReport(Resource):
    @operation("get_report", Ability.VIEW, query=ReportQuery, answer=_MEDIA)
    def get(self, name: str) -> HttpResponseBase:
        """A report, as JSON, CSV or a workbook.

        It is what `policyadmin report` writes, rows of totals included.
        """
        wanted = self.query.pop("format")
        form, result = FORMATS[wanted], registry.find(name).run(**self.query)
        headers = attachment(name + form.suffix) if wanted in _FILES else {}
        return StreamingHttpResponse(form.write(result), form.media_type, headers=headers)


urlpatterns = [
    path("reports/", Reports.as_view()),
    path("reports/<str:name>/", OneReport.as_view()),
]
