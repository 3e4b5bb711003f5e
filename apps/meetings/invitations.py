"""The ways into a session: a calendar file and a QR code."""

import re
from datetime import UTC

from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from apps.meetings.models import Session


def _text(words: str) -> str:
    """The format forbids control characters. icalendar takes \\N for a line break, so a word joiner parts the two."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", " ", words).replace("\\N", "\\\u2060N")


def calendar_file(session: Session, site: str) -> HttpResponse:
    # Slow to load, and seldom needed.
    from icalendar import Calendar, Event

    link = site + session.get_absolute_url()
    event = Event()
    for name, value in {
        "uid": f"{session.uid}@quorum-fmea",
        "sequence": session.sequence,
        "dtstamp": timezone.now(),
        "dtstart": session.starts_at.astimezone(UTC),
        "dtend": session.ends_at.astimezone(UTC),
        "summary": f"{session.title} · {session.analysis}",
        "description": "\n\n".join(filter(None, [session.agenda, _("Join: %(link)s") % {"link": link}])),
        "location": session.place or link,
        "url": link,
    }.items():
        event.add(name, _text(value) if isinstance(value, str) else value)
    calendar = Calendar()
    calendar.add("prodid", "-//Quorum FMEA//Sessions//EN")
    calendar.add("version", "2.0")
    calendar.add_component(event)
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=f"session-{session.pk}.ics")
    }
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8", headers=headers)


def qr_code(session: Session, site: str) -> HttpResponse:
    import segno

    drawing = segno.make(site + session.get_absolute_url(), micro=False, error="m").svg_inline(
        light="white", omitsize=True
    )
    return HttpResponse(drawing.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1), "image/svg+xml")
