"""New months of the CPI, from the Bureau of Labor Statistics."""

import re
from datetime import date

from django.conf import settings
from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.intake.bls_api import BlsClient
from policyadmin.intake.loading import Kind, Options, Summary, load
from policyadmin.intake.loading.figures import series_in_use
from policyadmin.reference import feeds
from policyadmin.refusal import Refusal

_FIRST_YEAR = 1913
# A product may name an index from elsewhere, for which the Bureau would refuse the whole request.
_CPI_SERIES = re.compile("(CU|CW|SU)[SU]R[0-9A-Z]{4}[SA][0-9A-Z]+")


def fetch(by: str, *, confirm: bool = False, dry_run: bool = False) -> Summary:
    """Record the months that are new. One that differs from its record is only warned of."""
    data, today = feeds.current(), timezone.localdate()
    series = sorted(name for name in series_in_use(data) if _is_published(name, data, today))
    if not series:
        raise Refusal("No product names a series of the CPI, so there is nothing to fetch.")
    first_year = min(_first_year(name, data) for name in series)
    reply = BlsClient(settings.BLS_URL, settings.BLS_KEY).fetch(series, first_year, today.year)
    options = Options(new_only=True, confirm=confirm)
    return load(Kind.INDEX, reply, by, options, name="the BLS API", dry_run=dry_run)


def _is_published(series: str, data: ReferenceData, today: date) -> bool:
    return bool(_CPI_SERIES.fullmatch(series)) and not data.market.series(series).succession(today)


def _first_year(series: str, data: ReferenceData) -> int:
    """Going back a year costs no further request, and shows up a month that was revised."""
    published = data.market.series(series).published
    return max(published).year - 1 if published else _FIRST_YEAR
