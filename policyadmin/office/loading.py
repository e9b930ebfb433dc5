"""Files: uploading one, reading its preview, loading it, and the record of past loads."""

from decimal import Decimal
from functools import cached_property
from typing import Any

import msgspec
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import filesizeformat
from django.urls import path

from policyadmin.access.abilities import Ability, require
from policyadmin.intake import uploads
from policyadmin.intake.loading import Kind, Options, Summary
from policyadmin.intake.loading.options import FIGURES
from policyadmin.intake.models import Load, Upload
from policyadmin.intake.reading import Finding
from policyadmin.intake.reading.limits import MEGABYTE, UPLOAD_BYTES
from policyadmin.office import navigation
from policyadmin.office.forms import FileField, Form, LineField
from policyadmin.office.links import url
from policyadmin.office.pages import FormPage, Page, ProgressPage
from policyadmin.office.parts.cells import Badge, Link
from policyadmin.office.parts.tables import Details, Paged, Right, Table
from policyadmin.office.reference.effect import cost_tables
from policyadmin.policies.revising import follow_up
from policyadmin.refusal import NotFound, Refusal

State = Upload.State

_STATES: dict[str, Badge] = {
    State.PREVIEWING: Badge("Being checked", "info"),
    State.READY: Badge("Ready to load", "warn"),
    State.LOADING: Badge("Loading", "info"),
    State.LOADED: Badge("Loaded", "good"),
    State.REFUSED: Badge("Refused", "bad"),
    State.ABANDONED: Badge("Abandoned"),
}


def _files() -> Link:
    return Link(Files.title, url("uploads"))


class Files(Page):
    ability = Ability.VIEW
    title = "Files"
    template_name = "office/loading/files.html"

    def context(self) -> dict[str, Any]:
        sent = uploads.visible_to(self.user).exclude(state=State.LOADED).defer("summary", "faults")
        unloaded = Paged(self.request, sent, 10, name="uploads")
        loads = Paged(self.request, Load.objects.defer("warnings").order_by("-pk"), anchor="loads")
        headings = ["File", "Kind", "By", "When"]
        return {
            "may_upload": bool(uploads.kinds_for(self.user)),
            "unloaded": unloaded,
            "uploads": Table([*headings, "State"], [_upload_row(u) for u in unloaded.rows]),
            "page": loads,
            "loads": Table(
                [*headings, Right("Rows"), Right("New"), Right("Warnings")],
                [_load_row(load) for load in loads.rows],
                "No file has been loaded.",
            ),
        }


def _upload_row(upload: Upload) -> list[object]:
    name, kind = Link(upload.name, url("upload", upload.pk)), upload.kind.capitalize()
    return [name, kind, upload.uploaded_by.username, upload.uploaded_at, _STATES[upload.state]]


def _load_row(load: Load) -> list[object]:
    name = Link(load.name or f"Load {load.pk}", url("load", load.pk))
    counts = (f"{count:,}" for count in (load.rows, load.new, load.warning_count))
    return [name, load.kind.capitalize(), load.loaded_by, load.loaded_at, *counts]


def _either(label: str, yes: str, no: str) -> forms.NullBooleanField:
    choices = [("", "As the file shows"), ("false", no), ("true", yes)]
    return forms.NullBooleanField(label=label, required=False, widget=forms.Select(choices=choices))


class UploadForm(Form):
    legends = {"Where the file leaves a doubt": "day_first", "For CPI and prices": "series"}

    kind = forms.ChoiceField()
    file = FileField(
        UPLOAD_BYTES,
        help_text=f"CSV, text or xlsx; TOML for a product. Up to {UPLOAD_BYTES // MEGABYTE} MB.",
    )
    day_first = _either("Dates", "Day first: 15/6/2015", "Month first: 6/15/2015")
    decimal_comma = _either("Decimal mark", "Comma: 1.250,50", "Point: 1,250.50")
    sheet = LineField(required=False, help_text="For a workbook with several.")
    encoding = LineField(required=False, help_text="Such as cp1250.")
    series = LineField(required=False, help_text="For a CPI file that does not name its own.")
    fund = LineField(required=False, help_text="For a Yahoo or Stooq download.")
    new_only = forms.BooleanField(
        label="Take only the CPI months that are not yet on record", required=False
    )
    confirm = forms.BooleanField(
        label="Take figures that lie far from their neighbors", required=False
    )

    def __init__(self, kinds: list[Kind], **given: Any) -> None:
        super().__init__(**given)
        named = [(kind, "CPI" if kind is Kind.INDEX else kind.capitalize()) for kind in kinds]
        self.fields["kind"] = forms.ChoiceField(label="What it holds", choices=[("", ""), *named])
        if FIGURES.isdisjoint(kinds):
            for name in ("series", "fund", "new_only", "confirm"):
                del self.fields[name]

    def options(self) -> Options:
        given = {n: self.cleaned_data.get(n) for n in Options.__struct_fields__}
        given |= {name: (given[name] or "").upper() for name in ("series", "fund")}
        return msgspec.convert({n: v for n, v in given.items() if v not in (None, "")}, Options)


