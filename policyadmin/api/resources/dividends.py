"""Reading dividend scales, and the shape of what a change to one would cost."""

from django.urls import path
from msgspec.structs import asdict
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day, Figure, Money, Whole
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.paging import Page, PageQuery, page_of
from policyadmin.api.resources.policy_shapes import SEXES
from policyadmin.contracts.dividend_scales import DividendScales, LoadedScale
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES
from policyadmin.intake.reading.limits import OLDEST_AGE
from policyadmin.reference import feeds

_PRODUCTS_OWN = "Null where the product's own applies."


class RowQuery(PageQuery):
    effective_date = Day(required=False, help_text="Only the table of the scale from this date.")
    sex = serializers.ChoiceField(SEXES, required=False)
    issue_age = Whole(0, OLDEST_AGE, required=False)


class DividendScale(serializers.Serializer):
    effective_date = Day()
    interest = Figure(allow_null=True, help_text=_PRODUCTS_OWN)
    mortality_ratio = Figure(allow_null=True, help_text=_PRODUCTS_OWN)
    expense = Figure(allow_null=True, help_text=_PRODUCTS_OWN)
    accumulation_rate = Figure(allow_null=True, help_text=_PRODUCTS_OWN)
    rows = serializers.IntegerField(help_text="In its table. A scale by formula has none.")


class DividendRow(serializers.Serializer):
    effective_date = Day()
    sex = serializers.ChoiceField(SEXES)
    issue_age = serializers.IntegerField()
    year = serializers.IntegerField()
    per_1000 = Figure()
    additions_per_1000 = Figure(allow_null=True)
    terminal = Figure()


class OptionCost(serializers.Serializer):
    dividend_option = serializers.ChoiceField(list(OPTION_NAMES), source="option")
    policies = serializers.IntegerField()
    present = Money()
    proposed = Money()


class DividendCost(serializers.Serializer):
    """The dividends of the twelve months after the business date, if premiums are paid."""

    product = serializers.CharField()
    first_day = Day()
    last_day = Day()
    sentence = serializers.CharField()
    policies_in_force = serializers.IntegerField(source="in_force")
    policies_examined = serializers.IntegerField(
        source="examined",
        help_text="If fewer, a random sample. The counts and sums that follow are of these.",
    )
    present = Money(help_text="On the scales now on record.")
    proposed = Money()
    held_at_present = serializers.IntegerField(help_text="Left out of `present`.")
    held_as_proposed = serializers.IntegerField(help_text="Left out of `proposed`.")
    options = OptionCost(many=True)


class Scales(Resource):
    @operation("list_dividend_scales", Ability.VIEW, query=PageQuery, answer=page_of(DividendScale))
    def get(self, code: str) -> Page:
        """The dividend scales loaded for a product, oldest first."""
        scales = map(_scale, _scales_of(code).scales.values())
        return self.pager.items(scales, lambda scale: str(scale["effective_date"]))


class Rows(Resource):
    @operation("list_dividend_rows", Ability.VIEW, query=RowQuery, answer=page_of(DividendRow))
    def get(self, code: str) -> Page:
        """The rows of a product's dividend tables, by date, sex, issue age and year."""
        asked = self.query
        rows = (
            (effective, cell)
            for effective, scale in _scales_of(code).scales.items()
            if asked.get("effective_date", effective) == effective
            for cell in scale.table.values()
            if asked.get("sex", cell.sex) == cell.sex
            and asked.get("issue_age", cell.issue_age) == cell.issue_age
        )
        page = self.pager.items(rows, lambda row: "{} {} {:03} {:03}".format(row[0], *row[1].key))
        results = [asdict(cell) | {"effective_date": on} for on, cell in page.results]
        return page._replace(results=results)


def _scales_of(code: str) -> DividendScales:
    data = feeds.current()
    return data.market.scales(data.version_for(code).product.code)


def _scale(scale: LoadedScale) -> Values:
    return asdict(scale.factors) | {"effective_date": scale.effective, "rows": len(scale.table)}


urlpatterns = [
    path("products/<str:code>/dividend-scales/", Scales.as_view()),
    path("products/<str:code>/dividend-rows/", Rows.as_view()),
]
