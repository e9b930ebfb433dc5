from django.urls import include, path
from django.views.generic import RedirectView

from policyadmin.office import errors
from policyadmin.runtime import health

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/", include("policyadmin.office.urls")),
    path("api/", include("policyadmin.api.urls")),
    path("health", health.cycle, name="health"),
    path("health/live", health.live, name="health-live"),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.failed
