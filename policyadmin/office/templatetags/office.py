from django import template

from policyadmin.contracts.money import dollars, percent
from policyadmin.office.links import policy_link
from policyadmin.office.parts.cells import shown, status_badge

register = template.Library()
for function in (dollars, percent, policy_link, shown, status_badge):
    register.filter(function.__name__, function)
