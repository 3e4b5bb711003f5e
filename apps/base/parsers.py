from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers


class JSONParser(parsers.JSONParser):
    # Lets NaN through to its field, which can then be named in the error.
    strict = False

    def parse(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().parse(*arguments, **options)
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None
        except exceptions.ParseError as error:
            cause = str(error.detail).removeprefix("JSON parse error - ")
            raise exceptions.ParseError(_("This is not valid JSON: %(cause)s") % {"cause": cause}) from None
