"""Finding policies by number, name or the reference of a fact."""

from django.db.models import Q, QuerySet

from policyadmin.policies.admission import Submission, on_record
from policyadmin.policies.columns import folded
from policyadmin.policies.models import PolicyListing

_MOST_WORDS = 8


def spellings(text: str) -> list[str]:
    """Numbers and references are indexed as they are written, so the likely cases are tried."""
    return list(dict.fromkeys((text, text.upper(), text.lower()))) if text.isprintable() else []


def referenced(text: str) -> list[Submission]:
    """The fact with this reference, even where its number is that of no policy."""
    return list(on_record(spellings(text)).values())


def matching(policies: QuerySet[PolicyListing], text: str) -> QuerySet[PolicyListing]:
    """Those with every word somewhere in their number and names, or with this reference."""
    words = folded(text).replace(",", " ").split()[:_MOST_WORDS]
    if not words or not all(word.isprintable() for word in words):
        return policies.none()
    wanted = Q(*(("search_text__contains", word) for word in words))
    return policies.filter(wanted | Q(state_id__in=[number for number, _ in referenced(text)]))
