from functools import partial
from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis
from apps.base.pages import delete_page, form_page
from apps.ranking import scenarios
from apps.ranking.forms import ScenarioForm
from apps.ranking.views.options import used_options
from apps.teams.access import Right, SignedInRequest, rights


def edit(request: SignedInRequest, analysis_id: int, scenario_id: int | None = None) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    back = reverse("ranking", args=[analysis_id])

    def save(data: dict[str, Any]) -> str:
        cleared = dict.fromkeys(data, "") | ({"default": False} if "default" in data else {})
        saved = scenarios.save_scenario(analysis, scenario_id, actor=request.user, **cleared | used_options(data))
        return f"{back}?scenario={saved['id']}"

    context = analysis_page(analysis, "ranking", title=_("Save as a scenario"), back=back)
    initial: dict[str, Any] = request.GET.dict()
    if scenario_id is not None:
        initial = scenarios.get_scenario(analysis, scenario_id)
        context |= {"title": _("Scenario"), "delete": reverse("scenario-delete", args=[analysis_id, scenario_id])}
    return form_page(request, partial(ScenarioForm, rights(analysis).facilitate), save, context, initial=initial)


def delete(request: SignedInRequest, analysis_id: int, scenario_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    scenario = scenarios.get_scenario(analysis, scenario_id)
    return delete_page(
        request,
        scenarios.scenario_deletion(scenario),
        partial(scenarios.delete_scenario, analysis, scenario_id, actor=request.user),
        analysis_page(analysis, "ranking", title=_("Delete the scenario “%(name)s”?") % scenario),
        then=reverse("ranking", args=[analysis_id]),
    )
