"""The wording that a team already uses, for whoever is typing."""

from collections import Counter

from django.db.models import Count, Q

from apps.analyses.models import Analysis, Cause, FailureMode, Link

MOST = 8
_ALIVE = {"deleted": False}
# Each field's model, its text, the way to its team, and what keeps it on a worksheet.
SOURCES = {
    "failure_mode": (FailureMode, "text", "analysis__team", {"causes__deleted": False}),
    "effect": (Link, "effect__text", "effect__analysis__team", {**_ALIVE, "mode__causes__deleted": False}),
    "cause": (Cause, "text", "analysis__team", _ALIVE),
    "prevention_control": (Cause, "prevention_control", "analysis__team", _ALIVE),
    "detection_control": (Cause, "detection_control", "analysis__team", _ALIVE),
}


def suggest(analysis: Analysis, field: str, typed: str) -> list[dict[str, str | int]]:
    """From all the team's analyses: texts with every typed word, those that start so first, then the most used."""
    model, text, team, alive = SOURCES[field]
    matches = Q()
    for word in typed.split()[:8]:
        # SQLite ignores the case of ASCII letters only.
        matches &= Q(
            *((f"{text}__icontains", form) for form in {word, word.lower(), word.capitalize()}), _connector=Q.OR
        )
    found = model._default_manager.filter(matches, **{team: analysis.team_id}, **alive).exclude(**{text: ""})
    counted = found.values_list(text).annotate(uses=Count("pk", distinct=True)).order_by("-uses", text)
    uses = Counter(dict(counted[: MOST * 25]))
    best = sorted(uses, key=lambda each: not each.casefold().startswith(typed.casefold()))[:MOST]
    return [{"text": each, "uses": uses[each]} for each in best]
