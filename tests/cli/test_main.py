import os
import signal
import stat
import subprocess
from argparse import ArgumentTypeError
from datetime import UTC, date, datetime
from importlib.metadata import version

import psycopg
import pytest
from cryptography.fernet import Fernet

from policyadmin.cli import arguments
from policyadmin.refusal import Refusal
from policyadmin.runtime.home import Home, enter_demo_home


def test_help_lists_only_our_commands_and_options_and_writes_nothing(embedded_cli):
    overview = embedded_cli("--help").stdout
    assert "  serve " in overview
    assert "makemigrations" not in overview
    options = embedded_cli("serve", "--help").stdout
    assert "--port" in options
    assert "--pythonpath" not in options
    assert version("policyadmin") in embedded_cli("--version").stdout
    assert not embedded_cli.home.path.exists()


def test_wrong_usage_exits_2_before_any_server_starts(embedded_cli):
    assert "usage:" in embedded_cli(status=2).stderr
    assert "Did you mean `serve`?" in embedded_cli("sreve", status=2).stderr
    assert "invalid choice" in embedded_cli("user", "add", "a", "--role", "king", status=2).stderr
    assert not (embedded_cli.home.path / "postgres").exists()


def test_an_unreachable_server_is_named_without_its_password(cli, tmp_path):
    absent = str(tmp_path / "absent")
    database = cli("user", "list", status=1, DATABASE_URL=f"postgres://me:hunter2@/b?host={absent}")
    broker = cli("serve", "--only", "beat", status=1, REDIS_URL=f"unix://:hunter2@{absent}")
    assert database.stderr.startswith("DATABASE_URL cannot be reached")
    assert broker.stderr.startswith("REDIS_URL cannot be reached")
    for refusal in (database.stderr, broker.stderr):
        assert "hunter2" not in refusal
        assert refusal.count("\n") == 1


def test_an_unusable_home_is_refused(embedded_cli, tmp_path):
    (tmp_path / "file").touch()
    refused = embedded_cli("user", "list", status=1, POLICYADMIN_HOME=str(tmp_path / "file" / "x"))
    assert "Set POLICYADMIN_HOME" in refused.stderr
    assert "no such user" in embedded_cli("verify", status=1, POLICYADMIN_HOME="~0-0/x").stderr


def test_a_lost_connection_is_a_sentence(cli):
    code = "connection.cursor().execute('SELECT pg_terminate_backend(pg_backend_pid())')"
    failed = cli("shell", "-c", f"from django.db import connection; {code}", status=1)
    assert failed.stderr.startswith("The database failed: terminating connection")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_command_cleanly(cli, number):
    command = cli.start(
        "shell", "-v0", "-c", "import time; print('on', flush=True); time.sleep(99)"
    )
    command.wait_for_output("on")
    command.send_signal(number)
    assert command.wait() == 128 + number
    assert command.output == "on\nInterrupted.\n"


def test_a_closed_pipe_ends_a_command_silently(cli):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*cli.program, "user", "list"]
    done = subprocess.run(command, env=cli.environment, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, b"")


def test_an_upgrade_migrates_on_first_use(cli):
    cli("migrate", "sessions", "zero")
    with psycopg.connect(cli.environment["DATABASE_URL"], autocommit=True) as database:
        database.execute("UPDATE runtime_release SET fingerprint = 'of an older version'")
        cli("user", "list")
        assert database.execute("SELECT count(*) FROM django_session").fetchone() == (0,)


@pytest.mark.parametrize(
    ("upgrade", "named"),
    [
        ("INSERT INTO runtime_release VALUES (DEFAULT, '99.0', '', now())", "policyadmin 99.0"),
        # An upgrade that was cut short has not yet written its release.
        ("INSERT INTO django_migrations VALUES (DEFAULT, 'ledger', '99', now())", "ledger.99"),
    ],
)
def test_a_database_that_a_newer_release_has_upgraded_is_refused(cli, upgrade, named):
    with psycopg.connect(cli.environment["DATABASE_URL"], autocommit=True) as database:
        database.execute(upgrade)
        assert named in cli("cycle", status=1).stderr
        assert database.execute("SELECT count(*) FROM cycle_run").fetchone() == (0,)


def test_the_migrations_match_the_models(cli):
    assert "No changes" in cli("makemigrations", "--check", "--dry-run").stdout


def test_the_https_switch_passes_the_deployment_checks(embedded_cli):
    check = ("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues" in embedded_cli(*check, POLICYADMIN_HTTPS="1").stdout


def test_keys_are_private_made_once_and_yield_to_the_environment(tmp_path, monkeypatch):
    home = Home(tmp_path)
    home.make_keys()
    first = home.key("FIELD_KEY")
    home.make_keys()
    assert Fernet(home.key("FIELD_KEY")).decrypt(Fernet(first).encrypt(b"x")) == b"x"
    assert [stat.S_IMODE(key.stat().st_mode) for key in tmp_path.glob("keys/*")] == [0o600] * 2
    monkeypatch.setenv("POLICYADMIN_FIELD_KEY", "given")
    assert home.key("FIELD_KEY") == "given"


def test_an_emptied_key_is_never_replaced(tmp_path):
    (Home(tmp_path).folder("keys") / "field_key").touch()
    with pytest.raises(Refusal, match="field_key is empty"):
        Home(tmp_path).make_keys()


def test_the_demo_ignores_real_servers(tmp_path, monkeypatch):
    real = {"POLICYADMIN_HOME": str(tmp_path), "DATABASE_URL": "real", "REDIS_URL": "real"}
    monkeypatch.setattr(os, "environ", real)
    enter_demo_home()
    assert real == {"POLICYADMIN_HOME": str(tmp_path / "demo")}


def test_dates_and_times(settings):
    settings.TIME_ZONE = "America/New_York"
    assert arguments.iso_date("2024-02-29") == date(2024, 2, 29)
    assert arguments.iso_month("2025-10") == date(2025, 10, 1)
    assert arguments.iso_time("2025-07-01T12:00") == datetime(2025, 7, 1, 16, tzinfo=UTC)
    assert arguments.iso_time("2025-07-01T12:00Z") == datetime(2025, 7, 1, 12, tzinfo=UTC)
    assert arguments.iso_time("2025-01-01") == datetime(2025, 1, 2, 4, 59, 59, 999999, tzinfo=UTC)


def test_an_offset_that_postgresql_lacks_is_given_in_the_companys_zone(settings):
    settings.TIME_ZONE = "America/New_York"
    assert arguments.iso_time("2025-07-01T12:00-23:59").isoformat() == "2025-07-02T07:59:00-04:00"


@pytest.mark.parametrize(
    ("parse", "text", "error"),
    [
        (arguments.iso_date, "2023-02-30", Refusal),
        (arguments.iso_date, "20230201", ArgumentTypeError),
        (arguments.iso_month, "2025-13", Refusal),
        (arguments.iso_time, "2025-01-01T25:00", Refusal),
        (arguments.iso_time, "9999-12-31T23:00-23:59", Refusal),
        (arguments.iso_time, "yesterday", ArgumentTypeError),
        (arguments.positive, "0", ArgumentTypeError),
        (arguments.port, "65536", ArgumentTypeError),
    ],
)
def test_a_bad_argument_is_named(parse, text, error):
    with pytest.raises(error, match=text):
        parse(text)
