"""An account for each role, and a client signed in to it.

staff.user("clerk")                     # made on first use, and named for its role
staff.client("clerk").get(address)
staff.client("supervisor", name="sam")  # a second person in the same role
"""

from django.contrib.auth.models import User
from django.test import Client

from policyadmin.access import accounts

PASSWORD = "seven-green-ledgers"


class Staff:
    def user(self, role, name=None):
        known = User.objects.filter(username=name or role).first()
        return known or accounts.add(name or role, accounts.Role(role), PASSWORD, "test")

    def client(self, role, name=None, **options):
        client = Client(**options)
        client.force_login(self.user(role, name))
        return client
