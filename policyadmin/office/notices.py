"""Notices that cannot go out by themselves: one that will not print, or has nowhere to go.

Warnings that keep a policy from lapsing are listed too, in case nobody runs the mail.
"""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from policyadmin.access.abilities import Ability, can
from policyadmin.notices import archive, filing
from policyadmin.notices.models import Notice
from policyadmin.notices.press import Unprintable
from policyadmin.office.forms import Form, LineField
from policyadmin.office.links import policy_link, url
from policyadmin.office.pages import FormPage
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Details
from policyadmin.office.queue import NEXT, Work, section


def _obstacle(notice: Notice) -> str:
    if notice.problem or notice.has_address:
        return notice.problem
    email = f" Email failed: {notice.email_failure}" if notice.email_failure else ""
    return f"{notice.addressee} has no postal address.{email}"


def _waiting(user: User, notices: QuerySet[Notice]) -> Work:
    def row(notice: Notice) -> list[object]:
        step = Link("Send the notice", url("stuck_notice", notice.pk), button=True)
        able = can(user, Ability.TRANSACT)
        return [policy_link(notice.number), notice.title, _obstacle(notice), step if able else None]

    return Work(["Policy", "Notice", "Why", NEXT], notices.order_by("pk"), row)


@section("unprintable", "Unprintable notices", order=90)
def unprintable(user: User) -> Work:
    return _waiting(user, archive.unprintable())


@section("undeliverable", "Undeliverable notices", order=92)
def undeliverable(user: User) -> Work:
    return _waiting(user, filing.without_address())


@section("unsent-warnings", "Warnings that a lapse waits for", order=94)
def unsent_warnings(user: User) -> Work:
    def row(notice: Notice) -> list[object]:
        step = Link("Send the notice", url("stuck_notice", notice.pk), button=True)
        why = _obstacle(notice) or "It has not been printed or emailed yet."
        able = can(user, Ability.TRANSACT)
        return [
            policy_link(notice.number),
            notice.addressee,
            notice.on,
            why,
            step if able else None,
        ]

    return Work(["Policy", "To", "Owed since", "Why", NEXT], archive.delaying_lapse(), row)


class ByHandForm(Form):
    note = LineField(label="How it was delivered")


class StuckNotice(FormPage):
    ability = Ability.TRANSACT
    template_name = "office/notices/stuck.html"
    form_class = ByHandForm
    button = "Record it as sent"
    intro = "If you have handed it over, or written it out yourself, say so here."

    @cached_property
    def notice(self) -> Notice:
        return archive.find(self.kwargs["notice"])

    def cancel(self) -> Link:
        return Link("Today", url("index"))

    def context(self) -> dict[str, Any]:
        notice = self.notice
        details: list[tuple[str, object]] = [
            ("Policy", policy_link(notice.number)),
            ("To", notice.addressee),
            ("Dated", notice.dated),
            ("Sent", notice.sent_at and [notice.sent_at, f"by {notice.sent_by}: {notice.sent_to}"]),
            ("Withdrawn", notice.withdrawn_at),
        ]
        return {
            "title": notice.title,
            "notice": notice,
            "waits": not (notice.sent_at or notice.withdrawn_at),
            "obstacle": _obstacle(notice),
            "details": Details(details),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "retry" not in request.POST:
            return super().post(request, *args, **kwargs)
        archive.retry([self.notice.pk])
        try:
            archive.pdf_of(self.notice.pk)
        except Unprintable:
            messages.warning(request, "It still cannot be printed.")
        else:
            messages.success(request, "It prints now.")
        return redirect(request.path)

    def perform(self, form: ByHandForm) -> str:
        archive.record_sent_by_hand(self.notice.pk, form.cleaned_data["note"], self.by)
        messages.success(self.request, "The notice is recorded as sent.")
        return url("index")


urlpatterns = [path("notices/<int:notice>/", StuckNotice.as_view(), name="stuck_notice")]
