"""Django settings. All that differs between installations comes from the environment."""

import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import environ

from ldar.cli import APPS
from ldar.home import data_folder, secret_key

env = environ.Env()


def _checked(name: str, pattern: str, example: str, default: str = "") -> str:
    """A variable's value. The message leaves a bad one out, since it may hold a password."""
    value = env.str(name, "").strip() or default
    if value and not re.fullmatch(pattern, value):
        sys.exit(f"{name} is not valid. Write it like {example}.")
    return value


def _is_host_of(host: str, url: str) -> bool:
    """Not if the URL was cut inside its password, part of which an error would then show as a port or a name."""
    without_query = re.sub(r"(?<=[^/]/)([^/@?]*)\?\w+=.*", r"\1", url)
    _, at, written = without_query.rpartition("@")
    written, first_host = (unquote(text).lower().lstrip("[/") for text in (written, host.partition(",")[0]))
    return not at or written.startswith(first_host)


def _address(name: str, pattern: str, example: str, read: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    """What `read` makes of a URL that may hold a password, or nothing if the variable is not set."""
    if not (url := _checked(name, pattern, example)):
        return {}
    with suppress(ValueError):
        parts = read(url)
        if _is_host_of(parts.get("HOST") or parts.get("EMAIL_HOST") or "", url):
            return parts
    sys.exit(
        f"{name} is not valid. Write it like {example}. "
        "In a password, write # as %23, / as %2F, ? as %3F, @ as %40, [ as %5B, ] as %5D and % as %25."
    )


def _redis_parts(url: str) -> dict[str, Any]:
    parts = urlsplit(url)
    return {"URL": url, "HOST": parts.hostname, "PORT": parts.port}


LDAR_HOME = data_folder()
LDAR_HOME.mkdir(parents=True, exist_ok=True, mode=0o700)
LDAR_APPS = APPS

# A wheel carries templates/ and static/ inside this package; a checkout has them beside it.
_package = Path(__file__).resolve().parent
ASSET_ROOT = _package if (_package / "templates").is_dir() else _package.parent

SECRET_KEY = env.str("LDAR_SECRET_KEY", "") or secret_key(LDAR_HOME)
DEBUG = False

# The address that users type. One that starts with https says that a proxy in front ends the TLS.
LDAR_URL = _checked("LDAR_URL", r"https?://[\w.-]+(:\d+)?/?", "https://ldar.example.com").rstrip("/")
LDAR_HTTPS = LDAR_URL.startswith("https:")
LDAR_PROXY = env.str("LDAR_PROXY", "") or ("127.0.0.1" if LDAR_HTTPS else "")
LDAR_MAX_UPLOAD_MB = int(_checked("LDAR_MAX_UPLOAD_MB", r"[1-9]\d*", "4096", default="4096"))
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(LDAR_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [LDAR_URL] if LDAR_URL else []
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LDAR_HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = LDAR_HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 * LDAR_HTTPS
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 << 20
# Every row of the longest page of a list may be ticked, and sent with a form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000

INSTALLED_APPS = [
    *APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "common.web.policy.content_security_policy",
    "common.web.failures.AnswerFailures",
    "common.web.write_queue.WriteQueue",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "ldar.routing"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "common.templatetags.ldar"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "common.web.navigation.context",
                "common.web.site.context",
            ],
        },
    }
]

DATABASES: dict[str, dict[str, Any]] = {
    "default": _address(
        "DATABASE_URL", r"(postgres|postgresql|sqlite)://.+", "postgres://user:password@host/ldar", env.db_url_config
    )
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": LDAR_HOME / "ldar.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # WAL lets pages read during an import. IMMEDIATE makes writers queue instead of failing halfway.
    # Each insert of many rows has a journal of its own, which would otherwise spill into a temporary file.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-65536; PRAGMA temp_store=MEMORY",
        "transaction_mode": "IMMEDIATE",
        "timeout": 300,
        # One write runs more kinds of statement than the usual 128, and would have to compile each of them again.
        "cached_statements": 1000,
    }
