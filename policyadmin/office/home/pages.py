from django.urls import path

from policyadmin.access.abilities import Ability
from policyadmin.office import navigation
from policyadmin.office.pages import Page


class Home(Page):
    ability = Ability.VIEW
    title = "Today"
    template_name = "office/base.html"


navigation.add(navigation.Group.DESK, "Today", "home", "index", order=0)

urlpatterns = [path("", Home.as_view(), name="index")]
