"""Django's settings, derived from the environment. docs/settings.md lists the variables."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url

import experiments
from gridbid.environment import MAIL_PORTS, read_environment, secret_key
from market import shipped

_environment = read_environment()

DATA_FOLDER = _environment.data
#: The address that people use to reach the site; empty when each request's own will do.
PUBLIC_URL = _environment.url
#: Daphne is not given certificates, so an https address means that a proxy stands in front.
BEHIND_PROXY = PUBLIC_URL.startswith("https:")
REDIS_URL = _environment.redis_url
TOURNAMENT_WORKERS = _environment.tournament_workers
TOURNAMENT_SCHEDULER = _environment.scheduler

DEBUG = _environment.debug
SECRET_KEY = secret_key(_environment)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_environment.allowed_hosts]
if _public_host := urlsplit(PUBLIC_URL).hostname:
    ALLOWED_HOSTS.append(_public_host)

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "channels",
    "csp",
    "django_htmx",
    "django_tasks",
    "django_tasks_db",
    *experiments.APPS,
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "gridbid.urls"
ASGI_APPLICATION = "gridbid.asgi.application"

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [shipped.TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["experiments.web.filters"],
        },
    }
]
FORM_RENDERER = "experiments.web.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [Path(experiments.__file__).parent / "static"]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = _environment.time_zone

# Storage

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
_database: dict[str, Any] = (
    dict(dj_database_url.parse(_environment.database_url))
    if _environment.database_url
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": _environment.sqlite_file}
)
if _database["ENGINE"] == "django.db.backends.sqlite3":
    _database["OPTIONS"] = {
        # A transaction that reads and then writes would otherwise fail at once on a busy file.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
    _database["CONN_MAX_AGE"] = None
else:
    # Each request has a thread, so a class that joins at once would pass PostgreSQL's limit on
    # connections.
    _pool: dict[str, Any] = {"min_size": 1, "max_size": 12, "timeout": 15}
    # In an outage the pool's retries grow ever further apart, unless they start afresh.
    _pool |= {"reconnect_timeout": 2, "reconnect_failed": lambda pool: pool.check()}
    _database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {}), "pool": _pool}
    _database["CONN_HEALTH_CHECKS"] = True
DATABASES = {"default": _database}

# One process delivers its own news; several need Redis to carry it between them.
CHANNEL_LAYERS: dict[str, dict[str, Any]] = {}
if REDIS_URL:
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.core.RedisChannelLayer",
        # The client's default timeout is shorter than the layer's wait on an idle channel.
        "CONFIG": {"hosts": [{"address": REDIS_URL, "socket_timeout": 30}]},
    }

TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend", "QUEUES": ["quick", "long"]}}

# Accounts

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "courses:list"
LOGOUT_REDIRECT_URL = "home"

AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=10)
# A whole campus can share one address, so an address alone must not lock anybody out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "experiments.accounts.lockout.attempted_email"
AXES_CLIENT_IP_CALLABLE = "experiments.web.limits.client_address"
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True

# E-mail, for password resets alone

SENDS_EMAIL = bool(_environment.email_url)
if SENDS_EMAIL:
    _mail = urlsplit(_environment.email_url)
    EMAIL_HOST, EMAIL_PORT = _mail.hostname, _mail.port or MAIL_PORTS[_mail.scheme]
    EMAIL_HOST_USER = unquote(_mail.username or "")
    EMAIL_HOST_PASSWORD = unquote(_mail.password or "")
    EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+starttls", _mail.scheme == "smtps"
    EMAIL_TIMEOUT = 15
    DEFAULT_FROM_EMAIL = _environment.email_from or f"Gridbid <gridbid@{_public_host}>"

# Browser security

SESSION_COOKIE_NAME = "gridbid_session"
# Students have no account: the cookie is what brings them back to their work all term.
SESSION_COOKIE_AGE = int(timedelta(days=120).total_seconds())
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    # Monitors ask each process directly.
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = int(timedelta(days=180).total_seconds())
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Browsers' preload list is for whole domains and hard to leave: not for an app to decide.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]
else:
    # Browsers ignore this header over plain HTTP, and log an error for it.
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# A tournament's form has a field for every entrant, and a class can be dropped in file by file.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 1000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "text": {"class": "experiments.operations.logs.TextFormatter"},
        "json": {"class": "experiments.operations.logs.JsonFormatter"},
        "unscrubbed": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "filters": {"not_a_departure": {"()": "experiments.operations.logs.NotADeparture"}},
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": "unscrubbed" if DEBUG else _environment.log_format,
        }
    },
    "root": {"handlers": ["console"], "level": _environment.log_level},
    "loggers": {
        "django": {"handlers": [], "level": _environment.log_level},
        # Their warnings quote addresses that hold tokens, and the e-mail addresses tried.
        "django.request": {"level": "ERROR"},
        "django.security.csrf": {"level": "ERROR"},
        "axes": {"level": "ERROR"},
        "asyncio": {"filters": ["not_a_departure"]},
        # It warns of every attempt to reconnect. Whoever needed the connection says so once.
        "psycopg": {"level": "ERROR"},
        # The page that the visitor gets explains it, and a scanner would fill the log.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
    },
}
