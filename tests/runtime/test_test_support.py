import psycopg
import pytest
from django.conf import settings
from django.contrib.auth.models import Group

from policyadmin.runtime.models import Release


def test_the_home_is_not_the_users_own():
    assert settings.HOME.path.name.startswith("policyadmin-tests-")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("attempt", [1, 2])
def test_a_test_that_commits_starts_from_a_new_homes_database(attempt):
    assert Release.objects.count() == 1
    assert Group.objects.get_or_create(name="left behind")[1]


def test_commands_run_on_a_database_of_their_own(cli):
    cli("shell", "-c", "Group.objects.create(name='committed')")
    with psycopg.connect(cli.environment["DATABASE_URL"]) as database:
        assert ("committed",) in database.execute("SELECT name FROM auth_group").fetchall()
