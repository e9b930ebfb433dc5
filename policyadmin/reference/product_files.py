"""Product files: TOML in, a checked `ProductDefined` out."""

import itertools
import re
import tomllib
from collections.abc import Callable
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Any, get_args

import msgspec
import tomli_w
from django.db import transaction
from django.utils import timezone
from msgspec.structs import replace

import valuation
from policyadmin.contracts.catalogue import ProductDefined
from policyadmin.contracts.contract import contract_for
from policyadmin.contracts.plans.ordinary import OrdinaryPlan, printed
from policyadmin.contracts.plans.registry import AnyPlan
from policyadmin.contracts.product import Life, Product, ProductBasis, ProductVersion, RiskClass
from policyadmin.contracts.riders.registry import RIDERS, offered
from policyadmin.contracts.terms import Sex
from policyadmin.ledger import locks
from policyadmin.reference import feeds
from policyadmin.reference.editing import Editor
from policyadmin.reference.product_faults import explain
from policyadmin.refusal import Refusal

INSTALLER = "installation"
LARGEST_FILE = 1_000_000

_FAMILIES = {plan.__struct_config__.tag: plan for plan in get_args(AnyPlan)}
_STATE_DEFAULTS = {"CA": {"grace_days": 60}}


# Given a table of printed values, and the product as it would be without them.
ValuesReader = Callable[[Path | bytes, ProductVersion], list[printed.PrintedRow]]


def read_product(
    content: bytes, folder: Path | None = None, read_values: ValuesReader | None = None
) -> ProductDefined:
    """The product in a file. It may name other files by a path from `folder`, if one is given."""
    defined = _parse(content, folder)
    _check_rates(defined.product)
    _check_interest(defined.product)
    plan = defined.product.plan
    if isinstance(plan, OrdinaryPlan) and plan.values is not None:
        assert read_values is not None, "a product with printed values needs a reader for them"
        rows = read_values(
            _values_source(plan.values, folder), _rehearsed(_printing(defined, None))
        )
        defined = _printing(defined, printed.as_text(rows))
    _rehearsed(defined)
    return defined


def _values_source(values: str, folder: Path | None) -> Path | bytes:
    """The setting is a file's path, or else the table itself."""
    if "\n" in values.strip():
        return values.encode()
    if not (values.strip() and values.isprintable()):
        raise Refusal("plan.values must be the name of a file, or a table of several lines.")
    if folder is None:
        raise Refusal(
            f"plan.values names the file {values}, which an upload cannot bring with it. Load the "
            "product by command, or put the table's lines in place of the name, between two "
            "lines of three quotation marks."
        )
    return folder / values


def _printing(defined: ProductDefined, values: str | None) -> ProductDefined:
    plan = replace(defined.product.plan, values=values)
    return replace(defined, product=replace(defined.product, plan=plan))


def _rehearsed(defined: ProductDefined) -> ProductVersion:
    version = ProductVersion(0, defined.product, defined.tables)
    try:
        _rehearse(version)
    except valuation.ValuationError as error:
        raise Refusal(f"{defined.product.code} cannot be administered. {error}") from None
    return version


def built_in_files() -> dict[str, bytes]:
    folder = files("policyadmin.reference") / "products"
    found = sorted((file for file in folder.iterdir()), key=lambda file: file.name)
    return {file.name.removesuffix(".toml"): file.read_bytes() for file in found}


def built_in() -> list[ProductDefined]:
    defined = (_parse(content, None) for content in built_in_files().values())
    return [replace(product, built_in=True) for product in defined]


def product_file(product: Product) -> str:
    """A file that defines the product: the built-in one, or else every setting written out."""
    shipped = built_in_files().get(product.code)
    if shipped and _parse(shipped, None).product == product:
        return shipped.decode()
    fields = msgspec.to_builtins(product, str_keys=True, builtin_types=[date])
    return tomli_w.dumps(_given(fields), multiline_strings=True)


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    """TOML has no way to write that a setting is unset."""
    return {
        name: _given(value) if isinstance(value, dict) else value
        for name, value in fields.items()
        if value not in (None, date.min)
    }


@transaction.atomic
def install_built_in() -> None:
    """Define each built-in product that is new or changed, unless a user has made it their own."""
    locks.lock("reference")
    editor = Editor(feeds.current(), timezone.localdate())
    for defined in built_in():
        earlier = feeds.records(feeds.product_feed(defined.product.code))
        if all(isinstance(r.event, ProductDefined) and r.event.built_in for r in earlier):
            editor.define_product(defined)
    feeds.append(editor.news, INSTALLER)


