"""Words in any of a team's analyses: in headers, rows, actions and comments."""

import re
from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.urls import reverse

from apps.actions.models import Acceptance
from apps.actions.selectors.actions import TEXTS, live_actions
from apps.analyses.models import HEADER_FIELDS, Cause, Effect, FailureMode, Link
from apps.analyses.selectors import CAUSE_TEXTS, read_rows, row_label
from apps.base.searching import JsonText, containing, in_any, word_patterns
from apps.comments.models import Comment
from apps.systems.models import Component, Function
from apps.teams.models import Team

KINDS = ("analysis", "row", "action", "comment")
# Of each kind.
MOST = 500
_AROUND = 60
_HEADER = [name for name in HEADER_FIELDS if not name.endswith("_on") and name != "kind"]
# A hit's kind, analysis, id, title, address and texts.
_Found = tuple[str, int, int, str, str, list[str | None]]


def _having(analyses: list[int], systems: list[int], pattern: str) -> Q:
    """Each text is matched once, in its own table, however many rows show it."""
    components = Component.objects.filter(in_any(["name"], pattern), system__in=systems)
    functions = Function.objects.filter(in_any(["text"], pattern), system__in=systems)
    located = Q(component__in=components) | Q(function__in=functions)
    effects = Effect.objects.filter(in_any(["text"], pattern), analysis__in=analyses)
    modes = FailureMode.objects.filter(located | in_any(["text"], pattern), analysis__in=analyses)
    links = Link.objects.filter(effect__in=effects, deleted=False)
    reasons = Acceptance.objects.filter(in_any(["reason"], pattern), row__analysis__in=analyses)
    shared = Q(mode__in=modes) | Q(mode__in=links.values("mode")) | Q(pk__in=reasons.values("row"))
    return located | shared | in_any(["text", *CAUSE_TEXTS], pattern) | (~Q(extra={}) & in_any(["extras"], pattern))


def _rows(team: Team, patterns: list[str]) -> Iterator[_Found]:
    systems = dict(team.analyses.values_list("pk", "system"))
    causes = Cause.objects.filter(analysis__in=systems, deleted=False).alias(extras=JsonText("extra"))
    causes = causes.filter(*(_having(list(systems), list(set(systems.values())), each) for each in patterns))
    ordered = causes.order_by("analysis__name", "analysis", "mode__order", "order")
    analyses = dict(ordered.values_list("pk", "analysis")[: MOST + 1])
    rows = {row["id"]: row for row in read_rows(None, Cause.objects.filter(pk__in=analyses))}
    reasons = dict(Acceptance.objects.filter(row__in=analyses).values_list("row", "reason"))
    for key, analysis in ((key, analysis) for key, analysis in analyses.items() if key in rows):
        row = rows[key]
        names = (
            "component",
            "failure_mode",
            "cause",
            "function",
            "effect",
            *CAUSE_TEXTS,
            "cause_component",
            "cause_function",
        )
        texts = [*(row[name] for name in names), *row["extra"].values(), reasons.get(key)]
        yield "row", analysis, key, row_label(row), reverse("row", args=[analysis, key]), texts


def _others(team: Team, words: str) -> Iterator[_Found]:
    for each in containing(team.analyses.all(), words, _HEADER)[: MOST + 1]:
        yield (
            "analysis",
            each.pk,
            each.pk,
            each.name,
            each.get_absolute_url(),
            [getattr(each, name) for name in _HEADER],
        )
    actions = live_actions().filter(analysis__team=team).select_related("owner")
    for action in containing(actions, words, [*TEXTS, "owner__name", "owner__email"])[: MOST + 1]:
        texts = [*(getattr(action, name) for name in TEXTS), action.responsible, action.owner and action.owner.email]
        yield (
            "action",
            action.analysis_id,
            action.pk,
            f"{action}: {action.description}",
            action.get_absolute_url(),
            texts,
        )
    comments = Comment.objects.filter(thread__analysis__team=team, thread__row__deleted=False).order_by("-pk")
    for comment in containing(comments, words, ["text"]).select_related("thread", "author")[: MOST + 1]:
        url = reverse("row", args=[comment.thread.analysis_id, comment.thread.row_id]) + "#comments"
        yield "comment", comment.thread.analysis_id, comment.pk, str(comment.author), url, [comment.text]


def _excerpt(texts: list[str], title: str, patterns: list[re.Pattern[str]]) -> str:
    """Around the first place of each word that the title lacks."""
    pieces: list[str] = []
    for pattern in patterns:
        if not any(map(pattern.search, (title, *pieces))):
            found = next(filter(None, map(pattern.search, texts)))
            start, end = max(0, found.start() - _AROUND), found.end() + _AROUND
            pieces.append(("…" if start else "") + found.string[start:end] + ("…" if found.string[end:] else ""))
    return " · ".join(" ".join(piece.split()) for piece in pieces)


def search(team: Team, words: str) -> tuple[list[dict[str, Any]], bool]:
    """The hits that have every word, by kind; and whether there are more than these."""
    if not (sources := word_patterns(words)):
        return [], False
    found = sorted([*_rows(team, sources), *_others(team, words)], key=lambda each: KINDS.index(each[0]))
    patterns, names = list(map(re.compile, sources)), dict(team.analyses.values_list("pk", "name"))
    hits = []
    for kind, analysis, key, title, url, texts in found:
        own = list(filter(None, texts))
        # The query cannot tell which of its mode's effects a row leads to, or an extra column's name from its text.
        if all(any(map(pattern.search, own)) for pattern in patterns):
            hit = {"kind": kind, "id": key, "analysis": analysis, "analysis_name": names.get(analysis, "")}
            hits.append({**hit, "title": title[:200], "excerpt": _excerpt(own, title[:200], patterns), "url": url})
    return hits, any(sum(each[0] == kind for each in found) > MOST for kind in KINDS)
