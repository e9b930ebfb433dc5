"""Notices and their PDFs. Fetching one does not count as sending it."""

from django.db.models import Q
from django.http import HttpResponse
from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day, TextOrNull
from policyadmin.api.operations import Media, Resource, attachment, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.notices import archive, models
from policyadmin.policies import viewing

PDF = Media(("application/pdf",))
_STATES = {
    "unsent": models.UNSENT & Q(problem=""),
    "unprintable": models.UNSENT & ~Q(problem=""),
    "sent": Q(sent_at__isnull=False),
    "withdrawn": Q(withdrawn_at__isnull=False),
}


class NoticeFilter(PageQuery):
    kind = serializers.ChoiceField(models.Kind.values, required=False)
    state = serializers.ChoiceField(list(_STATES), required=False)


class Notice(serializers.Serializer):
    id = serializers.IntegerField()
    policy_number = serializers.CharField(source="number")
    kind = serializers.ChoiceField(models.Kind.values)
    title = serializers.CharField()
    date = Day(source="on", help_text="The day of what it tells.")
    addressee = serializers.CharField()
    state = serializers.ChoiceField(list(_STATES), source="status")
    problem = TextOrNull(help_text="Why it is unprintable.")
    replaces = serializers.IntegerField(
        source="replaces_id", allow_null=True, help_text="The notice that it corrects."
    )
    made_at = serializers.DateTimeField()
    sent_at = serializers.DateTimeField(allow_null=True)


class Notices(Resource):
    @operation("list_notices", Ability.VIEW, query=NoticeFilter, answer=page_of(Notice))
    def get(self) -> Page:
        """The whole book's notices, newest first."""
        return self.page()

    def page(self, **wanted: str) -> Page:
        if "kind" in self.query:
            wanted["kind"] = self.query["kind"]
        rows = models.Notice.objects.filter(_STATES.get(self.query.get("state", ""), Q()), **wanted)
        return self.pager.rows(rows.defer("content"), newest_first=True)


class PolicyNotices(Notices):
    @operation("list_policy_notices", Ability.VIEW, query=NoticeFilter, answer=page_of(Notice))
    def get(self, number: str) -> Page:
        """A policy's notices, newest first."""
        return self.page(number=viewing.view(number).number)


class OneNotice(Resource):
    @operation("get_notice", Ability.VIEW, answer=Notice)
    def get(self, id: int) -> models.Notice:
        """A notice, and whether it has been sent."""
        return archive.find(id)


class NoticePdf(Resource):
    @operation("get_notice_pdf", Ability.VIEW, answer=PDF)
    def get(self, id: int) -> HttpResponse:
        """A notice as it was printed: the same bytes every time."""
        return _pdf(archive.find(id).file_name, archive.pdf_of(id))


class Statement(Resource):
    @operation("get_statement_pdf", Ability.VIEW, answer=PDF)
    def get(self, number: str, duration: int) -> HttpResponse:
        """The statement for any policy year, from the ledger as it now stands."""
        return _pdf(f"statement_{duration}.pdf", archive.statement_pdf(number, duration))


def _pdf(name: str, content: bytes) -> HttpResponse:
    return HttpResponse(content, "application/pdf", headers=attachment(name))


urlpatterns = [
    path("notices/", Notices.as_view()),
    path("notices/<int:id>/", OneNotice.as_view()),
    path("notices/<int:id>/pdf/", NoticePdf.as_view()),
    path("policies/<path:number>/notices/", PolicyNotices.as_view()),
    path("policies/<path:number>/statements/<int:duration>/pdf/", Statement.as_view()),
]
