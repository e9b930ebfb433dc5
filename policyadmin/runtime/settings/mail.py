"""Outgoing mail. Without POLICYADMIN_SMTP_URL none is sent."""

from urllib.parse import unquote

from policyadmin.runtime.settings import environment

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
_url = environment.text("SMTP_URL")
_server = environment.url("POLICYADMIN_SMTP_URL", _url or "smtp://", _PORTS)

MAIL_IS_CONFIGURED = bool(_url)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if _url else 'dummy'}.EmailBackend"
EMAIL_HOST = _server.hostname or ""
EMAIL_PORT = _server.port or _PORTS[_server.scheme]
EMAIL_HOST_USER = unquote(_server.username or "")
EMAIL_HOST_PASSWORD = unquote(_server.password or "")
EMAIL_USE_TLS = _server.scheme == "smtp+tls"
EMAIL_USE_SSL = _server.scheme == "smtps"
EMAIL_TIMEOUT = 30
EMAIL_SUBJECT_PREFIX = "[policyadmin] "

DEFAULT_FROM_EMAIL = SERVER_EMAIL = environment.text("MAIL_FROM", "policyadmin@localhost")
ADMINS = [(address, address) for address in environment.words("ADMINS")]
