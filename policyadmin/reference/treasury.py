"""The US Treasury's rule for a month in which the CPI was not published."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from policyadmin.contracts.calendar import add_months, months_between
from policyadmin.contracts.market import Market, MissingData
from policyadmin.refusal import Refusal


def treasury_substitute(market: Market, series: str, month: date) -> Decimal:
    """I(M−N) × (I(M−N) ÷ I(M−N−12))^(N/12) to three places, M−N being the last month published."""
    known = market.series(series)
    last = max((m for m in known.published if m < month), default=None)
    if last is None:
        raise Refusal(f"{series} has no published month before {month:%Y-%m}. Give a value.")
    year_before = add_months(last, -12)
    try:
        latest, earlier = market.index(series, last).value, market.index(series, year_before).value
    except MissingData:
        raise Refusal(
            f"The Treasury's rule needs {series} for {year_before:%Y-%m}, which is not on record. "
            "Load it, or give a value."
        ) from None
    value = latest * (latest / earlier) ** (Decimal(months_between(last, month)) / 12)
    return (value / known.rebasing(month)).quantize(Decimal("0.001"), ROUND_HALF_UP)