def _parse(content: bytes, folder: Path | None) -> ProductDefined:
    if len(content) > LARGEST_FILE:
        raise Refusal(f"A product file is at most {LARGEST_FILE:,} bytes.")
    try:
        utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        fields = tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError:
        raise Refusal("The product file is not text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise Refusal(f"The product file is not valid TOML: {error}.") from None
    product = _product(fields)
    return ProductDefined(product=product, tables=_tables(product, folder))


def _product(fields: dict[str, Any]) -> Product:
    plan, servicing, states = (fields.get(key, {}) for key in ("plan", "servicing", "states"))
    if isinstance(plan, dict) and isinstance(servicing, dict) and isinstance(states, dict):
        family = _FAMILIES.get(str(plan.get("family")))
        fields["servicing"] = (family.servicing_defaults if family else {}) | servicing
        fields["states"] = {
            state: _STATE_DEFAULTS.get(state, {}) | rules if isinstance(rules, dict) else rules
            for state, rules in (_STATE_DEFAULTS | states).items()
        }
    section = ""
    try:
        product = msgspec.convert(fields, Product[AnyPlan], str_keys=True, builtin_types=[date])
        for state in product.states:
            section = f"states.{state}"
            if not re.fullmatch("[A-Z]{2}", state):
                raise msgspec.ValidationError("A state is named by its two capital letters")
            product.rules_in(state)
        for name, given in product.riders.items():
            section = f"riders.{name}"
            product.riders[name] = _with_defaults(name, given)
    except msgspec.ValidationError as error:
        raise Refusal(explain(error, section)) from None
    return product


def _with_defaults(rider: str, given: dict[str, Any]) -> dict[str, Any]:
    """A rider's section as it is stored, so that a later default changes no version."""
    kinds = {kind.name: kind for kind in RIDERS}
    if rider not in kinds:
        raise Refusal(f"There is no rider {rider}. The riders are {', '.join(kinds)}.")
    settings = msgspec.convert(given, kinds[rider].settings_type)
    return msgspec.json.decode(msgspec.json.encode(settings))


def _tables(product: Product, folder: Path | None) -> dict[str, dict[str, Any]]:
    holders: list[ProductBasis | RiskClass] = [product.basis, *product.classes.values()]
    pairs = [pair for h in holders for pair in (h.tables, h.extended_term_tables) if pair]
    names = [name for pair in pairs for name in (pair.M, pair.F)]
    tables = {str(name): _table(name, folder) for name in names}
    age_bases = {table.age_basis or product.basis.age_basis for table in tables.values()}
    if len(age_bases | {product.basis.age_basis} - {None}) != 1 or None in age_bases:
        raise Refusal(
            "The product's tables must all go by age last birthday, or all by age nearest. "
            "Where a table does not say which, give basis.age_basis."
        )
    kept = {n: table if product.basis.select else table.ultimate() for n, table in tables.items()}
    return {name: table.to_dict() for name, table in kept.items()}


def _table(name: int | str, folder: Path | None) -> valuation.MortalityTable:
    try:
        if isinstance(name, int):
            return valuation.table(name)
        if folder is None:
            raise Refusal(f"The table {name} is a file, so this product must be loaded by command.")
        return valuation.read_xtbml(folder / name)
    except ValueError as error:
        raise Refusal(f"The product's table {name} cannot be used. {error}") from None


def _rehearse(version: ProductVersion) -> None:
    """Work out every life that the product offers, so that none can fail later, in the night."""
    product = version.product
    for risk_class in product.risk_classes:
        if not re.fullmatch("[a-z0-9_]{1,32}", risk_class):
            raise Refusal(f"A risk class is named in small letters and digits, not {risk_class!r}.")
        for sex, age in itertools.product(get_args(Sex), product.ages):
            contract = contract_for(version, Life(sex, age, risk_class))
            for rider in offered(contract):
                rider.check_product(contract)
            contract.net_rate(None)
            contract.ratebook()
            periods = contract.written_plan.periods
            if periods(contract.term_basis.table, age) != periods(contract.basis.table, age):
                raise Refusal("An extended term table must end at the same age as the main table.")


def _check_interest(product: Product) -> None:
    basis, why = product.basis, product.plan.one_rate_because()
    if why and basis.nonforfeiture_interest not in (None, basis.interest):
        raise Refusal(
            f"{product.code} cannot have a basis.nonforfeiture_interest apart from "
            f"basis.interest, because {why}. Leave it out."
        )


def _check_rates(product: Product) -> None:
    if product.premiums.rates and not product.plan.takes_premium_rates:
        raise Refusal(
            f"The {product.family} family loads its net premium, so takes no premiums.rates."
        )
    for risk_class, rates in product.premiums.rates.items():
        if risk_class not in product.risk_classes:
            raise Refusal(
                f"premiums.rates has rates for {risk_class!r}, which is not among the classes. "
                "Check its spelling, or give it a section under `classes`."
            )
        for sex, age in itertools.product(get_args(Sex), product.ages):
            if age not in rates.get(sex, {}):
                raise Refusal(f"premiums.rates.{risk_class}.{sex} has no rate for age {age}.")
