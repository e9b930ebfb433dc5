"""The fields that riders add to the forms of an issue."""

from collections.abc import Iterable
from typing import Any

from django import forms

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.fields import Field
from policyadmin.contracts.product import ProductVersion
from policyadmin.contracts.riders import registry
from policyadmin.office.declared_fields import form_field
from policyadmin.refusal import Refusal

_ALL = (*registry.TERMS, *registry.BALANCES)


def add_to(form: forms.Form, data: ReferenceData) -> None:
    """Each says which products take it, so that the page can hide it for the others."""
    taken = {
        code: {name for version in versions for name in _taken_by(version)}
        for code, versions in data.products.items()
    }
    for declared in _ALL:
        field = form.fields[declared.name] = form_field(declared)
        codes = sorted(code for code, names in taken.items() if declared.name in names)
        field.widget.attrs["data-products"] = " ".join(codes)


def given(form: forms.Form, declared: Iterable[Field]) -> dict[str, Any]:
    return registry.as_text({field.name: form.cleaned_data.get(field.name) for field in declared})


def check(form: forms.Form, data: ReferenceData) -> None:
    code, issued = form.cleaned_data.get("product"), form.cleaned_data.get("on")
    if not (code and issued):
        return
    try:
        taken = _taken_by(data.version_for(code, issued))
    except Refusal:
        return  # The quote will say that the product was not yet sold.
    for name in given(form, _ALL).keys() - taken:
        form.add_error(name, f"{code} does not offer this. Clear it, or choose another product.")


def _taken_by(version: ProductVersion) -> set[str]:
    kinds = registry.offered_by(version)
    return {field.name for kind in kinds for field in (*kind.terms, *kind.balances)}
