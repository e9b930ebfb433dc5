"""Signing in and out, the second step, and a person's own password."""

from typing import Any

import segno
from django import forms
from django.contrib import messages
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import update_session_auth_hash, views
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme

from policyadmin.access import accounts, second_step
from policyadmin.office.forms import Form
from policyadmin.office.links import url
from policyadmin.office.pages import FormPage


class SignInForm(AdminAuthenticationForm):
    error_messages = {
        **AdminAuthenticationForm.error_messages,
        "invalid_login": "That username and password do not match. Capitals matter in both.",
    }


class SignIn(views.LoginView):
    template_name = "office/sign_in.html"
    form_class = SignInForm
    extra_context = {"title": "Sign in"}

    def form_valid(self, form: Any) -> HttpResponse:
        SessionStore.clear_expired()
        return super().form_valid(form)


class CodeForm(Form):
    code = forms.CharField(
        label="Six-digit code",
        max_length=12,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


class SecondStep(FormPage):
    """Asks for a code. Someone with no authenticator yet is first shown how to set one up."""

    ability = None
    title = "Two-step sign-in"
    template_name = "office/second_step.html"
    form_class = CodeForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if second_step.passed(request):
            return redirect(self._onward())
        return super().dispatch(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        device = second_step.device_of(self.user)
        if device.confirmed:
            return {}
        picture = segno.make(device.config_url).svg_data_uri(scale=4, light="#fff")
        optional = not second_step.owed(self.request)
        return {"picture": picture, "key": second_step.written_key(device), "optional": optional}

    def perform(self, form: CodeForm) -> str:
        second_step.verify(self.request, self.user, form.cleaned_data["code"])
        return self._onward()

    def _onward(self) -> str:
        wanted = self.request.GET.get("next", "")
        is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
        return wanted if is_ours else url("index")


class OwnAccount(FormPage):
    ability = None
    title = "Your account"
    template_name = "office/own_account.html"
    button = "Change password"

    def get_form(self, form_class: Any = None) -> PasswordChangeForm:
        form = PasswordChangeForm(self.user, **self.get_form_kwargs())
        form.fields["new_password1"].help_text = "At least 12 characters, and not easily guessed."
        return form

    def context(self) -> dict[str, Any]:
        return {"enrolled": second_step.enrolled(self.user)}

    def perform(self, form: PasswordChangeForm) -> str:
        accounts.set_password(self.user.username, form.cleaned_data["new_password1"], self.by)
        self.user.refresh_from_db()
        update_session_auth_hash(self.request, self.user)
        messages.success(self.request, "Your password was changed.")
        return url("password_change")


urlpatterns = [
    path("login/", SignIn.as_view(), name="login"),
    path("logout/", views.LogoutView.as_view(), name="logout"),
    path("two-step/", SecondStep.as_view(), name="second_step"),
    path("password_change/", OwnAccount.as_view(), name="password_change"),
]
