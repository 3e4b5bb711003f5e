from functools import partial
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.base.pages import form_page
from apps.exchange.forms import ImportForm
from apps.exchange.services import start_import
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def new_import(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        return start_import(team, actor=request.user, **data).get_absolute_url()

    lead = _("One header line, with columns such as Component, Failure mode, Effect, Cause, S, O and D.")
    context = team_page(team, team, "analyses", title=_("Import a worksheet"), lead=lead, submit=_("Import"))
    return form_page(request, partial(ImportForm, team), save, {**context, "back": team.get_absolute_url()})
