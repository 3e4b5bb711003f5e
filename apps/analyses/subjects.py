"""How an analysis and its parts appear in the change log. A failure mode is the part that readers fetch again."""

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.analyses.models import Analysis, Cause, FailureMode, Link
from apps.history import wording
from apps.history.recording import Subject

wording.model_fields("analysis", Analysis)
wording.hidden("analysis", "scale_levels")
wording.hidden("analysis", "order")
wording.model_fields("mode", FailureMode)
wording.hidden("mode", "order")
wording.model_fields("effect", Link)
wording.field("effect", "text", _("effect"))
wording.field("effect", "listed", _("effect"))
wording.hidden("effect", "exists")
wording.hidden("effect", "deleted")
wording.model_fields("row", Cause)
wording.field("row", "exists", _("row"), lambda _added: _("added"))
wording.field("row", "deleted", _("row"), lambda deleted: _("deleted") if deleted else _("in the worksheet"))
wording.field("row", "extra", _("column"))
wording.field("row", "effects", _("leads to"))
wording.field("row", "mode", _("failure mode"))
wording.field("row", "position", _("position"))
wording.hidden("row", "link_ids")
wording.hidden("row", "order")
for _subject, _component, _function in (
    ("mode", _("component"), _("function")),
    ("effect", _("component of the effect"), _("function of the effect")),
    ("row", _("component of the cause"), _("function of the cause")),
):
    wording.field(_subject, "component", _component)
    wording.field(_subject, "function", _function)
    wording.hidden(_subject, "component_id")


def of_analysis(analysis: Analysis) -> Subject:
    return Subject("analysis", analysis.pk)


def of_mode(mode: FailureMode) -> Subject:
    return Subject("mode", mode.pk, mode.text, mode.pk)


def of_link(link: Link) -> Subject:
    return Subject("effect", link.pk, " › ".join(filter(None, (link.mode.text, link.effect.text))), link.mode_id)


def of_row(cause: Cause) -> Subject:
    return Subject("row", cause.pk, " › ".join(filter(None, (cause.mode.text, cause.text))), cause.mode_id)


def about_row(cause: Cause, link_ids: list[int]) -> Q:
    """The log's items that changed something this row shows."""
    mode = cause.mode
    about = Q(subject="row", subject_id=cause.pk) | Q(subject="mode", subject_id=mode.pk)
    removed = mode.links.filter(deleted=True).values_list("pk", flat=True)
    about |= Q(subject="effect", subject_id__in=[*link_ids, *removed])
    for subject, key in (("component", mode.component_id), ("function", mode.function_id)):
        if key:
            # The same item stands in the log of every analysis that shares the system.
            about |= Q(subject=subject, subject_id=key, change__document=cause.analysis_id)
    return about
