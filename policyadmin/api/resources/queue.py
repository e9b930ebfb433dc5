"""The clerks' queue. What waits for approval is under `proposals`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day, Money
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources.proposals import Note
from policyadmin.policies import models, queues, upkeep


class Section(NamedTuple):
    rows: QuerySet[Any]
    item: Callable[[Any], Values]


def _raised(item: models.QueueItem) -> Values:
    reference = item.reference or None
    return {"id": item.pk, "sentence": item.matter, "date": item.on, "reference": reference}


def _held(state: models.PolicyState) -> Values:
    return {"sentence": state.hold}


def _unmatched(state: models.PolicyState) -> Values:
    return {"sentence": "Money waits under the number of no policy.", "amount": state.unapplied}


def _claim(state: models.PolicyState) -> Values:
    return {"sentence": f"A death claim has been {state.claim}.", "amount": state.death_benefit}


def _payable(state: models.PolicyState) -> Values:
    return {"sentence": "A disbursement is waiting to be paid.", "amount": state.payable}


def _lapsing(state: models.PolicyState) -> Values:
    return {"sentence": "Coverage will end unless money comes.", "date": state.cover_ends}


SECTIONS = {
    "holds": Section(queues.held().defer("snapshot"), _held),
    "unmatched": Section(queues.unmatched().defer("snapshot"), _unmatched),
    "refused": Section(queues.open_items().filter(refused=True), _raised),
    "attention": Section(queues.open_items().filter(refused=False), _raised),
    "claims": Section(queues.claims().defer("snapshot"), _claim),
    "payable": Section(queues.payable().defer("snapshot"), _payable),
    "lapsing": Section(queues.lapsing().defer("snapshot"), _lapsing),
}


class WhichSection(PageQuery):
    section = serializers.ChoiceField(list(SECTIONS))


class QueueItem(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Only what a note closes has one.")
    policy_number = serializers.CharField()
    sentence = serializers.CharField()
    date = Day(
        allow_null=True, help_text="When it arose; under `lapsing`, the last day of coverage."
    )
    amount = Money(allow_null=True)
    reference = serializers.CharField(allow_null=True)


class ClosedQueueItem(serializers.Serializer):
    id = serializers.IntegerField()
    closed_by = serializers.CharField()
    closed_at = serializers.DateTimeField()
    note = serializers.CharField()


class Queue(Resource):
    @operation("list_queue", Ability.VIEW, query=WhichSection, answer=page_of(QueueItem))
    def get(self) -> Page:
        """One section of the queue.

        A note closes what is under `refused` and `attention`. The rest goes when its cause does.
        """
        rows, item = SECTIONS[self.query["section"]]
        page = self.pager.rows(rows)
        return page._replace(results=[item(r) | {"policy_number": r.number} for r in page.results])


class Close(Resource):
    @operation("close_queue_item", Ability.TRANSACT, body=Note, answer=ClosedQueueItem)
    def post(self, id: int) -> models.QueueItem:
        """Take an item off the queue, saying what was done. The policy does not change."""
        upkeep.close_item(id, self.body["note"], self.by)
        return models.QueueItem.objects.get(pk=id)


urlpatterns = [path("queue/", Queue.as_view()), path("queue/<int:id>/close/", Close.as_view())]
