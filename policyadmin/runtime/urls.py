from django.contrib import admin
from django.urls import path
from django.views.generic import RedirectView

from policyadmin.runtime import health

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/", admin.site.urls),
    path("health", health.cycle, name="health"),
    path("health/live", health.live, name="health-live"),
]
