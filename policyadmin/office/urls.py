"""Every page of the office. Importing a module also adds its menu entries, panels and sections."""

from policyadmin.office import (
    approving,
    bank,
    cycle,
    loading,
    notices,
    products,
    projecting,
    reports,
    signing_in,
    staff,
    tokens,
)
from policyadmin.office.desk import pages as desk
from policyadmin.office.home import pages as home
from policyadmin.office.policy import pages as policy
from policyadmin.office.reference import pages as reference

app_name = "admin"

urlpatterns = [
    *signing_in.urlpatterns,
    *home.urlpatterns,
    *policy.urlpatterns,
    *desk.urlpatterns,
    *approving.urlpatterns,
    *projecting.urlpatterns,
    *bank.urlpatterns,
    *notices.urlpatterns,
    *reference.urlpatterns,
    *products.urlpatterns,
    *cycle.urlpatterns,
    *loading.urlpatterns,
    *reports.urlpatterns,
    *staff.urlpatterns,
    *tokens.urlpatterns,
]
