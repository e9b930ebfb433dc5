"""The cycle's runs."""

from typing import Literal

from django.urls import path
from django.utils import timezone
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import OPTIONAL, Day, Input, TextOrNull
from policyadmin.api.operations import Resource, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.cycle import models, runs


class NewRun(Input):
    through = Day(**OPTIONAL, help_text="By default, today.")


class Run(serializers.Serializer):
    id = serializers.IntegerField()
    through = Day()
    state = serializers.SerializerMethodField()
    failure = TextOrNull(help_text="The latest, unless work has since succeeded.")
    continued_in = serializers.IntegerField(
        source="continued_by_id", allow_null=True, help_text="A later run that took this one over."
    )
    started_by = serializers.CharField()
    started_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    due = serializers.IntegerField(help_text="The policies with work to do at the start.")
    policies = serializers.IntegerField(help_text="Those done so far.")
    issued = serializers.IntegerField()
    anniversaries = serializers.IntegerField()
    status_changes = serializers.IntegerField()
    refused = serializers.IntegerField()
    redone = serializers.IntegerField()
    held = serializers.IntegerField(help_text="In the whole book, at the end.")

    def get_state(self, run: models.CycleRun) -> Literal["running", "finished", "failed"]:
        if run.finished_at:
            return "finished"
        return "failed" if run.failed else "running"


class Runs(Resource):
    @operation("list_runs", Ability.VIEW, query=PageQuery, answer=page_of(Run))
    def get(self) -> Page:
        """Runs, newest first."""
        return self.pager.rows(models.CycleRun.objects.all(), newest_first=True)

    @operation("start_run", Ability.RUN_CYCLE, body=NewRun, answer=Run, statuses={202: "Started."})
    def post(self) -> models.CycleRun:
        """Move the business date, and have the workers run the book through it.

        Starting another while one is under way is harmless: it takes over what is left.
        """
        return runs.start(self.body["through"] or timezone.localdate(), self.by)


class OneRun(Resource):
    @operation("get_run", Ability.VIEW, answer=Run)
    def get(self, id: int) -> models.CycleRun:
        """A run, and how far it has got."""
        return runs.find(id)


urlpatterns = [path("runs/", Runs.as_view()), path("runs/<int:id>/", OneRun.as_view())]
