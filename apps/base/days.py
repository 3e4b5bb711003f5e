"""Days, which the log, revisions and exports keep in ISO form, as their reader writes them."""

import re
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import pgettext

ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def show_day(day: date | None) -> str:
    return date_format(day, pgettext("date in a form", "Y-m-d")) if day else ""


def show_days(text: str) -> str:
    return ISO_DAY.sub(lambda found: show_day(date.fromisoformat(found[0])), text)


def excel_day_format() -> str:
    return pgettext("date in a spreadsheet", "yyyy-mm-dd")
