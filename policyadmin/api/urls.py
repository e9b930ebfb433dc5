from django.urls import include, path, re_path

from policyadmin.api import errors, schema
from policyadmin.api.resources import (
    caller,
    changes,
    dividends,
    notices,
    policies,
    proposals,
    queue,
    reference,
    reports,
    runs,
    transactions,
    uploads,
)

app_name = "api"

version_1 = [
    *caller.urlpatterns,
    # Before the policies, whose last route takes any text for a number.
    *notices.urlpatterns,
    *policies.urlpatterns,
    *transactions.urlpatterns,
    *proposals.urlpatterns,
    *queue.urlpatterns,
    *reference.urlpatterns,
    *dividends.urlpatterns,
    *changes.urlpatterns,
    *runs.urlpatterns,
    *uploads.urlpatterns,
    *reports.urlpatterns,
    path("schema/", schema.serve_document, name="schema"),
    path("docs/", schema.serve_page, name="docs"),
]

urlpatterns = [path("v1/", include(version_1)), re_path("", errors.no_such_route)]
