from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language_from_request

from apps.base.pages import site_of
from apps.teams.models import User


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("account")

    def add_message(self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **kw: Any) -> None:
        # The page that follows already shows who is signed in.
        if not message_template.endswith(("logged_in.txt", "logged_out.txt")):
            super().add_message(request, level, message_template, *args, **kw)


def remember_site(request: HttpRequest, user: User, **_signal: Any) -> None:
    # A sign-in made by a program may have no real request.
    if "SERVER_NAME" in request.META:
        User.objects.filter(pk=user.pk).update(
            site=site_of(request), browser_language=get_language_from_request(request)
        )
