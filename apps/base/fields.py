"""Model fields, and the check that every service runs before it saves."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.base.spreadsheets import TEXT_LIMIT


def prose(verbose_name: Any, **options: Any) -> "models.TextField[str, str]":
    options = {"blank": True, "default": "", **options}
    return models.TextField(verbose_name, validators=[MaxLengthValidator(TEXT_LIMIT)], **options)


def validate(instance: models.Model, only: Iterable[str] | None = None) -> None:
    """Check the plain fields. Relations are left out: services fetch those through scoped queries."""
    wanted = None if only is None else set(only)
    skipped = {
        field.name
        for field in instance._meta.fields
        if field.is_relation or (wanted is not None and field.name not in wanted)
    }
    for each in instance._meta.fields:
        # Django lets these through in a domain. They come with a paste, and no mail would reach the address.
        if isinstance(each, models.EmailField) and not each.value_from_object(instance).isprintable():
            raise RefusedError(each.name, _("This address has an invisible character in it. Type it afresh."))
    try:
        instance.clean_fields(exclude=skipped)
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise RefusedError(field, " ".join(messages)) from None


def update(instance: models.Model, values: dict[str, Any]) -> None:
    for field, value in values.items():
        setattr(instance, field, value)
    validate(instance, values)
    instance.save(update_fields=list(values))
