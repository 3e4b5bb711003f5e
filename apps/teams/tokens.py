"""API tokens. Only a hash is stored, so a token is shown once."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from knox.auth import TokenAuthentication
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed

from apps.base.deletion import Consequences
from apps.base.fields import validate
from apps.teams.models import ApiToken, User


@transaction.atomic
def create_token(user: User, *, name: str) -> tuple[ApiToken, str]:
    credential, secret = AuthToken.objects.create(user)
    token = ApiToken(credential=credential, user=user, name=name)
    validate(token)
    token.save()
    return token, secret


def revocation() -> Consequences:
    return Consequences(note=_("Programs that use this token lose access at once."))


def revoke_token(token: ApiToken) -> None:
    token.credential.delete()


class BearerAuthentication(TokenAuthentication):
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
