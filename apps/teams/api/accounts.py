from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, delete_operation, operation
from apps.base.pages import site_of
from apps.teams import accounts, tokens
from apps.teams.access import require_admin
from apps.teams.limits import count_attempt
from apps.teams.models import ApiToken, User


class AccountSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "email", "name", "is_admin", "language", "daily_digest"]
        read_only_fields = ["email", "is_admin"]


class PasswordSerializer(serializers.Serializer):
    current_password = serializers.CharField(trim_whitespace=False)
    new_password = serializers.CharField(trim_whitespace=False)


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "read_only", "created_at"]


class NewTokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    token = serializers.CharField(help_text="Shown this once.")


class LinkSerializer(serializers.Serializer):
    url = serializers.CharField()


class Me(Endpoint):
    @operation("Your account", AccountSerializer)
    def get(self, request: Request) -> Response:
        return self.one(AccountSerializer, self.user)

    @operation("Change your name or language, or opt out of the digest", AccountSerializer, body=AccountSerializer)
    def patch(self, request: Request) -> Response:
        accounts.change_account(self.user, **self.body(AccountSerializer, partial=True))
        return self.get(request)


class Password(Endpoint):
    @operation("Change your password", None, body=PasswordSerializer, status=204)
    def post(self, request: Request) -> Response:
        count_attempt(request, "change_password")
        accounts.change_password(self.user, **self.body(PasswordSerializer))
        return Response(status=204)


class Tokens(Endpoint):
    @operation("Your API tokens", TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.many(TokenSerializer, self.user.tokens.all())

    @operation("Create an API token", NewTokenSerializer, body=TokenSerializer, status=201)
    def post(self, request: Request) -> Response:
        token, secret = tokens.create_token(self.user, **self.body(TokenSerializer))
        return Response({"id": token.pk, "name": token.name, "token": secret}, status=201)


class Token(Endpoint):
    @delete_operation("Revoke an API token")
    def delete(self, request: Request, token_id: int) -> Response:
        token = get_object_or_404(self.user.tokens, pk=token_id)
        return self.deletion(tokens.revocation(), lambda: tokens.revoke_token(token))


class Accounts(Endpoint):
    @operation("Every account, for the site's administrator", AccountSerializer(many=True))
    def get(self, request: Request) -> Response:
        require_admin(self.user)
        return self.many(AccountSerializer, User.objects.order_by("email"))


class ResetLink(Endpoint):
    @operation("Make a password-reset link, as the site's administrator", LinkSerializer)
    def post(self, request: Request, user_id: int) -> Response:
        require_admin(self.user)
        return Response({"url": site_of(request) + accounts.reset_path(get_object_or_404(User, pk=user_id))})
