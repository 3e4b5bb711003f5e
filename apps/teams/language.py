from django.conf import settings
from django.http import HttpRequest
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin

from apps.teams.models import User


def writing_to(user: User) -> translation.override:
    """For what reaches someone away from a request, as e-mail does."""
    return translation.override(user.language or user.browser_language or settings.LANGUAGE_CODE)


class ChosenLanguageMiddleware(MiddlewareMixin):
    """An account's choice goes before its browser's. A program with a token chooses by Accept-Language alone."""

    def process_request(self, request: HttpRequest) -> None:
        if chosen := getattr(request.user, "language", ""):
            translation.activate(chosen)
