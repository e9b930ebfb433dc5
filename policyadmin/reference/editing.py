"""Changes to reference data, checked and gathered in memory before any is written."""

from policyadmin.contracts.catalogue import ProductDefined
from policyadmin.contracts.market import rate_feed
from policyadmin.contracts.product import Product, ProductVersion
from policyadmin.reference import feeds, plausibility
from policyadmin.reference.index_editing import IndexEditor
from policyadmin.reference.plausibility import Doubt
from policyadmin.reference.quotation_editing import QuotationEditor
from policyadmin.reference.rule_editing import RuleEditor
from policyadmin.reference.scale_editing import ScaleEditor
from policyadmin.refusal import Conflict


class Editor(IndexEditor, QuotationEditor, RuleEditor, ScaleEditor):
    """`data` is the reference data as it would be. A method that returns False changed nothing,
    because the same thing is already on record."""

    def define_product(self, defined: ProductDefined) -> bool:
        product, tables = defined.product, defined.tables
        versions = self.data.products.get(product.code, [])
        rivals = [v for v in versions if v.product.effective_from == product.effective_from]
        if rivals and (rivals[-1].product, rivals[-1].stored_tables) == (product, tables):
            return False
        if versions and versions[-1].product.family != product.family:
            raise Conflict(f"{product.code} is {versions[-1].product.family}; use a new code.")
        version = ProductVersion(len(versions) + 1, product, tables)
        self.data.products[product.code] = [*versions, version]
        self.news[feeds.product_feed(product.code)].append((self.today, defined))
        return True

    def unknown_feeds(self, product: Product) -> set[str]:
        """The streams it reads that have no figures and no reader yet, and so may be misspelled."""
        known = self.recorded.market
        others = (v.product for versions in self.recorded.products.values() for v in versions)
        return product.plan.feeds(product.code).difference(
            known.all_series,
            known.all_quotations,
            [rate_feed(product.code)],
            *(other.plan.feeds(other.code) for other in others),
        )

    def warnings(self) -> list[str]:
        return [*(warning for _, warning in self.rule_warnings()), *self.scale_warnings()]

    def doubts(self) -> list[Doubt]:
        """The new figures that lie far from their neighbors, and so need confirming."""
        return [
            doubt
            for events in self.news.values()
            for doubt in plausibility.doubts(self.data.market, [event for _, event in events])
        ]
