"""The home page, and each section of its queue in full."""

from dataclasses import dataclass
from typing import Any

from django.urls import path
from django.utils import timezone

from policyadmin.access.abilities import Ability
from policyadmin.cycle import health
from policyadmin.office import navigation, queue
from policyadmin.office.home import clearing, sections  # noqa: F401
from policyadmin.office.home.freshness import freshness
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Paged, Table
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound

_FIRST_FEW = 5


@dataclass(frozen=True)
class Glance:
    section: queue.Section
    count: str
    table: Table | None
    more: bool


class Home(Page):
    ability = Ability.VIEW
    title = "Today"
    template_name = "office/home/home.html"

    def context(self) -> dict[str, Any]:
        now = timezone.now()
        return {
            "business_date": business_date(),
            "today": timezone.localdate(now),
            "health": health.check(now),
            "feeds": list(freshness(feeds.current().market, timezone.localdate(now))),
            "queue": [self._glance(section) for section in queue.sections()],
        }

    def _glance(self, section: queue.Section) -> Glance:
        work = section.work(self.user)
        first = list(work.items[: _FIRST_FEW + 1])
        count = work.count() if first else 0
        text = f"{queue.MOST_COUNTED:,}+" if count > queue.MOST_COUNTED else f"{count:,}"
        table = work.table(first[:_FIRST_FEW]) if first else None
        return Glance(section, text, table, len(first) > _FIRST_FEW)


class QueuePage(Page):
    ability = Ability.VIEW
    template_name = "office/home/section.html"

    def context(self) -> dict[str, Any]:
        section = next((s for s in queue.sections() if s.name == self.kwargs["name"]), None)
        if section is None:
            raise NotFound("The queue has no such section.")
        work = section.work(self.user)
        page = Paged(self.request, work.items)
        crumbs = [Link("Today", url("index"))]
        return {
            "title": section.title,
            "crumbs": crumbs,
            "table": work.table(page.rows),
            "page": page,
        }


navigation.add(navigation.Group.DESK, "Today", "home", "index", order=0)

urlpatterns = [
    path("", Home.as_view(), name="index"),
    path("queue/<slug:name>/", QueuePage.as_view(), name="queue"),
    *clearing.urlpatterns,
]