else:
    # A new connection costs a short page as much again.
    DATABASES["default"] = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True} | DATABASES["default"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = _address("REDIS_URL", r"rediss?://.+", "redis://host:6379/0", _redis_parts).get("URL", "")
LDAR_QUEUE = env.str("LDAR_QUEUE", "") or "ldar"

LDAR_BACKUP_DIR = env.str("LDAR_BACKUP_DIR", "").strip()
LDAR_BACKUP_KEEP = int(_checked("LDAR_BACKUP_KEEP", r"[1-9]\d{0,3}", "14", default="14"))
LDAR_BACKUP_WARN_DAYS = int(_checked("LDAR_BACKUP_WARN_DAYS", r"[1-9]\d{0,3}", "3", default="3"))

_email = _address(
    "EMAIL_URL", r"(smtp|smtp\+tls|smtp\+ssl|filemail|consolemail)://.*", "smtp://host:25", env.email_url_config
)
LDAR_SENDS_EMAIL = bool(_email)
vars().update(_email)
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("LDAR_FROM_EMAIL", "") or f"ldar@{urlsplit(LDAR_URL).hostname or 'localhost'}"

AUTH_USER_MODEL = "common.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
AUTHENTICATION_BACKENDS = ["common.web.authentication.PasswordBackend"]
# By name and address together, so that nobody can lock a colleague out from elsewhere.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_VERBOSE = False

# Single sign-on is off until the provider is named. Only a provider on this machine may do without TLS.
_ISSUER = r"(https://[\w.-]+|http://(localhost|127\.0\.0\.1))(:\d+)?(/\S*)?"
LDAR_OIDC_ISSUER = _checked("LDAR_OIDC_ISSUER", _ISSUER, "https://login.example.com/realms/plant")
LDAR_OIDC_CLIENT_ID = env.str("LDAR_OIDC_CLIENT_ID", "").strip()
LDAR_OIDC_CLIENT_SECRET = os.environ.get("LDAR_OIDC_CLIENT_SECRET", "").strip()
LDAR_OIDC_NAME = env.str("LDAR_OIDC_NAME", "") or "your company account"
LDAR_OIDC_SCOPES = env.str("LDAR_OIDC_SCOPES", "") or "openid email profile"
LDAR_OIDC_ROLES_CLAIM = env.str("LDAR_OIDC_ROLES_CLAIM", "").strip()
LDAR_OIDC_VERIFIED_CLAIM = env.str("LDAR_OIDC_VERIFIED_CLAIM", "").strip() or "email_verified"
if LDAR_OIDC_ISSUER and not (LDAR_OIDC_CLIENT_ID and LDAR_OIDC_CLIENT_SECRET):
    sys.exit("LDAR_OIDC_ISSUER is set, so LDAR_OIDC_CLIENT_ID and LDAR_OIDC_CLIENT_SECRET are needed too.")

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

TIME_ZONE = "UTC"
USE_I18N = False

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_ROOT / "static"]
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "common.web.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {
        "user": _checked("LDAR_API_RATE", r"[1-9]\d*/(second|minute|hour|day)", "600/minute", default="600/minute")
    },
    # The server has already taken the address from a trusted proxy, so a caller's own header counts for nothing.
    "NUM_PROXIES": 0,
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "common.web.api.answer_exception",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "LDAR API",
    "VERSION": "1",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Times are local to the facility.",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/facilities/\{code\}(?=/.))?",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "AUTHENTICATION_WHITELIST": ["common.web.authentication.BearerAuthentication"],
}

# With DEBUG off, Django would otherwise keep a page's traceback to itself.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "loggers": {
        "django": {"handlers": ["stderr"], "level": "ERROR"},
        "waitress": {"handlers": ["stderr"], "level": "ERROR"},
        # At a worker's level, these would log every step of every PDF.
        **{name: {"level": "WARNING"} for name in ("weasyprint", "fontTools")},
        **{name: {"handlers": ["stderr"], "level": "WARNING"} for name in ("axes", *APPS)},
    },
}
