import logging
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

from apps.base.letters import printable

logger = logging.getLogger(__name__)


def mail(address: str, subject: str, template: str, context: dict[str, Any]) -> bool:
    """Whether it went. Without a mail server, nothing does."""
    if not (settings.MAIL_SERVER and address):
        return False
    try:
        # Users' text must not break the header into lines, nor be decoded as an encoded word.
        send_mail(printable(subject).replace("=?", "= ?"), render_to_string(template, context), None, [address])
    except (OSError, ValueError):
        logger.exception("The e-mail to %s could not be sent.", address)
        return False
    return True
