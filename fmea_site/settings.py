"""Settings, all from the environment. docs/deployment.md lists the variables."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ

from fmea_site.data_folder import data_folder, secret_key

env = environ.Env()

# A wheel carries templates and bundles inside this package; a checkout has them beside it.
_package = Path(__file__).resolve().parent
_resources = _package if (_package / "templates").is_dir() else _package.parent
ASSETS_DIR = _resources / "static" / "dist"

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
SECRET_KEY = env.str("FMEA_SECRET_KEY", "") or secret_key(DATA_DIR)
DEBUG = env.bool("FMEA_DEBUG", False)

PUBLIC_URL = env.str("FMEA_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("FMEA_ALLOWED_HOSTS", default=[])]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_SSL_HOST, SECURE_REDIRECT_EXEMPT = urlsplit(PUBLIC_URL).netloc, [r"^healthz$"]
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    # Browsers' preload list is for whole domains, and is hard to leave: that is for the domain's owner to choose.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "fmea.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        # A transaction that began as a reader cannot wait for the write lock: it fails at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
    }
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
# Named after the database, so that two installations can share one Redis.
REDIS_NAMESPACE = f"fmea-{Path(DATABASES['default']['NAME']).stem}"
REDIS_TIMEOUTS: dict[str, Any] = {"socket_connect_timeout": 1, "socket_timeout": 2}
CACHES = {
    "default": {
        "BACKEND": "apps.base.cache.SharedCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": REDIS_NAMESPACE,
        "OPTIONS": REDIS_TIMEOUTS,
    }
    if REDIS_URL
    else {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}}
}
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
# No message needs redelivering, and with ack_emulation kombu 5.7's worker dies if Redis goes while it holds one.
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 1, "ack_emulation": False} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = REDIS_NAMESPACE
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(REDIS_URL)
CELERY_CONTROL_EXCHANGE = REDIS_NAMESPACE
# What one fault tree may take to solve.
SOLVER_SECONDS = env.float("FMEA_SOLVER_SECONDS", 120)
SOLVER_MEGABYTES = env.int("FMEA_SOLVER_MEGABYTES", 2048)
# Seconds without a change that end a burst, after which the rankings are refreshed.
RANKING_REFRESH_DELAY = 0.5

INSTALLED_APPS = [
    "fmea_site",
    "apps.base",
    "apps.teams",
    "apps.jobs",
    "apps.history",
    "apps.scales",
    "apps.systems",
    "apps.analyses",
    "apps.attachments",
    "apps.live",
    "apps.ratings",
    "apps.actions",
    "apps.ranking",
    "apps.criticality",
    "apps.comments",
    "apps.worksheet",
    "apps.meetings",
    "apps.reliability",
    "apps.revisions",
    "apps.exchange",
    "apps.failures",
    "apps.overview",
    "apps.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "fmea_site.middleware.ContentPolicyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "fmea_site.middleware.SlashMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.teams.language.ChosenLanguageMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "apps.base.middleware.RefusalsMiddleware",
]
ROOT_URLCONF = "fmea_site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_resources / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "apps.base.templatetags.quorum"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "apps.base.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR]
SERVESTATIC_USE_FINDERS = True
SERVESTATIC_IMMUTABLE_FILE_TEST = r"-[0-9A-Z]{8}\.\w+$"

LANGUAGE_CODE = "pt-br" if env.str("FMEA_LANGUAGE", "").lower().startswith("pt") else "en"
LANGUAGES = [("en", "English"), ("pt-br", "Português")]
FORMAT_MODULE_PATH = "fmea_site.formats"
TIME_ZONE = env.str("FMEA_TIME_ZONE", "UTC")

AUTH_USER_MODEL = "teams.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
# Browsers share cookies between ports, so the demo and the real site must not use one name.
SESSION_COOKIE_NAME = env.str("FMEA_COOKIE_NAME", "fmea_session")
ACCOUNT_ADAPTER = "apps.teams.sign_in.Adapter"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGIN_METHODS = {"email"}
# A whole meeting may sign in from one address. allauth's limits on resetting a password apply too.
ACCOUNT_RATE_LIMITS = {
    "login": "120/m/ip",
    "login_failed": "30/m/ip,5/5m/key",
    "change_password": "5/m/user",
    "invite": "500/h/user",
    "join": "120/m/ip",
}
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

_provider = env.str("FMEA_OIDC_URL", "").rstrip("/")
OIDC_NAME = (env.str("FMEA_OIDC_NAME", "") or urlsplit(_provider).netloc) if _provider else ""
OIDC_DOMAINS = [each.strip().lower() for each in env.list("FMEA_OIDC_DOMAINS", default=[])]
SOCIALACCOUNT_ADAPTER = "apps.teams.company.Adapter"
# The content security policy lets no form lead to another site.
SOCIALACCOUNT_LOGIN_ON_GET = True
if _provider:
    _client = {"client_id": env.str("FMEA_OIDC_CLIENT_ID"), "secret": env.str("FMEA_OIDC_CLIENT_SECRET")}
    _protocol = {"server_url": _provider, "oauth_pkce_enabled": True}
    SOCIALACCOUNT_PROVIDERS = {
        "openid_connect": {"APPS": [{"provider_id": "company", "name": OIDC_NAME, **_client, "settings": _protocol}]}
    }

MAIL_SERVER = bool(env.str("EMAIL_URL", ""))
globals().update(env.email_url_config(env.str("EMAIL_URL", "") or "consolemail://"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("FMEA_FROM_EMAIL", "") or "Quorum FMEA <fmea@localhost>"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.teams.tokens.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["apps.base.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "apps.base.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "apps.base.api.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
}
KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {"AUTH_HEADER_PREFIX": "Bearer", "TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "Quorum FMEA",
    "DESCRIPTION": "Create a token on your account page, or with `fmea token EMAIL`, "
    "and send it as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "AnalysisKind": "apps.analyses.models.Kind",
        "ComponentKind": "apps.systems.models.ComponentKind",
        "Aggregation": "apps.analyses.models.Aggregation",
        "EffectLevel": "apps.analyses.models.EffectLevel",
        "DifferenceKind": ["added", "changed", "removed"],
        "Factor": ["severity", "occurrence", "detection"],
        "RoundStatus": "apps.ratings.models.RoundStatus",
        "SessionStatus": "apps.meetings.models.SessionStatus",
        "EditKind": ["edit", "paste", "fill", "replace", "clear"],
        "OpenPointKind": ["disputed", "thread", "unrated", "not_reached"],
        "JobStatus": "apps.jobs.models.Status",
        "ActionKind": "apps.actions.models.ActionKind",
        "ActionStatus": "apps.actions.models.Status",
        "RiskStage": "apps.actions.models.Stage",
        "RevisionStatus": "apps.revisions.models.RevisionStatus",
        "GapKind": "apps.revisions.gaps.KEYS",
        "ComparedKind": "apps.revisions.comparison.KINDS",
        "DiagramKind": "apps.reliability.models.DiagramKind",
        "LinkKind": "apps.reliability.models.TieKind",
        "NodeKind": "apps.reliability.serializers.NODE_KEYS",
        "HitKind": "apps.overview.search.KINDS",
    },
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "filter": True, "validatorUrl": None, "defaultModelsExpandDepth": 0},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
