"""Products: their versions, settings and files, and their ratebook pages."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from io import BytesIO
from typing import Any

import msgspec
from django import forms
from django.http import FileResponse, HttpRequest
from django.urls import path

from policyadmin.access.abilities import Ability
from policyadmin.contracts.catalogue import offered
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.money import cents, percent
from policyadmin.contracts.product import Life, Product, ProductVersion
from policyadmin.contracts.rider import RiderSettings
from policyadmin.contracts.riders.registry import offered_by
from policyadmin.contracts.terms import STANDARD_CLASS
from policyadmin.labels import label_of
from policyadmin.office import navigation
from policyadmin.office.forms import Form
from policyadmin.office.links import url
from policyadmin.office.pages import Page
from policyadmin.office.parts.cells import Badge, Code, Link
from policyadmin.office.parts.tables import Details, Right, Table
from policyadmin.reference import feeds
from policyadmin.reference.product_files import product_file

_USUAL_AGE = 35
_SECTIONS = ("plan", "basis", "premiums", "classes", "states", "servicing")


def _link(version: ProductVersion, text: str, route: str = "product") -> Link:
    return Link(text, url(route, version.product.code, version.number))


def _since(product: Product) -> date | str:
    return "Any date" if product.effective_from == date.min else product.effective_from


class Products(Page):
    ability = Ability.VIEW
    title = "Products"
    template_name = "office/products/list.html"

    def context(self) -> dict[str, Any]:
        data = feeds.current()
        rows = [
            [
                _link(version, version.product.code),
                version.product.name,
                version.product.family.capitalize(),
                f"{version.product.min_age} to {version.product.max_age}",
                version.number,
                _link(version, "Ratebook", "ratebook"),
            ]
            for version in map(data.version_for, sorted(data.products))
        ]
        headings = ["Code", "Name", "Family", "Issue ages", Right("Version"), Right("Values")]
        return {"table": Table(headings, rows)}


class _VersionPage(Page):
    ability = Ability.VIEW

    @cached_property
    def version(self) -> ProductVersion:
        return feeds.current().version(self.kwargs["product"], self.kwargs["version"])


class ProductPage(_VersionPage):
    template_name = "office/products/product.html"

    def context(self) -> dict[str, Any]:
        product = self.version.product
        settings = msgspec.to_builtins(product, str_keys=True)
        settings["plan"] = msgspec.to_builtins(product.plan.abridged(), str_keys=True)
        settings["premiums"]["policy_fee"] = cents(product.premiums.policy_fee)
        by_age = settings["premiums"].pop("rates")
        settings["premiums"]["rates"] = f"By age, for {', '.join(by_age)}" if by_age else None
        terms = [
            ("Issue ages", f"{product.min_age} to {product.max_age}"),
            ("Minimum face", product.least_face),
            ("Risk classes", ", ".join(product.risk_classes)),
        ]
        return {
            "title": f"{product.code} · {product.name}",
            "subtitle": f"Version {self.version.number}",
            "crumbs": [Link("Products", url("products"))],
            "version": self.version,
            "terms": Details(terms),
            "versions": self._versions(),
            "riders": self._riders(),
            "sections": {
                name: Details(list(_flat(settings[name]))) for name in _SECTIONS if settings[name]
            },
        }

    def _riders(self) -> Table:
        rows = []
        for kind in offered_by(self.version):
            settings = msgspec.to_builtins(kind.settings(self.version), str_keys=True)
            own = (
                f"{name} = {', '.join(value) if isinstance(value, list | tuple) else value}"
                for name, value in _flat(settings)
                if name not in RiderSettings.__struct_fields__
            )
            ages = "{} to {}".format(*kind.issue_ages(self.version))
            rows.append([Code(kind.label), Code(ages), "; ".join(own)])
        return Table(["Rider", "Issue ages", "Settings"], rows, "It offers none.")

    def _versions(self) -> Table:
        data, code = feeds.current(), self.version.product.code
        latest, rows = data.version_for(code), []
        for version, record in zip(
            data.versions(code), feeds.records(feeds.product_feed(code)), strict=False
        ):
            name: list[object] = [_link(version, f"Version {version.number}")]
            name += [Badge("Latest", "good")] * (version.number == latest.number)
            rows.append([name, _since(version.product), record.recorded_at, record.recorded_by])
        return Table(["Version", "For issues from", "Defined", "By"], rows[::-1])


def _flat(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Named as in the product's file, so that a setting seen here can be found there."""
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


class ProductFile(_VersionPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        product = self.version.product
        content, name = BytesIO(product_file(product).encode()), f"{product.code}.toml"
        return FileResponse(
            content, as_attachment=True, filename=name, content_type="application/toml"
        )


class LifeForm(Form):
    def __init__(self, product: Product, asked: dict[str, str]) -> None:
        age = min(max(_USUAL_AGE, product.min_age), product.max_age)
        super().__init__({"age": age, "sex": "M", "risk_class": STANDARD_CLASS, **asked})
        classes = [(name, name.capitalize()) for name in product.risk_classes]
        self.fields = {
            "age": forms.IntegerField(
                label="Issue age", min_value=product.min_age, max_value=product.max_age
            ),
            "sex": forms.ChoiceField(choices=[("M", "Male"), ("F", "Female")]),
            "risk_class": forms.ChoiceField(choices=classes),
        }


class Ratebook(_VersionPage):
    template_name = "office/products/ratebook.html"

    def context(self) -> dict[str, Any]:
        version, product = self.version, self.version.product
        form = LifeForm(product, self.request.GET.dict())
        shown = {
            "title": f"Ratebook of {product.code}",
            "subtitle": f"{product.name} · version {version.number} · per 1,000 of face",
            "crumbs": [Link("Products", url("products")), _link(version, product.code)],
            "version": version,
            "form": form,
        }
        if not form.is_valid():
            return shown
        page = ratebook_page(offered(version, Life(**form.cleaned_data)))
        headings = [_heading(name) for name in page.years[0]]
        rows = [[percent(x) if isinstance(x, float) else x for x in y.values()] for y in page.years]
        return shown | {"ratebook": page, "table": Table(headings, rows)}


def _heading(column: str) -> Right:
    return Right(label_of(column))


navigation.add(navigation.Group.REFERENCE, "Products", "inventory_2", "products", order=20)

_VERSION = "products/<text:product>/<int:version>/"
urlpatterns = [
    path("products/", Products.as_view(), name="products"),
    path(_VERSION, ProductPage.as_view(), name="product"),
    path(f"{_VERSION}file/", ProductFile.as_view(), name="product_file"),
    path(f"{_VERSION}ratebook/", Ratebook.as_view(), name="ratebook"),
]
