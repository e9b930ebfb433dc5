"""The apps, the servers, the keys, the clock and the logs."""

import os

from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.home import Home
from policyadmin.runtime.settings import environment

INSTALLED_APPS = [
    "policyadmin.cli",
    "policyadmin.runtime",
    "policyadmin.access",
    "policyadmin.ledger",
    "policyadmin.reference",
    "policyadmin.policies",
    "policyadmin.notices",
    "policyadmin.intake",
    "policyadmin.banking",
    "policyadmin.cycle",
    "policyadmin.approvals",
    "policyadmin.office",
    "policyadmin.api",
    "drf_spectacular_sidecar",
    # Neither looks for admin modules: the office lists its own pages.
    "unfold.apps.BasicAppConfig",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "pgtrigger",
]

HOME = Home.current()
SECRET_KEY = HOME.key("SECRET_KEY")
# Encrypts bank details. It is apart from SECRET_KEY so that either can be changed alone.
FIELD_KEY = environment.fernet_key("FIELD_KEY", HOME.key("FIELD_KEY"))

EMBEDDED_DATABASE = not os.environ.get("DATABASE_URL")
DATABASES = {"default": environment.database(os.environ.get("DATABASE_URL") or Postgres(HOME).url)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

EMBEDDED_BROKER = not os.environ.get("REDIS_URL")
BROKER_ADDRESS = environment.broker(os.environ.get("REDIS_URL") or Broker(HOME).url)
WORKER_MEMORY_MB = environment.number("WORKER_MEMORY_MB", 400)

# A payout of more dollars than this needs a second person.
APPROVAL_LIMIT = environment.number("APPROVAL_LIMIT", 10_000)

# A TOML file with the company's own account codes and names, for the journal and trial balance.
CHART_OF_ACCOUNTS = environment.text("CHART_OF_ACCOUNTS")

LANGUAGE_CODE = "en-us"
USE_I18N = False
USE_TZ = True
TIME_ZONE = environment.time_zone("TIME_ZONE")
CYCLE_TIME = environment.time_of_day("CYCLE_TIME", "00:30")
# The night's run is late this long after CYCLE_TIME, and stuck after this long without progress.
CYCLE_HOURS = environment.number("CYCLE_HOURS", 5, most=10_000)
STUCK_SECONDS = environment.number("STUCK_SECONDS", 300)
HEARTBEAT_FILE = environment.text("HEARTBEAT_FILE")

LOG_LEVEL = environment.choice("LOG_LEVEL", ("debug", "info", "warning", "error"), "warning")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "policyadmin.runtime.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL.upper()},
    # Django's own handler would mail each failed request, form fields and all.
    "loggers": {"django": {"handlers": [], "level": "NOTSET"}},
}
