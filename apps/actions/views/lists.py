"""Lists of actions and of risks. Each serves a team, or one analysis."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.actions import forms
from apps.actions.models import Action, Stage
from apps.actions.selectors.actions import chosen_actions, filtered, live_actions, read_actions
from apps.actions.selectors.risks import SHOWS, pick_risks, read_risks
from apps.actions.selectors.standing import Standing, standings, team_standings
from apps.actions.services.actions import change_actions
from apps.actions.services.owners import members_called, members_of
from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.errors import RefusedError
from apps.base.numbers import parse_ids
from apps.base.pages import form_page, read_filters
from apps.base.transactions import snapshot
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def _owners(actions: QuerySet[Action]) -> list[tuple[str, str]]:
    found = actions.order_by().values_list("owner__email", "owner__name", "owner_name").distinct()
    owners = [(email or plain, name or email or plain) for email, name, plain in found if email or plain]
    return sorted(owners, key=lambda owner: owner[1].casefold())


def _action_list(request: SignedInRequest, scope: dict[str, int], context: dict[str, Any]) -> HttpResponse:
    team = context["team"]
    members = members_of(team.pk)
    if request.method == "POST":
        context["can"].require(Right.ACT)
    actions = filtered(live_actions(), request.user, **scope)  # type: ignore[arg-type]
    analyses = None if "analysis" in scope else list(team.analyses.values_list("pk", "name"))
    filters = forms.FilterForm(_owners(actions), analyses, request.GET)
    wanted = read_filters(filters)
    ticked = parse_ids(request.POST.getlist("actions"))

    def save(data: dict[str, Any]) -> str:
        if not (ticked and any(data.values())):
            raise RefusedError(None, _("Tick some actions, and give at least one new value."))
        values = {name: value for name, value in data.items() if value}
        change_actions(chosen_actions(request.user, ticked), actor=request.user, **values)
        if data["owner"] and not members_called(members, data["owner"]):
            messages.warning(request, _("“%(owner)s” is no member of the team, and gets no reminders.") % data)
        return request.get_full_path()

    with snapshot():
        page = Paginator(filtered(actions, request.user, **wanted), 50).get_page(request.GET.get("page"))
        context |= {"page": page, "actions": read_actions(page), "filters": filters, "ticked": ticked}
    context |= {"filtering": bool(wanted), "export": f"{reverse('api:actions-export')}?{urlencode(wanted | scope)}"}
    form = partial(forms.BulkForm, members)
    return form_page(request, form, save, context, template="actions/actions.html", done=_("Saved."))


def _tiles(standing: Standing) -> dict[str, Any]:
    return {
        "coverage": standing.coverage(),
        "open": int(standing.open.sum()),
        "accepted": int(standing.table["accepted"].sum()),
        "rerated": int(standing.table["rerated"].any(axis=1).sum()),
    }


def team_actions(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    return _action_list(request, {"team": team_id}, team_page(team, team, "actions"))


def analysis_actions(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        context = analysis_page(analysis, "actions", tiles=_tiles(standings([analysis])[0]))
    return _action_list(request, {"analysis": analysis_id}, context)


def _risk_list(request: SignedInRequest, found: list[Standing], context: dict[str, Any]) -> HttpResponse:
    wanted = read_filters(forms.RiskFilterForm(request.GET))
    page = Paginator(pick_risks(found, **wanted), 50).get_page(request.GET.get("page"))
    context |= {"page": page, "risks": read_risks(page), "wanted": wanted, "shows": SHOWS.items()}
    context |= {"show": None if "on" in wanted else wanted.get("show", "open")}
    context["stage"] = Stage(wanted.get("stage", Stage.VERIFIED)).label
    return render(request, "actions/risks.html", context)


def team_risks(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    with snapshot():
        return _risk_list(request, team_standings(team), team_page(team, team, "overview"))


def analysis_risks(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        return _risk_list(request, standings([analysis]), analysis_page(analysis, "actions"))
