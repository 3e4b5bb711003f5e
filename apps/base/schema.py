from typing import Any

from drf_spectacular.openapi import AutoSchema

_DETAIL = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
_ERRORS = {
    "400": ("Bad input: messages under the name of each field at fault. Nothing was changed.", {"type": "object"}),
    "401": ("No valid token.", _DETAIL),
    "403": ("Your role in the team does not allow this.", _DETAIL),
    "404": ("It does not exist, or belongs to a team that you are not in.", _DETAIL),
    "409": ("Someone else has changed it first.", _DETAIL),
    "413": ("The request is too large.", _DETAIL),
    "415": ("The request's body is not of a type that this takes.", _DETAIL),
    "429": ("Too many attempts.", _DETAIL),
}


class Schema(AutoSchema):
    """Files each operation under its app, and adds the errors that all of them share."""

    def get_tags(self) -> list[str]:
        return [type(self.view).__module__.split(".")[1]]

    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            for status, (description, shape) in _ERRORS.items():
                if self.method == "GET" and status > "404":
                    break
                content = {"application/json": {"schema": shape}}
                operation["responses"].setdefault(status, {"description": description, "content": content})
        return operation
