"""The administrator's pages for accounts."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from policyadmin.access import accounts, lockout, second_step
from policyadmin.access.abilities import ABILITIES, Ability
from policyadmin.access.accounts import Role
from policyadmin.access.models import AccountChange
from policyadmin.office import navigation
from policyadmin.office.forms import Form, LineField
from policyadmin.office.links import url
from policyadmin.office.pages import FormPage, Page
from policyadmin.office.parts.cells import Badge, Link
from policyadmin.office.parts.tables import Details, Paged, Table
from policyadmin.refusal import Refusal


def _state(account: User, locked: set[str]) -> Badge:
    if not account.is_active:
        return Badge("Disabled")
    return Badge("Locked", "bad") if account.username in locked else Badge("Enabled", "good")


def _show_password(page: Page, account: User, password: str) -> HttpResponse:
    """In the answer itself, so that it is never stored, not even in the session."""
    page.template_name = "office/staff/password.html"
    return page.render_to_response(page.get_context_data(account=account, password=password))


class RoleForm(Form):
    role = forms.TypedChoiceField(choices=[(r.value, r.capitalize()) for r in Role], coerce=Role)


class NewAccountForm(RoleForm):
    field_order = ["name"]
    name = LineField(150, help_text="The ledger names the account by this for ever.")


class Accounts(Page):
    ability = Ability.MANAGE_USERS
    title = "Accounts"
    template_name = "office/staff/list.html"

    def context(self) -> dict[str, Any]:
        locked, enrolled = lockout.locked_names(), second_step.everyone_enrolled()
        rows = [
            [
                Link(account.username, url("account", account.username)),
                (accounts.role_of(account) or "none").capitalize(),
                _state(account, locked),
                account.pk in enrolled,
                account.last_login or "Never",
            ]
            for account in accounts.everyone()
        ]
        roles = [
            [role.capitalize(), ", ".join(a.value for a in Ability if a in able).capitalize()]
            for role, able in ABILITIES.items()
        ]
        return {
            "accounts": Table(["Name", "Role", "State", "Two-step", "Last signed in"], rows),
            "roles": Table(["Role", "May"], roles),
        }


class NewAccount(FormPage):
    ability = Ability.MANAGE_USERS
    title = "New account"
    form_class = NewAccountForm
    button = "Make the account"

    def cancel(self) -> Link:
        return Link("Accounts", url("accounts"))

    def perform(self, form: NewAccountForm) -> HttpResponse:
        role, password = form.cleaned_data["role"], accounts.generate_password()
        account = accounts.add(form.cleaned_data["name"], role, password, self.by)
        return _show_password(self, account, password)


class Account(Page):
    ability = Ability.MANAGE_USERS
    template_name = "office/staff/account.html"

    @cached_property
    def account(self) -> User:
        return accounts.find(self.kwargs["account"])

    def context(self) -> dict[str, Any]:
        account, locked = self.account, lockout.locked_names()
        enrolled, role = second_step.enrolled(account), accounts.role_of(account)
        page = Paged(self.request, accounts.changes(account), 20)
        changes = [[change.made_at, change.made_by, str(change)] for change in page.rows]
        details: list[tuple[str, object]] = [
            ("State", _state(account, locked)),
            ("Two-step sign-in", enrolled),
            ("Last signed in", account.last_login or "Never"),
        ]
        return {
            "title": account.username,
            "crumbs": [Link("Accounts", url("accounts"))],
            "account": account,
            "is_own": account == self.user,
            "locked": account.username in locked,
            "enrolled": enrolled,
            "details": Details(details),
            "form": RoleForm(initial={"role": role}),
            "changes": Table(["When", "By", "Change"], changes, "None has been made."),
            "page": page,
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        account, action = self.account, request.POST.get("action", "")
        if account == self.user and action != "reset-totp":
            raise Refusal("Another administrator must change your account, so none is shut out.")
        if action == "password":
            password = accounts.generate_password()
            accounts.set_password(account.username, password, self.by)
            return _show_password(self, account, password)
        messages.success(request, str(self._change(account, action)))
        return redirect(url("account", account.username))

    def _change(self, account: User, action: str) -> AccountChange:
        form = RoleForm(self.request.POST)
        match action:
            case "role" if form.is_valid():
                return accounts.set_role(account.username, form.cleaned_data["role"], self.by)
            case "enable" | "disable":
                return accounts.set_enabled(account.username, action == "enable", self.by)
            case "unlock":
                return lockout.unlock(account, self.by)
            case "reset-totp":
                return second_step.reset(account, self.by)
        raise Refusal("That is not a change that an account can take.")


navigation.add(navigation.Group.COMPANY, "Accounts", "group", "accounts", 80)

urlpatterns = [
    path("accounts/", Accounts.as_view(), name="accounts"),
    path("accounts/new/", NewAccount.as_view(), name="new_account"),
    path("accounts/named/<text:account>/", Account.as_view(), name="account"),
]
