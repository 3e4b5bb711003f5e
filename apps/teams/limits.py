"""Limits on guessing and on sending mail, for pages and the API alike. The rates are in `ACCOUNT_RATE_LIMITS`."""

from allauth.core import ratelimit
from django.http import HttpRequest
from django.utils.translation import gettext as _

from apps.base.errors import TooOftenError


def count_attempt(request: HttpRequest, action: str) -> None:
    # allauth counts no GET, but opening an invitation's link is one.
    attempt = HttpRequest()
    attempt.method, attempt.META = "POST", request.META
    if not ratelimit.consume(attempt, action=action, user=request.user):
        raise TooOftenError(_("There have been too many attempts. Wait a few minutes, and try again."))