class NewUpload(FormPage):
    """Which kinds a role may load is for `uploads` to say."""

    ability = Ability.VIEW
    title = "Upload a file"
    template_name = "office/loading/new.html"
    form_class = UploadForm
    button = "Check the file"
    intro = "The whole file is checked first. Nothing is written until you have seen the preview."

    def cancel(self) -> Link:
        return _files()

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"kinds": uploads.kinds_for(self.user)}

    def context(self) -> dict[str, Any]:
        return {"may_upload": bool(uploads.kinds_for(self.user))}

    def perform(self, form: UploadForm) -> str:
        kind, file = Kind(form.cleaned_data["kind"]), form.cleaned_data["file"]
        return url("upload", uploads.submit(self.user, kind, file.name, file, form.options()).pk)


class UploadPage(ProgressPage):
    """Anyone may see that a file was sent. Its findings are for those who may load its kind."""

    ability = Ability.VIEW
    template_name = "office/loading/upload.html"

    @cached_property
    def upload(self) -> Upload:
        found = Upload.objects.select_related("uploaded_by").filter(pk=self.kwargs["upload"])
        if (upload := found.first()) is None:
            raise NotFound("There is no such upload.")
        return upload

    def under_way(self) -> bool:
        return self.upload.state in Upload.AT_WORK

    def context(self) -> dict[str, Any]:
        upload = self.upload
        permitted = upload.kind in uploads.kinds_for(self.user)
        summary = uploads.summary_of(upload) if permitted else None
        faults = uploads.faults_of(upload) if permitted else []
        details: list[tuple[str, object]] = [
            ("Kind", upload.kind.capitalize()),
            ("Size", filesizeformat(upload.size)),
            ("Uploaded", [upload.uploaded_at, f"by {upload.uploaded_by}"]),
            *((f"Option {name}", value) for name, value in upload.options.items()),
        ]
        return {
            "title": upload.name,
            "crumbs": [_files()],
            "upload": upload,
            "state": _STATES[upload.state],
            "permitted": permitted,
            "is_own": upload.uploaded_by_id == self.user.pk,
            "is_figures": upload.kind in {*FIGURES, Kind.DIVIDENDS},
            "faults": _findings(self.request, faults, upload.fault_count),
            **_outcome(self.request, summary, details),
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "commit" in request.POST:
            uploads.commit(self.user, self.upload.pk)
        elif "abandon" in request.POST:
            uploads.abandon(self.user, self.upload.pk)
        elif "follow_up" in request.POST:
            require(self.user, Ability.KEEP_REFERENCE)
            followed = follow_up(self.by).sentence()
            messages.success(request, followed or "No policy was waiting for it.")
        else:
            raise Refusal("Choose whether to load the file or abandon it.")
        return redirect(url("upload", self.upload.pk))


class LoadPage(Page):
    ability = Ability.VIEW
    template_name = "office/loading/load.html"

    def context(self) -> dict[str, Any]:
        if (load := Load.objects.filter(pk=self.kwargs["load"]).first()) is None:
            raise NotFound("There is no such load.")
        details: list[tuple[str, object]] = [
            ("Kind", load.kind.capitalize()),
            ("Loaded", [load.loaded_at, f"by {load.loaded_by}"]),
        ]
        summary = msgspec.convert(load, Summary, from_attributes=True)
        title = load.name or f"Load {load.pk}"
        return {"title": title, "crumbs": [_files()], **_outcome(self.request, summary, details)}


def _outcome(
    request: HttpRequest, summary: Summary | None, details: list[tuple[str, object]]
) -> dict[str, Any]:
    """The context of `office/loading/outcome.html`."""
    if summary is None:
        return {"details": Details(details)}
    figures: dict[str, int | Decimal] = {
        "Rows": summary.rows,
        "New": summary.new,
        "Already on record": summary.repeated,
        **{f"Total of {label}": amount for label, amount in summary.totals.items()},
    }
    return {
        "figures": [{"label": label, "value": f"{value:,}"} for label, value in figures.items()],
        "details": Details([*details, ("SHA-256", summary.sha256)]),
        "dividend_costs": cost_tables(summary.dividend_costs),
        "impact_lines": (summary.impact or "").splitlines(),
        "general_warnings": summary.general_warnings,
        "warnings": _findings(request, summary.warnings, summary.warning_count),
    }


def _findings(request: HttpRequest, found: list[Finding], count: int) -> dict[str, Any] | None:
    if not found:
        return None
    page = Paged(request, found)
    rows = [[each.line, each.column, each.value, each.message] for each in page.rows]
    table = Table(["Line", "Column", "Value", "Problem"], rows)
    return {"count": count, "unlisted": count - len(found), "table": table, "page": page}


navigation.add(navigation.Group.OPERATIONS, Files.title, "upload_file", "uploads", order=20)

urlpatterns = [
    path("files/", Files.as_view(), name="uploads"),
    path("files/new/", NewUpload.as_view(), name="new_upload"),
    path("files/uploads/<int:upload>/", UploadPage.as_view(), name="upload"),
    path("files/loads/<int:load>/", LoadPage.as_view(), name="load"),
]
