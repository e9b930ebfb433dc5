"""Every page of the office. Importing a module also adds its menu entries, panels and sections."""

from policyadmin.office import approving, signing_in, staff, tokens
from policyadmin.office.desk import pages as desk
from policyadmin.office.home import pages as home
from policyadmin.office.policy import pages as policy

app_name = "admin"

urlpatterns = [
    *signing_in.urlpatterns,
    *home.urlpatterns,
    *policy.urlpatterns,
    *desk.urlpatterns,
    *approving.urlpatterns,
    *staff.urlpatterns,
    *tokens.urlpatterns,
]
