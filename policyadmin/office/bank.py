"""A policy's bank draft authorization, and what the bank has sent back for a clerk to look at."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters

from policyadmin.access.abilities import Ability, can
from policyadmin.banking import authorizations, items
from policyadmin.banking.models import BankItem, DraftAuthorization
from policyadmin.office import panels
from policyadmin.office.closing import ItemPage
from policyadmin.office.forms import Form, LineField, ReasonForm
from policyadmin.office.links import policy_link, policy_url, url
from policyadmin.office.pages import FormPage
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Details, Table
from policyadmin.office.queue import NEXT, Work, section
from policyadmin.policies.viewing import PolicyView
from policyadmin.refusal import Refusal

_MOST_AUTHORIZATIONS = 6


def _account(authorization: DraftAuthorization) -> str:
    return f"{authorization.account_type.capitalize()} {authorization.masked_account}"


def _details(authorization: DraftAuthorization) -> Details:
    return Details(
        [
            ("Name on the account", authorization.holder),
            ("Account", _account(authorization)),
            ("Routing number", authorization.routing_number),
            ("Added", [authorization.added_at, f"by {authorization.added_by}"]),
        ]
    )


@panels.panel("bank", "Bank draft", "office/bank/panel.html", order=55)
def draft(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    latest = DraftAuthorization.objects.filter(number=view.number).order_by("-pk")[
        :_MOST_AUTHORIZATIONS
    ]
    current = next(
        (authorization for authorization in latest if not authorization.revoked_at), None
    )
    revoked = [
        [_account(old), old.revoked_at, old.revoked_by, old.revoked_because]
        for old in latest
        if old.revoked_at
    ]
    return {
        "details": current and _details(current),
        "payer_changed": current and current.payer_id != view.policy.people.billed.id,
        "revoked": revoked and Table(["Earlier account", "Revoked", "By", "Reason"], revoked),
        "may_transact": can(request.user, Ability.TRANSACT),
    }


class _AuthorizationPage(FormPage):
    ability = Ability.TRANSACT

    def cancel(self) -> Link:
        return policy_link(self.kwargs["number"])

    def done(self, sentence: str) -> str:
        messages.success(self.request, sentence)
        return policy_url(self.kwargs["number"])


class AuthorizationForm(Form):
    routing_number = LineField(help_text="Nine digits.")
    account_type = forms.ChoiceField(choices=DraftAuthorization.AccountType.choices)
    account_number = LineField()
    again = LineField(label="Account number again")
    holder = LineField(
        label="Name on the account", required=False, help_text="By default, that of the payer."
    )

    def clean_again(self) -> str:
        again = self.cleaned_data["again"]
        if again != self.cleaned_data.get("account_number", again):
            raise forms.ValidationError("The two account numbers differ.")
        return again


@method_decorator(sensitive_post_parameters("account_number", "again"), name="dispatch")
class AddAuthorization(_AuthorizationPage):
    title = "Add a bank draft authorization"
    form_class = AuthorizationForm
    button = "Add the authorization"
    intro = "You need the payer's signed consent. The account number is never shown in full again."

    def perform(self, form: AuthorizationForm) -> str:
        given = {name: value for name, value in form.cleaned_data.items() if name != "again"}
        authorization = authorizations.add(self.kwargs["number"], by=self.by, **given)
        return self.done(f"Premiums will be drawn from {_account(authorization).lower()}.")


class RevokeAuthorization(_AuthorizationPage):
    title = "Revoke the bank draft authorization"
    form_class = ReasonForm
    button = "Revoke the authorization"
    intro = "Nothing more is drawn, and the account number is erased. Debits already sent stand."

    def context(self) -> dict[str, Any]:
        authorization = authorizations.in_force().filter(number=self.kwargs["number"]).first()
        named = (
            authorization and f"{_account(authorization)}, in the name of {authorization.holder}"
        )
        return {"subtitle": named or "This policy has none."}

    def perform(self, form: ReasonForm) -> str:
        authorizations.revoke(self.kwargs["number"], form.cleaned_data["reason"], self.by)
        return self.done("The authorization is revoked.")


def _waiting(user: User, *kinds: BankItem.Kind) -> Work:
    def row(item: BankItem) -> list[object]:
        step = Link(
            "Review the change" if item.kind == BankItem.Kind.CHANGE else "Review the return",
            url("bank_item", item.pk),
            button=True,
        )
        policy = policy_link(item.number) if item.number else "Unknown"
        return [policy, item.on, item.matter, step if can(user, Ability.TRANSACT) else None]

    return Work(
        ["Policy", "Date", "Description", NEXT], items.open_items().filter(kind__in=kinds), row
    )


@section("bank-changes", "Bank changes", order=60)
def changes(user: User) -> Work:
    return _waiting(user, BankItem.Kind.CHANGE, BankItem.Kind.REVOKED)


@section("returns", "Unmatched returns", order=62)
def returns(user: User) -> Work:
    return _waiting(user, BankItem.Kind.UNMATCHED)


class BankItemPage(ItemPage):
    model = BankItem
    intro = "Closing it takes it off the queue, and changes no authorization or payment."

    def context(self) -> dict[str, Any]:
        item: BankItem = self.item
        applies = item.kind == BankItem.Kind.CHANGE and item.debit_id and not item.closed_at
        return {
            "title": item.get_kind_display().capitalize(),
            "details": self.details(
                ("The bank's code", item.code), ("Trace number", item.trace_number)
            ),
            "remedy": applies and "Change the authorization as the bank asks",
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "apply" not in request.POST:
            return super().post(request, *args, **kwargs)
        try:
            authorization = items.apply_change(self.item.pk, self.by)
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(request.path)
        messages.success(request, f"Premiums will be drawn from {_account(authorization).lower()}.")
        return redirect(url("index"))

    def close(self, note: str) -> None:
        items.close(self.item.pk, note, self.by)


_AUTHORIZATION = "policies/policy/<text:number>/mandate/"
urlpatterns = [
    path(_AUTHORIZATION, AddAuthorization.as_view(), name="add_mandate"),
    path(f"{_AUTHORIZATION}revoke/", RevokeAuthorization.as_view(), name="revoke_mandate"),
    path("bank/items/<int:item>/", BankItemPage.as_view(), name="bank_item"),
]
