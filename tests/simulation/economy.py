"""Made-up index months, fund prices, rates and dividend scales, and the products that read them."""

import os
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from policyadmin.contracts import market
from policyadmin.contracts.calendar import add_months, add_years
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.dividend_scales import (
    DividendScale,
    DividendScaleAdopted,
    DividendScales,
    Place,
    dividend_feed,
)
from policyadmin.contracts.law import Law, StateRuleRecorded
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.riders import registry as riders
from policyadmin.reference import product_files

FIRST_DAY, LAST_DAY = date(1984, 1, 1), date(2022, 12, 31)


def seeds(usual):
    """The first `usual` seeds, unless SEEDS names one (17) or a range of them (100-199)."""
    first, _, last = os.environ.get("SEEDS", f"0-{usual - 1}").partition("-")
    return range(int(first), int(last or first) + 1)


@cache
def products():
    return {
        defined.product.code: [ProductVersion(1, defined.product, defined.tables)]
        for defined in product_files.built_in()
    }


def product_for(turn):
    codes = sorted(products())
    return codes[turn % len(codes)]


class Figure(NamedTuple):
    """One value in a feed, whose stream is `kind:name`."""

    kind: str
    name: str
    on: date
    value: Decimal

    def publish(self, editor):
        publish = {
            "index": editor.publish_index,
            "prices": editor.publish_price,
            "rates": editor.declare_rate,
            "dividends": lambda name, on, rate: editor.enter_scale(name, on, _figures(rate)),
        }
        publish[self.kind](self.name, self.on, self.value)

    def correct(self, editor):
        correct = {
            "index": editor.correct_index,
            "prices": editor.correct_price,
            "rates": editor.correct_rate,
            "dividends": lambda name, on, rate, why: editor.correct_scale(
                name, on, _figures(rate), why
            ),
        }
        correct[self.kind](self.name, self.on, self.value, "It was mistyped.")

    def mistyped(self, random):
        return self._replace(value=round(self.value * Decimal(random.choice(("0.8", "1.3"))), 4))


def figures_for(codes, random, last_day=LAST_DAY):
    """Every figure that the products need, up to a little past the last day."""
    feeds = {feed for code in codes for feed in riders.feeds(products()[code][0].product)}
    makers = {"index": _index, "prices": _prices, "rates": _rates, "dividends": _scales}
    return [
        Figure(kind, name, on, Decimal(f"{value:.4f}"))
        for kind, name in sorted(feed.split(":") for feed in feeds)
        for on, value in makers[kind](random, last_day + timedelta(days=35))
    ]


def reference_data(figures, corrected=(), state_rules=()):
    """What a contract would see, put together without the ledger."""
    series, quotations, scales = {}, {}, {}
    for kind, name, on, value in figures:
        if kind == "index":
            feed = series.setdefault(market.index_feed(name), market.IndexSeries())
            origin = "corrected" if (kind, name, on) in corrected else "published"
            feed.readings[on] = market.Reading(on, value, origin)
        elif kind == "dividends":
            adopted = DividendScaleAdopted(product=name, scale=DividendScale(on, **_factors(value)))
            scales.setdefault(dividend_feed(name), DividendScales()).apply(adopted)
        else:
            feed = quotations.setdefault(f"{kind}:{name}", market.Quotations())
            feed.apply(market.PricePublished(fund=name, on=on, price=value))
    law = Law()
    for rule in state_rules:
        law.apply(StateRuleRecorded(rule=rule))
    return ReferenceData(products(), market.Market(series, quotations, law, scales))


def _index(random, last_day):
    month, value = FIRST_DAY, 100.0
    while month <= last_day:
        yield month, value
        month, value = add_months(month, 1), value * random.gauss(1.0025, 0.01)


def _prices(random, last_day):
    day, price = FIRST_DAY, 10.0
    while day <= last_day:
        yield day, price
        day += timedelta(days=random.choice((1, 20, 30, 35, 35)))
        price *= random.gauss(1.012, 0.03) if random.random() > 0.025 else random.uniform(0.6, 0.8)


def _rates(random, last_day):
    day = FIRST_DAY
    while day <= last_day:
        yield day, random.uniform(0.01, 0.13)
        day = add_years(day, 1) + timedelta(days=random.randrange(-200, 200))


def _scales(random, last_day):
    """The dividend interest rate, every few years. The lowest leave no dividend at all."""
    day = add_years(FIRST_DAY, 4)
    while day <= last_day:
        yield day, random.uniform(0.01, 0.1)
        day += timedelta(days=random.randrange(300, 1500))


def _factors(rate):
    return {"interest": rate, "accumulation_rate": rate / 2}


def _figures(rate):
    return {Place(name): value for name, value in _factors(rate).items()}
