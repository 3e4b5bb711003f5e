"""Saving, submitting, signing, restoring and copying revisions."""

from functools import partial
from typing import Any

from django import forms as django_forms
from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.pages import form_page
from apps.revisions import forms
from apps.revisions.gaps import by_kind, find_gaps
from apps.revisions.models import Decision, Revision
from apps.revisions.selectors import get_revision
from apps.revisions.services import revisions as services
from apps.revisions.services.copying import copy_revision
from apps.revisions.services.restoring import restore_revision
from apps.revisions.snapshots import Snapshot, snapshot_of
from apps.teams.access import Right, SignedInRequest


def _page(revision: Revision, title: str, **context: Any) -> dict[str, Any]:
    context |= {"revision": revision, "title": title % {"number": revision.number}}
    return analysis_page(revision.analysis, "revisions", back=revision.get_absolute_url(), **context)


def new_revision(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        return services.save_revision(analysis, actor=request.user, **data).get_absolute_url()

    lead = _("It freezes the analysis as it is now, to be viewed, compared or restored later. Work goes on as before.")
    context = analysis_page(analysis, "revisions", title=_("Save a revision"), lead=lead)
    return form_page(request, forms.RevisionForm, save, {**context, "back": reverse("revisions", args=[analysis_id])})


def submit(request: SignedInRequest, analysis_id: int, number: int | None = None) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)
    with reading(analysis):
        snapshot = snapshot_of(analysis, number)
        gaps, revision = by_kind(find_gaps(snapshot)), snapshot.revision

    def save(data: dict[str, Any]) -> str:
        if revision is None:
            return services.save_and_submit(analysis, actor=request.user, **data).get_absolute_url()
        services.submit(revision, actor=request.user, **data)
        return revision.get_absolute_url()

    context = analysis_page(analysis, "revisions", title=_("Send for approval"), submit=_("Send for approval"))
    context |= {"gaps": gaps, "revision": revision, "back": reverse("revisions", args=[analysis_id])}
    form = partial(forms.SubmissionForm, analysis, revision, bool(gaps))
    done = _("Its approvers find it under “My work”.")
    return form_page(request, form, save, context, template="revisions/submit.html", done=done)


def withdraw(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    revision = get_revision(request.user, analysis_id, number, Right.FACILITATE)

    def save(data: dict[str, Any]) -> str:
        services.withdraw(revision, actor=request.user)
        return revision.get_absolute_url()

    lead = _("It becomes a draft again, and any signatures that it has lapse.")
    context = _page(revision, _("Withdraw revision %(number)d from review?"), lead=lead, submit=_("Withdraw"))
    return form_page(request, django_forms.Form, save, context)


def sign(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    revision = get_revision(request.user, analysis_id, number, Right.APPROVE)

    def save(data: dict[str, Any]) -> str:
        decision = Decision.RETURNED if "return" in request.POST else Decision.APPROVED
        services.sign(revision, decision.value, actor=request.user, **data)
        return revision.get_absolute_url()

    gaps = by_kind(find_gaps(Snapshot(revision.analysis, revision)))
    context = _page(revision, _("Sign revision %(number)d"), submit=_("Approve"), gaps=gaps)
    return form_page(
        request,
        forms.SigningForm,
        save,
        context,
        template="revisions/sign.html",
        done=_("Returned.") if "return" in request.POST else _("Signed."),
    )


def restore(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    revision = get_revision(request.user, analysis_id, number, Right.FACILITATE)

    def save(data: dict[str, Any]) -> str:
        kept = restore_revision(revision, actor=request.user, **data)
        words = _("Restored. What was there before is kept as revision %(number)d.")
        messages.success(request, words % {"number": kept.number} if kept else _("Restored."))
        return reverse("revisions", args=[analysis_id])

    context = _page(revision, _("Restore revision %(number)d?"), submit=_("Restore"))
    return form_page(request, forms.RestoreForm, save, context, template="revisions/restore.html")


def copy(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    revision = get_revision(request.user, analysis_id, number, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        return copy_revision(revision, actor=request.user, **data).get_absolute_url()

    lead = _(
        "It gets the rows, scales and settings, and shares the system. The ratings are a starting point until "
        "someone rates. Actions, comments and each rater's values are not copied."
    )
    context = _page(revision, _("Start an analysis from revision %(number)d"), lead=lead, submit=_("Create analysis"))
    initial = {"name": _("Copy of %(name)s") % {"name": revision.analysis.name[:190]}}
    return form_page(request, forms.CopyForm, save, context, initial=initial)
