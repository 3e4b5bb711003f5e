from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.analyses.forms import HeaderForm, NewAnalysisForm, SettingsForm
from apps.analyses.models import Analysis
from apps.analyses.selectors import analysis_page, get_analysis, header_facts, with_row_counts
from apps.analyses.services import analyses as services
from apps.analyses.services.effects import restore_effect
from apps.analyses.services.rows import restore_row
from apps.base.pages import delete_page, form_page
from apps.scales.selectors import side_by_side
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def analyses(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    found = with_row_counts(team.analyses.select_related("system").defer("scale_levels"))
    return render(request, "analyses/analyses.html", team_page(team, team, "analyses", analyses=found))


def new_analysis(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        return services.create_analysis(team, actor=request.user, **data).get_absolute_url()

    context = team_page(team, team, "analyses", title=_("New analysis"), submit=_("Create analysis"), wide=True)
    initial = {"system": request.GET.get("system"), "started_on": timezone.localdate()}
    context["back"] = team.get_absolute_url()
    return form_page(request, partial(NewAnalysisForm, team), save, context, initial=initial)


def about(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    context = analysis_page(
        analysis, "about", header=header_facts(analysis), levels=side_by_side(analysis.scale_levels)
    )
    return render(request, "analyses/about.html", context)


def _edit(request: SignedInRequest, analysis: Analysis, form: Any, **context: Any) -> HttpResponse:
    back = reverse("analysis", args=[analysis.pk])

    def save(data: dict[str, Any]) -> str:
        # A copy, so that a refused value does not show in the page around the form.
        services.change_analysis(Analysis.objects.get(pk=analysis.pk), actor=request.user, **data)
        return back

    context = analysis_page(analysis, "about", back=back, **context)
    return form_page(request, form, save, context, initial=vars(analysis), done=_("Saved."))


def edit_header(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    return _edit(request, analysis, HeaderForm, title=_("Form header"), wide=True)


def edit_settings(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)
    delete = reverse("analysis-delete", args=[analysis_id])
    return _edit(
        request,
        analysis,
        partial(SettingsForm, analysis),
        title=_("Settings"),
        delete=delete,
        delete_label=_("Delete the analysis…"),
    )


def delete_analysis(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)
    title = _("Delete the analysis “%(name)s”?") % {"name": analysis}
    return delete_page(
        request,
        services.analysis_deletion(analysis),
        lambda: services.delete_analysis(analysis),
        analysis_page(analysis, "about", title=title, back=reverse("analysis", args=[analysis_id])),
        then=analysis.team.get_absolute_url(),
    )


@require_POST
def restore(request: SignedInRequest, analysis_id: int, row_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    restore_row(analysis, row_id, actor=request.user)
    return redirect(f"{analysis.get_absolute_url()}#row-{row_id}")


@require_POST
def restore_removed_effect(request: SignedInRequest, analysis_id: int, effect_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    restore_effect(analysis, effect_id, actor=request.user)
    return redirect(analysis)
