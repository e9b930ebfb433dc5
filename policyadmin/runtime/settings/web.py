"""Serving pages: hosts, HTTPS, middleware, templates, static files and signing in."""

from datetime import timedelta

from policyadmin.runtime.settings import environment

DEBUG = False
ROOT_URLCONF = "policyadmin.runtime.urls"
WSGI_APPLICATION = "policyadmin.runtime.wsgi.application"

# Loopback is always allowed, for health checks.
ALLOWED_HOSTS = [*environment.words("ALLOWED_HOSTS"), "localhost", "127.0.0.1", "[::1]"]

# HTTPS ends at a proxy in front, which must set X-Forwarded-Proto itself.
HTTPS = environment.flag("HTTPS")
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if HTTPS else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_REDIRECT_EXEMPT = [r"^health(/live)?$"]
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS

# Nothing loads from outside, and nothing inline runs. The data images are QR codes.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "policyadmin.office.errors.stale_form"

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "policyadmin.access.middleware.safe_headers",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "policyadmin.api.errors.one_error_shape",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "policyadmin.access.middleware.require_second_step",
    "axes.middleware.AxesMiddleware",
]
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
# Each level is named for the tone in which the office's stylesheet shows it.
MESSAGE_TAGS = {20: "info", 25: "good", 30: "warn", 40: "bad"}

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Files are served from where the packages installed them, so there is nothing to collect.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGIN_URL = LOGOUT_REDIRECT_URL = "admin:login"
LOGOUT_URL = "admin:logout"
SECOND_STEP_URL = "admin:second_step"
LOGIN_REDIRECT_URL = "admin:index"
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]

# Each request starts the idle time afresh.
SESSION_COOKIE_AGE = 60 * environment.number("IDLE_MINUTES", 30)
SESSION_SAVE_EVERY_REQUEST = SESSION_EXPIRE_AT_BROWSER_CLOSE = True

REQUIRE_TOTP = environment.flag("REQUIRE_TOTP")
OTP_TOTP_ISSUER = "policyadmin"

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = environment.number("LOCKOUT_TRIES", 5)
AXES_COOLOFF_TIME = timedelta(minutes=environment.number("LOCKOUT_MINUTES", 15))
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "policyadmin.office.errors.locked_out"
# By name alone, which W006 questions: behind a proxy, the whole office has one address.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
