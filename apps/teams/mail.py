import logging
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

logger = logging.getLogger(__name__)


def mail(address: str, subject: str, template: str, context: dict[str, Any]) -> bool:
    """Whether it went. Without a mail server, nothing does."""
    if not (settings.MAIL_SERVER and address):
        return False
    try:
        # Users' text must not break the header into lines.
        send_mail(" ".join(subject.split()), render_to_string(template, context), None, [address])
    except OSError:
        logger.exception("The e-mail to %s could not be sent.", address)
        return False
    return True
