import secrets
from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.base.fields import update, validate
from apps.teams.models import User


def setup_key() -> str:
    return salted_hmac("first account", "", algorithm="sha256").hexdigest()[:32]


def setup_is_open(key: str) -> bool:
    return constant_time_compare(key, setup_key()) and not User.objects.exists()


def random_password() -> str:
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _letter in range(4)) for _group in range(3))


def _judge(password: str, field: str) -> None:
    try:
        validate_password(password)
    except ValidationError as error:
        raise RefusedError(field, " ".join(error.messages)) from None


def create_account(*, email: str, name: str, password: str | None, judge_password: bool = True) -> User:
    """The first account administers the site. One with no password signs in through its company."""
    user = User(email=email.strip().lower(), name=name, is_admin=not User.objects.exists())
    validate(user, ["email", "name"])
    if judge_password and password is not None:
        _judge(password, "password")
    user.set_password(password)
    try:
        with transaction.atomic():
            user.save()
    except IntegrityError:
        raise RefusedError("email", _("%(email)s already has an account.") % {"email": user.email}) from None
    return user


def change_account(user: User, **values: Any) -> None:
    update(user, values)


def change_password(user: User, *, current_password: str, new_password: str) -> None:
    if not user.check_password(current_password):
        raise RefusedError("current_password", _("This is not your current password."))
    _judge(new_password, "new_password")
    user.set_password(new_password)
    user.save(update_fields=["password"])


def reset_path(user: User) -> str:
    """The link that a reset e-mail would carry, for sites with no mail server."""
    keys = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=keys)
