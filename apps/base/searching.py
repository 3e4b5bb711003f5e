"""Finding words whatever their case and accents, alike on SQLite and PostgreSQL."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db.models import Func, Q, QuerySet, TextField

from apps.base.letters import fold

MOST_WORDS = 8


@cache
def _spellings() -> dict[str, set[str]]:
    found = defaultdict(set)
    for letter in map(chr, [*range(0x41, 0x530), *range(0x1E00, 0x1F00)]):
        if letter.isalpha():
            found[fold(letter)].add(letter)
    return found


def word_patterns(text: str) -> list[str]:
    """A regular expression for each word, which Python and PostgreSQL read the same way."""

    def pattern(letter: str) -> str:
        if not letter.isalpha():
            return re.escape(letter)
        # The accent may also follow its letter as a character of its own.
        return f"[{''.join(sorted({letter, *_spellings().get(fold(letter), ())}))}][\u0300-\u036f]?"

    words = unicodedata.normalize("NFC", text.replace("\0", "")).split()[:MOST_WORDS]
    return ["".join(map(pattern, word[:60])) for word in words]


class JsonText(Func):
    """The words of a JSON value, with their accents unescaped. An object's keys may be among them."""

    template = "(%(expressions)s #>> '{}')"
    output_field = TextField()

    def as_sqlite(self, compiler: Any, connection: Any, **more: Any) -> Any:
        template = "(SELECT GROUP_CONCAT(atom, ' ') FROM JSON_TREE(%(expressions)s))"
        return self.as_sql(compiler, connection, template=template, **more)


def in_any(fields: Sequence[str], pattern: str) -> Q:
    # Most texts are empty, and SQLite calls back into Python for each one that it must match.
    return Q(*(Q(**{f"{field}__gt": "", f"{field}__regex": pattern}) for field in fields), _connector=Q.OR)


def containing(found: QuerySet[Any], text: str, fields: Sequence[str]) -> QuerySet[Any]:
    """Those that have every word, each in any of the fields."""
    return found.filter(*(in_any(fields, pattern) for pattern in word_patterns(text)))
