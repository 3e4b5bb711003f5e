from django import template
from django.conf import settings

register = template.Library()


@register.simple_tag
def company_name() -> str:
    """Empty, unless people can sign in through their company."""
    return settings.OIDC_NAME
