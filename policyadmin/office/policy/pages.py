from django.urls import path

from policyadmin.office.home.pages import Home

urlpatterns = [
    path("policies/policy/", Home.as_view(), name="policies_policy_changelist"),
    path("policies/policy/<text:number>/change/", Home.as_view(), name="policies_policy_change"),
]
