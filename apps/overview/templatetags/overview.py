import re

from django import template
from django.utils.html import format_html, format_html_join

from apps.base.searching import word_patterns
from apps.overview.work import pressing_count

register = template.Library()
register.simple_tag(pressing_count, name="pressing")


@register.filter
def marked(text: str, words: str) -> str:
    pieces = re.split(f"({'|'.join(word_patterns(words))})", text)
    shown = ((format_html("<mark>{}</mark>", piece) if at % 2 else piece,) for at, piece in enumerate(pieces))
    return format_html_join("", "{}", shown)
