"""Reading products, their ratebooks, and the figures that contracts look up."""

from datetime import date
from typing import get_args

from django.urls import path
from django.utils import timezone
from msgspec.structs import asdict
from rest_framework import serializers
from rest_framework.response import Response

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import (
    Day,
    Figure,
    Money,
    Month,
    Query,
    Text,
    TextOrNull,
    Whole,
    sentences,
)
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources.policy_shapes import SEXES
from policyadmin.contracts import market
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.law import EVERY_STATE, StateRule
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.riders.registry import offered_by
from policyadmin.contracts.terms import STANDARD_CLASS
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.reference import feeds, rule_settings
from policyadmin.reference.product_files import product_file
from policyadmin.refusal import NotFound


class Version(Query):
    version = Whole(1, 1_000_000, required=False, help_text="By default, the latest in effect.")


class Life(Query):
    age = Whole(0, OLDEST_AGE, help_text="At issue.")
    sex = serializers.ChoiceField(SEXES, default="M")
    risk_class = Text(default=STANDARD_CLASS)


class Since(PageQuery):
    since = Day(required=False, help_text="Leave out what is dated before this.")


class InState(PageQuery):
    state = Text(required=False, help_text="Only the rules of this state and of `ALL`.")


class OfferedRider(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    min_age = serializers.IntegerField()
    max_age = serializers.IntegerField()
    terms = sentences(help_text="The fields of an `issue` that ask for it.")


class Product(serializers.Serializer):
    code = serializers.CharField()
    version = serializers.IntegerField()
    name = serializers.CharField()
    family = serializers.CharField()
    effective_from = Day(allow_null=True, help_text="The first issue date that it serves.")
    min_age = serializers.IntegerField()
    max_age = serializers.IntegerField()
    least_face = Money()
    risk_classes = sentences()
    riders = OfferedRider(many=True)
    file = serializers.CharField(help_text="Its product file, in TOML.")


class RatebookYear(serializers.Serializer):
    """Per 1,000 of face. Each family adds columns of its own."""

    duration = serializers.IntegerField()
    age = serializers.IntegerField()
    cash_value = Money()
    paid_up_amount = Money()
    reserve = Money()
    extended_term_years = serializers.IntegerField(allow_null=True)
    extended_term_days = serializers.IntegerField(allow_null=True)


class Ratebook(serializers.Serializer):
    """The same as `policyadmin values --json` prints."""

    product = serializers.CharField()
    name = serializers.CharField()
    version = serializers.IntegerField()
    age = serializers.IntegerField()
    sex = serializers.ChoiceField(SEXES)
    risk_class = serializers.CharField()
    premium_per_1000 = Money()
    policy_fee = Money()
    years = RatebookYear(many=True)


class Series(serializers.Serializer):
    series = serializers.CharField()
    first_month = Month()
    last_month = Month()


class IndexValue(serializers.Serializer):
    """On the base on which it was recorded, before any link."""

    month = Month()
    value = Figure()
    origin = serializers.ChoiceField(get_args(market.Origin))


class Fund(serializers.Serializer):
    fund = serializers.CharField()
    first_date = Day()
    last_date = Day()


class Price(serializers.Serializer):
    date = Day(source="on")
    price = Figure(source="value")


class DeclaredRate(serializers.Serializer):
    effective_date = Day(source="on")
    rate = Figure(source="value")


class Rule(serializers.Serializer):
    """A state, a setting and an effective date name one state rule."""

    state = serializers.CharField(help_text="Two letters, or `ALL`.")
    setting = serializers.CharField()
    effective_date = Day()
    until = Day(allow_null=True, help_text="The last day to which it applies.")
    value = serializers.CharField(help_text='Such as "90", "0.06" or "true".')
    citation = TextOrNull()
    status = serializers.ChoiceField(get_args(rule_settings.RuleStatus), help_text="Today.")
    description = serializers.CharField(help_text='Such as "Grace period: 90 days".')


class Products(Resource):
    @operation("list_products", Ability.VIEW, query=PageQuery, answer=page_of(Product))
    def get(self) -> Page:
        """The latest version of each product. A new one comes as an upload."""
        data = feeds.current()
        page = self.pager.items(data.products, str)
        return page._replace(results=[_product(data.version_for(code)) for code in page.results])


class OneProduct(Resource):
    @operation("get_product", Ability.VIEW, query=Version, answer=Product)
    def get(self, code: str) -> Values:
        """A version of a product."""
        data, number = feeds.current(), self.query.get("version")
        return _product(data.version(code, number) if number else data.version_for(code))


class ProductRatebook(Resource):
    @operation("get_ratebook", Ability.VIEW, query=Life, answer=Ratebook)
    def get(self, code: str) -> Response:
        """A product's premium and values for one life."""
        return Response(ratebook_page(feeds.current().offer(code, **self.query))._asdict())


class Dated(Resource):
    def page(self, figures: list[market.Reading] | list[market.Quotation]) -> Page:
        since = self.query.get("since", date.min)
        return self.pager.items((f for f in figures if f[0] >= since), lambda f: str(f[0]))

    def quotations(self, known: market.Quotations) -> Page:
        return self.page([market.Quotation(*pair) for pair in known.values.items()])


class Rates(Dated):
    @operation("list_rates", Ability.VIEW, query=Since, answer=page_of(DeclaredRate))
    def get(self, code: str) -> Page:
        """The rates declared for a product, oldest first."""
        data = feeds.current()
        return self.quotations(data.market.rates(data.version_for(code).product.code))


class Indexes(Resource):
    @operation("list_indexes", Ability.VIEW, query=PageQuery, answer=page_of(Series))
    def get(self) -> Page:
        """The index series that have values on record."""
        found = (
            {
                "series": feed.removeprefix(market.index_feed("")),
                "first_month": min(known.readings),
                "last_month": max(known.readings),
            }
            for feed, known in feeds.current().market.all_series.items()
        )
        return self.pager.items(found, lambda row: row["series"])


class IndexValues(Dated):
    @operation("list_index_values", Ability.VIEW, query=Since, answer=page_of(IndexValue))
    def get(self, series: str) -> Page:
        """The values of a series that contracts use, oldest first."""
        if readings := feeds.current().market.series(series).readings:
            return self.page(list(readings.values()))
        raise NotFound(f"No values of the index {series} are on record.")


class Funds(Resource):
    @operation("list_funds", Ability.VIEW, query=PageQuery, answer=page_of(Fund))
    def get(self) -> Page:
        """The funds that have prices on record."""
        prefix = market.price_feed("")
        found = (
            {"fund": feed[len(prefix) :], "first_date": of.dates[0], "last_date": of.dates[-1]}
            for feed, of in feeds.current().market.all_quotations.items()
            if feed.startswith(prefix)
        )
        return self.pager.items(found, lambda row: row["fund"])


class Prices(Dated):
    @operation("list_prices", Ability.VIEW, query=Since, answer=page_of(Price))
    def get(self, fund: str) -> Page:
        """A fund's prices, oldest first."""
        if (prices := feeds.current().market.prices(fund)).dates:
            return self.quotations(prices)
        raise NotFound(f"No prices of the fund {fund} are on record.")


class StateRules(Resource):
    @operation("list_state_rules", Ability.VIEW, query=InState, answer=page_of(Rule))
    def get(self) -> Page:
        """The state rules on record, past and upcoming too, by state, setting and date."""
        rules = list(feeds.current().market.law.state_rules.values())
        if state := self.query.get("state"):
            wanted = (rule_settings.state_code(state), EVERY_STATE)
            rules = [rule for rule in rules if rule.state in wanted]
        page = self.pager.items(rules, lambda rule: " ".join(map(str, rule.key)))
        return page._replace(results=list(map(_rule, page.results)))


def _rule(rule: StateRule) -> Values:
    return asdict(rule) | {
        "effective_date": rule.effective,
        "status": rule_settings.status_on(rule, timezone.localdate()),
        "description": rule_settings.rule_in_words(rule),
    }


def _product(version: ProductVersion) -> Values:
    product = version.product
    limits = ("min_age", "max_age", "least_face", "risk_classes")
    terms = {name: getattr(product, name) for name in limits}
    riders = [
        {
            "name": kind.name,
            "label": kind.label,
            "min_age": kind.issue_ages(version)[0],
            "max_age": kind.issue_ages(version)[1],
            "terms": [field.name for field in kind.terms],
        }
        for kind in offered_by(version)
    ]
    return version.summary() | terms | {"riders": riders, "file": product_file(product)}


urlpatterns = [
    path("products/", Products.as_view()),
    path("products/<str:code>/", OneProduct.as_view()),
    path("products/<str:code>/ratebook/", ProductRatebook.as_view()),
    path("products/<str:code>/rates/", Rates.as_view()),
    path("indexes/", Indexes.as_view()),
    path("indexes/<str:series>/values/", IndexValues.as_view()),
    path("funds/", Funds.as_view()),
    path("funds/<str:fund>/prices/", Prices.as_view()),
    path("state-rules/", StateRules.as_view()),
]
