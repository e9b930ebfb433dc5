"""Starting the cycle, watching a run, and the runs of the past."""

from functools import cached_property
from typing import Any

from django.urls import path
from django.utils import timezone

from policyadmin.access.abilities import Ability, can, require
from policyadmin.cycle import health, runs
from policyadmin.cycle.models import CycleRun
from policyadmin.office import navigation
from policyadmin.office.forms import DateField, Form
from policyadmin.office.links import url
from policyadmin.office.pages import FormPage, ProgressPage
from policyadmin.office.parts.cells import Badge, Link
from policyadmin.office.parts.tables import Details, Paged, Right, Table
from policyadmin.reference.business_date import business_date

_COUNTS = {
    "policies": "Policies",
    "issued": "Issued",
    "anniversaries": "Anniversaries",
    "status_changes": "Changes of status",
    "redone": "Redone",
    "refused": "Refused",
}


def _state(run: CycleRun) -> Badge:
    if run.continued_by_id:
        return Badge("Taken over")
    if run.finished_at:
        return Badge("Finished", "good")
    return Badge("Failed", "bad") if run.failed else Badge("Running", "info")


def _counts(run: CycleRun) -> dict[str, str]:
    return {label: f"{getattr(run, name):,}" for name, label in _COUNTS.items()}


def _held(run: CycleRun) -> str | None:
    """Holds are counted over the whole book, once the run is done."""
    return f"{run.held:,}" if run.finished_at and not run.continued_by_id else None


class RunForm(Form):
    through = DateField(label="Run through", initial=timezone.localdate)


class Cycle(FormPage):
    ability = Ability.VIEW
    title = "The cycle"
    template_name = "office/cycle/cycle.html"
    form_class = RunForm

    def context(self) -> dict[str, Any]:
        page = Paged(self.request, CycleRun.objects.all(), 20)
        rows = [
            [
                Link(f"Run {run.pk}", url("run", run.pk)),
                run.through,
                _state(run),
                run.started_at,
                *_counts(run).values(),
                _held(run),
            ]
            for run in page.rows
        ]
        counts = map(Right, [*_COUNTS.values(), "On hold"])
        headings = ["Run", "Through", "State", "Started", *counts]
        return {
            "health": health.check(timezone.now()),
            "business_date": business_date(),
            "may_run": can(self.user, Ability.RUN_CYCLE),
            "table": Table(headings, rows, "There have been none."),
            "page": page,
        }

    def perform(self, form: RunForm) -> str:
        require(self.user, Ability.RUN_CYCLE)
        return url("run", runs.start(form.cleaned_data["through"], self.by).pk)


class RunPage(ProgressPage):
    ability = Ability.VIEW
    template_name = "office/cycle/run.html"

    @cached_property
    def run(self) -> CycleRun:
        return runs.find(self.kwargs["run"])

    def under_way(self) -> bool:
        return not (self.run.finished_at or self.run.failed or self.run.continued_by_id)

    def context(self) -> dict[str, Any]:
        run, later = self.run, self.run.continued_by_id
        details = [
            ("Through", run.through),
            ("Started", [run.started_at, f"by {run.started_by}"]),
            ("Finished", run.finished_at and [run.finished_at, f"({run.figures()['seconds']} s)"]),
            ("Taken over by", later and Link(f"Run {later}", url("run", later))),
            ("Left on hold", _held(run)),
            ("Events recorded", f"{run.events:,}"),
        ]
        return {
            "title": f"Run {run.pk}",
            "crumbs": [Link(Cycle.title, url("cycle"))],
            "run": run,
            "state": _state(run),
            "health": health.check(timezone.now()) if self.under_way() else None,
            "figures": [{"label": label, "value": n} for label, n in _counts(run).items()],
            "details": Details(details),
        }


navigation.add(navigation.Group.OPERATIONS, Cycle.title, "autorenew", "cycle", order=10)

urlpatterns = [
    path("cycle/", Cycle.as_view(), name="cycle"),
    path("cycle/<int:run>/", RunPage.as_view(), name="run"),
]
