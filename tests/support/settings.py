"""The product's settings, for a home and a database that belong to this pytest process alone.

They are chosen through the environment, so that workers started by a test find the same ones.
"""

from tests.support.isolation import isolate

isolate()

from policyadmin.runtime.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Look static files up on demand, rather than listing them all for every test client.
WHITENOISE_AUTOREFRESH = True
