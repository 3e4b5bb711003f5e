from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.pages import delete_page, form_page
from apps.scales import selectors, services
from apps.scales.forms import NewScaleForm, ScaleForm
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def scales(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    return render(request, "scales/scales.html", team_page(team, team, "scales", scales=selectors.team_scales(team)))


def scale(request: SignedInRequest, team_id: int, key: str) -> HttpResponse:
    team = get_team(request.user, team_id)
    scale = selectors.get_scale(team, key)
    context = team_page(team, team, "scales", scale=scale, levels=selectors.side_by_side(scale["levels"]))
    return render(request, "scales/scale.html", context)


def new_scale(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.FACILITATE)

    def save(data: dict[str, Any]) -> str:
        kind, _dash, size = data["start"].partition("-")
        source: dict[str, Any] = {"size": int(size)} if kind == "blank" else {"copy_of": data["start"]}
        return reverse("scale-edit", args=[team_id, services.create_scale(team, name=data["name"], **source).pk])

    back = reverse("scales", args=[team_id])
    context = team_page(team, team, "scales", title=_("New scales"), submit=_("Continue"), back=back)
    return form_page(request, partial(NewScaleForm, team), save, context, initial={"start": request.GET.get("copy")})


def edit_scale(request: SignedInRequest, team_id: int, scale_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.FACILITATE)
    scale = selectors.get_own_scale(team, str(scale_id))

    def save(data: dict[str, Any]) -> str:
        services.change_scale(scale, **data)
        return scale.get_absolute_url()

    delete = reverse("scale-delete", args=[team_id, scale_id])
    context = team_page(team, team, "scales", title=_("Edit scales"), back=scale.get_absolute_url(), delete=delete)
    form = partial(ScaleForm, scale.levels)
    return form_page(request, form, save, context, template="scales/edit.html", initial={"name": scale.name})


def delete_scale(request: SignedInRequest, team_id: int, scale_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.FACILITATE)
    scale = selectors.get_own_scale(team, str(scale_id))
    context = team_page(team, team, "scales", title=_("Delete “%(name)s”?") % {"name": scale.name})
    then = reverse("scales", args=[team_id])
    return delete_page(request, services.scale_deletion(), lambda: services.delete_scale(scale), context, then=then)
