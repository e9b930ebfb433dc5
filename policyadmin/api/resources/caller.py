"""The root, which tells a program that its token works."""

from django.urls import path
from rest_framework import serializers

from policyadmin.access import accounts
from policyadmin.access.abilities import Ability
from policyadmin.api.fields import Day
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.reference.business_date import business_date


class Caller(serializers.Serializer):
    account = serializers.CharField()
    role = serializers.ChoiceField([role.value for role in accounts.Role])
    business_date = Day(allow_null=True, help_text="Null until the first cycle.")


class Root(Resource):
    @operation("get_caller", Ability.VIEW, answer=Caller)
    def get(self) -> Values:
        """Who is calling, and the day through which the book has been run."""
        role = accounts.role_of(self.user)
        return {"account": self.user.username, "role": role, "business_date": business_date()}


urlpatterns = [path("", Root.as_view())]
