"""A policy's notices, and its statement for any past year."""

from io import BytesIO
from typing import Any

from django.http import FileResponse, HttpRequest
from django.urls import path
from django.utils.text import get_valid_filename

from policyadmin.access.abilities import Ability
from policyadmin.contracts.extensions import lapses
from policyadmin.notices import archive
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Badge, Link, Tone
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.policies.viewing import PolicyView
from policyadmin.refusal import NotFound

_TONES: dict[str, Tone] = {"sent": "good", "unsent": "info", "unprintable": "bad"}


@panel("notices", "Notices", "office/policy/notices.html", order=60)
def notices(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    page = Paged(request, archive.notices_of(view.number), 10, name="notices", anchor="notices")
    rows = [
        [
            notice.dated,
            notice.title,
            notice.on,
            notice.addressee,
            Badge(notice.status.capitalize(), _TONES.get(notice.status, "plain")),
            notice.problem or Link("Download", url("notice_pdf", notice.pk)),
        ]
        for notice in page.rows
    ]
    headings = ["Dated", "Notice", "About", "To", "State", Right("PDF")]
    table = Table(headings, rows, "None has been made.")
    has_lapsed = any(lapses(view.history.entries(), None, view.rules))
    audit = Link("Its lapses and their warnings", url("report", "lapses", policy=view.number))
    years = view.years[:0:-1]
    return {"table": table, "page": page, "years": years, "lapses": audit if has_lapsed else None}


def _download(pdf: bytes, name: str) -> FileResponse:
    return FileResponse(BytesIO(pdf), as_attachment=True, filename=get_valid_filename(name))


class NoticePdf(Page):
    ability = Ability.VIEW

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        notice = archive.find(kwargs["notice"])
        return _download(archive.pdf_of(notice.pk), notice.file_name)


class StatementPdf(Page):
    ability = Ability.VIEW

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        number, year = kwargs["number"], request.GET.get("year", "1")
        if not (year.isdecimal() and len(year) <= 3):
            raise NotFound("There is no such policy year.")
        pdf = archive.statement_pdf(number, int(year))
        return _download(pdf, f"{number}_statement_year_{int(year)}.pdf")


urlpatterns = [
    path("notices/<int:notice>/pdf/", NoticePdf.as_view(), name="notice_pdf"),
    path("policies/policy/<text:number>/statement/", StatementPdf.as_view(), name="statement_pdf"),
]
