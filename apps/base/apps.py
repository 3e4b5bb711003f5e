from functools import partial

from django.apps import AppConfig
from django.utils.formats import get_format
from django.utils.translation import gettext

from apps.base import translation


class BaseConfig(AppConfig):
    name = "apps.base"

    def ready(self) -> None:
        translation.install(gettext, partial(get_format, "DECIMAL_SEPARATOR"))
