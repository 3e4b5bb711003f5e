"""The effects of a failure mode, and which of them a row leads to."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Effect, FailureMode, Link
from apps.analyses.selectors import get_row, led_to, mode_links, row_links
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.teams.models import User

ADDED = wording.action("effect.add", gettext_lazy("added an effect"), undoable=True)
REMOVED = wording.action("effect.remove", gettext_lazy("removed an effect"), undoable=True)
RESTORED = wording.action("effect.restore", gettext_lazy("restored an effect"), undoable=True)


def _effect_named(analysis_id: int, text: str) -> Effect:
    effect = Effect.objects.filter(analysis=analysis_id, text=text).first()
    if effect is None:
        effect = Effect(analysis_id=analysis_id, text=text)
        validate(effect)
        effect.save()
    return effect


def new_link(mode: FailureMode, text: str, level: str = "") -> Link:
    link = Link(mode=mode, effect=_effect_named(mode.analysis_id, text), level=level)
    validate(link)
    link.save()
    return link


def new_link_apart(entry: Entry, mode: FailureMode, text: str) -> Link:
    """An effect that no row leads to yet, not even those that led to all of the mode's."""
    before = [link.pk for link in mode_links(mode)]
    for row in mode.causes.filter(link_ids__isnull=True).select_related("mode"):
        entry.update(subjects.of_row(row), row, {"link_ids": before})
    return _noted(entry, new_link(mode, text))


def new_link_for_all(entry: Entry, mode: FailureMode, text: str, level: str) -> None:
    """An effect that every row of the mode leads to."""
    link = _noted(entry, new_link(mode, text, level))
    for row in mode.causes.filter(link_ids__isnull=False).select_related("mode"):
        entry.update(subjects.of_row(row), row, {"link_ids": [*(row.link_ids or ()), link.pk]})


def _noted(entry: Entry, link: Link) -> Link:
    entry.note(subjects.of_link(link), "exists", None, True)
    entry.note(subjects.of_link(link), "text", "", link.effect.text)
    return link


def reword(entry: Entry, link: Link, text: str) -> None:
    """Only for this mode: others that lead to the same effect keep their words."""
    old = link.effect
    link.effect = _effect_named(old.analysis_id, text)
    link.save(update_fields=["effect"])
    if not old.links.exists():
        old.delete()
    entry.note(subjects.of_link(link), "text", old.text, text)


def choose_link(cause: Cause, named: int | str | None, field: str) -> Link:
    """The effect that a write means, by its id or its text. It need not be named if the row has only one."""
    links = row_links(cause)
    found = [link for link in links if named in (None, link.pk, link.effect.text, str(link.pk))]
    if len(found) == 1:
        return found[0]
    message = (
        _("This row has several effects. Say which in “%(field)s”, one of: %(choices)s.")
        if found
        else _("This row has no such effect. Give “%(field)s” as one of: %(choices)s.")
    )
    choices = "; ".join(f"{link.pk} ({link.effect.text})" for link in links)
    raise RefusedError(field, message % {"field": field, "choices": choices})


def lead_to(entry: Entry, cause: Cause, link_ids: list[int] | None) -> None:
    """None, or every effect of the mode, also takes in the effects that are added later."""
    texts = {link.pk: link.effect.text for link in mode_links(cause.mode)}
    if link_ids is not None:
        if not link_ids or not set(link_ids) <= set(texts):
            message = _("Choose at least one of this failure mode's effects: %(choices)s.")
            choices = "; ".join(f"{key} ({text})" for key, text in texts.items())
            raise RefusedError("leads_to", message % {"choices": choices})
        link_ids = None if set(link_ids) == set(texts) else sorted(set(link_ids))
    old, new = ([texts[key] for key in led_to(ids, list(texts))] for ids in (cause.link_ids, link_ids))
    entry.update(subjects.of_row(cause), cause, {"link_ids": link_ids})
    entry.note(subjects.of_row(cause), "effects", old, new)


def add_effect(analysis: Analysis, row_id: int, *, actor: User, text: str = "", level: str | None = None) -> Link:
    """The row leads to it, and so do the others that share the row's effects."""
    with recording(analysis, ADDED, actor=actor) as entry:
        cause = get_row(analysis, row_id)
        before = [link.pk for link in mode_links(cause.mode)]
        link = _noted(entry, new_link(cause.mode, text, level or ""))
        shown = led_to(cause.link_ids, before)
        for sibling in cause.mode.causes.filter(deleted=False).select_related("mode"):
            if sibling.link_ids is not None and led_to(sibling.link_ids, before) == shown:
                entry.update(subjects.of_row(sibling), sibling, {"link_ids": [*shown, link.pk]})
        return link


def _removable(analysis: Analysis, row_id: int, link_id: int) -> Link:
    mode = get_row(analysis, row_id).mode
    link = mode.links.get(pk=link_id, deleted=False)
    of_mode = [each.pk for each in mode_links(mode)]
    if any(
        led_to(ids, of_mode) == [link_id]
        for ids in mode.causes.filter(deleted=False).values_list("link_ids", flat=True)
    ):
        raise RefusedError("effect", _("This is the only effect of a row. Clear its text, or delete that row."))
    return link


def effect_removal(analysis: Analysis, row_id: int, link_id: int) -> Consequences:
    link = _removable(analysis, row_id, link_id)
    removed = _("the effect “%(text)s” and its severity ratings") % {"text": link.effect.text}
    return Consequences(
        [removed], _("It goes from every row of this failure mode, and can be restored from the history.")
    )


def remove_effect(analysis: Analysis, row_id: int, link_id: int, *, actor: User) -> None:
    with recording(analysis, REMOVED, actor=actor) as entry:
        link = _removable(analysis, row_id, link_id)
        entry.update(subjects.of_link(link), link, {"deleted": True})
        entry.note(subjects.of_link(link), "listed", link.effect.text, "")


def restore_effect(analysis: Analysis, link_id: int, *, actor: User) -> Link:
    with recording(analysis, RESTORED, actor=actor) as entry:
        link = Link.objects.get(pk=link_id, mode__analysis=analysis)
        if link.deleted:
            entry.update(subjects.of_link(link), link, {"deleted": False})
            entry.note(subjects.of_link(link), "listed", "", link.effect.text)
        return link
