"""Changes to fund prices and declared rates."""

from copy import deepcopy
from datetime import date
from decimal import Decimal

from policyadmin.contracts import market
from policyadmin.contracts.market import Quotations, Revision
from policyadmin.reference.drafting import (
    DataDraft,
    check_date,
    check_figure,
    correctable,
    require_same,
)
from policyadmin.refusal import Refusal

_HIGHEST_RATE = Decimal("0.5")


class QuotationEditor(DataDraft):
    def publish_price(self, fund: str, on: date, price: Decimal) -> bool:
        check_figure("fund", fund, on, "price", price)
        known = self.data.market.prices(fund)
        if on in known.values:
            require_same(
                f"The price of {fund} on {on}", price, known.published[on], known.values[on]
            )
            return False
        if on > self.today:
            raise Refusal(f"{on} is in the future, so {fund} has no price for it yet.")
        self._add_quotation(
            market.price_feed(fund), market.PricePublished(fund=fund, on=on, price=price)
        )
        if self.recorded.market.prices(fund).on_or_after(on):
            self.revisions.append(Revision(market.price_feed(fund), on))
        return True

    def correct_price(self, fund: str, on: date, price: Decimal, reason: str) -> bool:
        check_figure("fund", fund, on, "price", price)
        was = correctable(f"{fund} on {on}", self.data.market.prices(fund).values.get(on), reason)
        if price == was:
            return False
        corrected = market.PriceCorrected(fund=fund, on=on, price=price, was=was, reason=reason)
        self._add_quotation(market.price_feed(fund), corrected)
        self.revisions.append(Revision(market.price_feed(fund), on))
        return True

    def declare_rate(self, product: str, on: date, rate: Decimal) -> bool:
        self._check_rate(product, on, rate)
        known = self.data.market.rates(product)
        if on in known.values:
            require_same(
                f"The rate for {product} from {on}", rate, known.published[on], known.values[on]
            )
            return False
        self._add_quotation(
            market.rate_feed(product), market.RateDeclared(product=product, on=on, rate=rate)
        )
        self.revisions.append(Revision(market.rate_feed(product), on))
        return True

    def correct_rate(self, product: str, on: date, rate: Decimal, reason: str) -> bool:
        self._check_rate(product, on, rate)
        was = correctable(
            f"{product} from {on}", self.data.market.rates(product).values.get(on), reason
        )
        if rate == was:
            return False
        corrected = market.RateCorrected(product=product, on=on, rate=rate, was=was, reason=reason)
        self._add_quotation(market.rate_feed(product), corrected)
        self.revisions.append(Revision(market.rate_feed(product), on))
        return True

    def _check_rate(self, product: str, on: date, rate: Decimal) -> None:
        plan = self.data.version_for(product).product.plan
        if market.rate_feed(product) not in plan.feeds(product):
            raise Refusal(f"{product} is not credited with a declared rate.")
        check_date(on)
        if not (rate.is_finite() and 0 <= rate <= _HIGHEST_RATE):
            raise Refusal(f"A declared rate is from 0 to {_HIGHEST_RATE} (0.05 is 5%), not {rate}.")

    def _add_quotation(self, name: str, event: market.QuotationEvent) -> None:
        quotations = self.data.market.all_quotations
        if name not in self.news:
            quotations[name] = deepcopy(quotations.get(name) or Quotations())
        quotations[name].apply(event)
        self.news[name].append((event.on, event))
