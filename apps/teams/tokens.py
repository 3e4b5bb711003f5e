"""API tokens. Only a hash is stored, so a token is shown once."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from knox.auth import TokenAuthentication
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from apps.base.deletion import Consequences
from apps.base.fields import validate
from apps.teams.access import access_ended
from apps.teams.models import ApiToken, User


@transaction.atomic
def create_token(user: User, *, name: str, read_only: bool = False) -> tuple[ApiToken, str]:
    credential, secret = AuthToken.objects.create(user)
    token = ApiToken(credential=credential, user=user, name=name, read_only=read_only)
    validate(token)
    token.save()
    return token, secret


def revocation() -> Consequences:
    return Consequences(note=_("Programs that use this token lose access at once."))


def revoke_token(token: ApiToken) -> None:
    token.credential.delete()
    access_ended(token.user.memberships.values("team"))


class BearerAuthentication(TokenAuthentication):
    def authenticate(self, request: Request) -> Any:
        found = super().authenticate(request)
        writes = found and request.method not in SAFE_METHODS
        if writes and ApiToken.objects.filter(credential=found[1], read_only=True).exists():
            raise PermissionDenied(_("This token may only read."))
        return found

    def _cleanup_token(self, auth_token: AuthToken) -> bool:
        # Ours never expire, so Knox need not look through the user's others on every request.
        return False

    def authenticate_credentials(self, token: bytes) -> Any:
        # Knox would crash on bytes that are not UTF-8.
        if not token.isalnum():
            raise AuthenticationFailed(_("Invalid token."))
        return super().authenticate_credentials(token)


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
