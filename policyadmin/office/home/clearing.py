"""Pages that clear what no single transaction does: unmatched money, and a matter."""

from typing import Any

from django.urls import path

from policyadmin.access.abilities import Ability, can
from policyadmin.approvals import acting
from policyadmin.contracts.events import Fact
from policyadmin.office.closing import ItemPage
from policyadmin.office.desk import kinds
from policyadmin.office.links import policy_url, url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Paged, Right, Table
from policyadmin.policies import admission, queues, streams, upkeep
from policyadmin.policies.models import QueueItem


class Unmatched(Page):
    ability = Ability.VIEW
    template_name = "office/home/unmatched.html"

    def context(self) -> dict[str, Any]:
        number, waiting = self.kwargs["number"], tuple[Fact, ...]()
        if queues.unmatched().filter(number=number).exists():
            waiting = streams.histories([number])[number].replay().waiting
        page = Paged(self.request, [fact for fact in waiting if fact.cash > 0])
        rows = [[fact.reference, fact.on, fact.cash, self._steps(fact)] for fact in page.rows]
        headings = ["Reference", "Received", Right("Amount"), Right("Next step")]
        return {
            "title": f"Unmatched money for {number}",
            "crumbs": [Link("Today", url("index"))],
            "table": Table(headings, rows, "No money waits under this number."),
            "page": page,
            "proposals": acting.pending().filter(number=number),
        }

    def _steps(self, fact: Fact) -> list[Link]:
        slugs = ("move", "return") if can(self.user, Ability.TRANSACT) else ()
        return [kinds.fact_action(slug, fact.reference) for slug in slugs]


class Matter(ItemPage):
    model = QueueItem
    intro = "Closing it takes it off the queue, and changes nothing on the policy."

    def context(self) -> dict[str, Any]:
        item: QueueItem = self.item
        cause = admission.on_record([item.reference]).get(item.reference)
        entry = f"{policy_url(item.number)}?entry={item.sequence}#entry-{item.sequence}"
        steps = kinds.offered_on_fact(cause.fact) if cause and not item.closed_at else []
        return {
            "title": "A refused transaction" if item.refused else "A matter for a clerk",
            "details": self.details(
                ("Transaction", cause and f"{item.reference}: {cause.fact.sentence()}")
            ),
            "steps": [Link("See it in the ledger", entry, button=True), *steps],
        }

    def close(self, note: str) -> None:
        upkeep.close_item(self.item.pk, note, self.by)


urlpatterns = [
    path("unmatched/<text:number>/", Unmatched.as_view(), name="unmatched"),
    path("queue/items/<int:item>/", Matter.as_view(), name="queue_item"),
]
