"""Sign-in through the company's OpenID Connect provider. It proves an address, and gives no place in any team."""

import logging
from collections.abc import Callable
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.teams import accounts, services, tokens
from apps.teams.models import User

logger = logging.getLogger(__name__)


def _turn_back(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_login")


def _failed(request: HttpRequest, why: object) -> HttpResponse:
    logger.warning("A company sign-in failed: %r", why)
    return _turn_back(request, _("Your company's sign-in did not succeed. Try again, or use your password."))


def _account_for(claims: dict[str, Any], state: dict[str, Any]) -> User:
    email, verified = str(claims.get("email") or "").strip().lower(), str(claims.get("email_verified")).lower()
    ours = email.rpartition("@")[2] in settings.OIDC_DOMAINS
    # Some providers never say whether they have verified an address.
    if not (email and (verified == "true" or (ours and verified == "none"))):
        raise RefusedError(None, _("Your company's sign-in gave no verified e-mail address."))
    if user := User.objects.filter(email=email).first():
        return user
    if not (ours or services.open_invitations().filter(email=email).exists()):
        message = _("%(email)s has no account here. Ask a team's owner for an invitation.")
        raise RefusedError(None, message % {"email": email})
    name = str(claims.get("name") or "")[:150]
    user = accounts.create_account(email=email, name=name, password=None)
    for invitation in services.open_invitations().filter(email=email):
        if state.get("next") == invitation.get_absolute_url():
            state["next"] = invitation.team.get_absolute_url()
        services.accept_invitation(invitation, actor=user)
    return user


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        sociallogin.state["process"] = "login"
        if sociallogin.is_existing:
            return
        said = sociallogin.account.extra_data
        try:
            with transaction.atomic():
                user = _account_for({**said.get("id_token", {}), **said.get("userinfo", {})}, sociallogin.state)
                if user.has_usable_password():
                    # Whoever set them may not own the address: an invitation's link proves nothing.
                    user.set_unusable_password()
                    for token in user.tokens.all():
                        tokens.revoke_token(token)
                    messages.info(request, _("Sign in this way from now on: your password and tokens are void."))
                sociallogin.connect(request, user)
        except RefusedError as error:
            raise ImmediateHttpResponse(_turn_back(request, error.message)) from None

    def on_authentication_error(self, request: HttpRequest, provider: Any, **details: Any) -> NoReturn:
        raise ImmediateHttpResponse(_failed(request, details.get("exception") or details.get("error")))


def guarded(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """allauth would answer with a server error if the provider cannot be reached."""

    @login_not_required
    def answer(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except OSError as error:
            return _failed(request, error)

    return answer
