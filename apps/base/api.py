"""What every REST endpoint shares: strict input, paging, errors and its entry in the schema."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist, RequestDataTooBig
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import exceptions, serializers, views
from rest_framework.generics import GenericAPIView
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from apps.base.deletion import Consequences
from apps.base.errors import ConflictError, RefusedError, TooOftenError
from apps.base.spreadsheets import TEXT_LIMIT

Handler = TypeVar("Handler", bound=Callable[..., Any])

# For the schema of an answer that holds more than its page.
PAGING = [OpenApiParameter("limit", int, description="Up to 1,000."), OpenApiParameter("offset", int)]


class Paging(LimitOffsetPagination):
    default_limit = 100
    max_limit = 1000

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        # DRF would quietly fall back on its defaults.
        for name, least in (("limit", 1), ("offset", 0)):
            text = request.query_params.get(name, str(least))
            if not (text.isascii() and text.isdigit() and len(text) < 16 and int(text) >= least):
                raise RefusedError(name, _("Give a whole number, %(least)d or more.") % {"least": least})
        return super().paginate_queryset(queryset, request, view)


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


def number_field(help_text: str | None = None) -> NumberField:
    return NumberField(required=False, allow_null=True, help_text=help_text)


def text_field(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, allow_null=True, max_length=TEXT_LIMIT, **options)


class MomentField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        # A date alone would be taken for the start of that day, where its end may well be meant.
        if isinstance(value, str) and ":" not in value:
            raise serializers.ValidationError(_("Give a date and a time, such as 2031-03-01T17:00-03:00."))
        return super().to_internal_value(value)


class IdField(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=2**53, **options)


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class IdOrTextField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        return IdField().run_validation(data) if type(data) is int else super().to_internal_value(data)

    def run_validators(self, value: Any) -> None:
        super().run_validators(str(value))


class ChartFormatField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(["json", "svg", "png"], default="json", help_text="`svg` and `png` give its chart.")


class ConsequencesSerializer(serializers.Serializer):
    removed = serializers.ListField(child=serializers.CharField())
    note = serializers.CharField()


class PageSerializer(serializers.Serializer):
    """For the schema of an answer that holds more than its page."""

    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)


class DryRunSerializer(serializers.Serializer):
    dry_run = serializers.BooleanField(default=False, help_text="Only say what would go.")


class Endpoint(GenericAPIView):
    pagination_class = Paging

    @property
    def user(self) -> Any:
        return self.request.user

    def page_of(self, items: list[Any]) -> list[Any]:
        return list(self.paginate_queryset(items) or ())

    def body(self, shape: type[serializers.Serializer], *, partial: bool = False) -> dict[str, Any]:
        return _read(shape(data=self.request.data, partial=partial))

    def query(self, shape: type[serializers.Serializer]) -> dict[str, Any]:
        given = {name: value for name, value in self.request.query_params.items() if name not in ("limit", "offset")}
        return _read(shape(data=given))

    def one(self, shape: type[serializers.Serializer], instance: Any, status: int = 200) -> Response:
        return Response(shape(instance, context={"request": self.request}).data, status=status)

    def many(self, shape: type[serializers.Serializer], items: Any) -> Response:
        page = self.paginate_queryset(items)
        return self.get_paginated_response(shape(page, many=True, context={"request": self.request}).data)

    def deletion(self, consequences: Consequences, delete: Callable[[], object]) -> Response:
        if not self.query(DryRunSerializer)["dry_run"]:
            delete()
        return self.one(ConsequencesSerializer, consequences)


class UploadEndpoint(Endpoint):
    parser_classes = [MultiPartParser]


class FileEndpoint(Endpoint):
    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        # A client may well ask for just the file's type, which errors do not have.
        return super().perform_content_negotiation(request, force=True)


def _refuse_unknown(shape: Any, data: Any) -> None:
    """A misspelt or read-only field must not look as if it had been saved, however deep it lies."""
    if isinstance(shape, serializers.Serializer) and isinstance(data, Mapping):
        known = {name: field for name, field in shape.fields.items() if not field.read_only}
        for name, value in data.items():
            if name not in known:
                message = _("This cannot be given here. Use: %(names)s.") % {"names": ", ".join(known)}
                raise RefusedError(ascii(name)[1:-1], message)
            _refuse_unknown(known[name], value)
    elif isinstance(getattr(shape, "child", None), serializers.Serializer) and isinstance(data, list):
        for each in data:
            _refuse_unknown(shape.child, each)


def _read(serializer: serializers.Serializer) -> dict[str, Any]:
    _refuse_unknown(serializer, serializer.initial_data)
    if not serializer.is_valid():
        for name, errors in serializer.errors.items():
            field = serializer.fields.get(name)
            if isinstance(field, serializers.ChoiceField) and getattr(errors[0], "code", "") == "invalid_choice":
                errors[0] += " " + _("Use: %(names)s.") % {"names": ", ".join(filter(None, map(str, field.choices)))}
        raise exceptions.ValidationError(serializer.errors)
    return dict(serializer.validated_data)


def operation(
    summary: str,
    response: Any,
    *,
    body: Any = None,
    query: Sequence[type[serializers.Serializer] | OpenApiParameter] = (),
    status: int = 200,
    **options: Any,
) -> Callable[[Handler], Handler]:
    return extend_schema(summary=summary, request=body, responses={status: response}, parameters=query, **options)


def delete_operation(summary: str) -> Callable[[Handler], Handler]:
    return operation(summary, ConsequencesSerializer, query=[DryRunSerializer])


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ConflictError):
        return Response({"detail": error.message, "current": error.current, "version": error.version}, status=409)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": _("The request is too large.")}, status=413)
    if isinstance(error, TooOftenError):
        return Response({"detail": str(error)}, status=429)
    if isinstance(error, RefusedError):
        error = exceptions.ValidationError({error.field or "non_field_errors": [error.message]})
    elif isinstance(error, Http404 | ObjectDoesNotExist):
        error = exceptions.NotFound()
    response = views.exception_handler(error, context)
    if response is not None:
        # A message may quote the input, and half of a surrogate pair cannot be written as UTF-8.
        response.data = json.loads(json.dumps(response.data, ensure_ascii=False).encode(errors="replace"))
    return response
