"""An analysis's diagrams and links, and the forms that start them."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.numbers import parse_ids
from apps.base.pages import delete_page, form_page
from apps.base.sizes import MOST_BYTES
from apps.ranking.views.options import asked_revision
from apps.reliability import forms
from apps.reliability.causes import Worksheets
from apps.reliability.drawing.net import Net
from apps.reliability.selectors import diagrams_of, get_diagram
from apps.reliability.services import diagrams, fishbones, generated, networks, ties, trees
from apps.reliability.showing import show_tie
from apps.teams.access import Right, SignedInRequest


def diagram_list(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis, revision = get_analysis(request.user, analysis_id), asked_revision(request)
    context = analysis_page(analysis, "revisions" if revision else "diagrams", view="diagrams", revision=revision)
    with reading(analysis):
        context["diagrams"] = diagrams_of(analysis, revision).values()
        if not revision:
            context["drifted"] = sum(each.drifted for each in Worksheets(analysis).touching(analysis_id))
            context["deleted"] = list(analysis.diagrams.filter(deleted=True).defer("content"))
    return render(request, "reliability/diagrams.html", context)


def _starting(request: SignedInRequest, analysis_id: int, title: str) -> dict[str, Any]:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    return analysis_page(
        analysis, "diagrams", title=title, back=reverse("diagrams", args=[analysis_id]), submit=_("Create")
    )


def new_tree(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    context = _starting(request, analysis_id, _("New fault tree"))

    def save(data: dict[str, Any]) -> str:
        about: dict[str, Any] = forms.chosen(data.pop("about"))
        create: Any = generated.generate_tree if about else trees.create_tree
        return create(context["analysis"], actor=request.user, **about, **data).get_absolute_url()

    return form_page(request, partial(forms.TreeForm, context["analysis"]), save, context)


def import_tree(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    context = _starting(request, analysis_id, _("Import a fault tree")) | {"submit": _("Import")}

    def save(data: dict[str, Any]) -> str:
        content = data.pop("file").read(MOST_BYTES + 1)
        diagram, warnings = trees.import_tree(context["analysis"], actor=request.user, data=content, **data)
        for warning in warnings:
            messages.warning(request, warning)
        return diagram.get_absolute_url()

    return form_page(request, forms.TreeImportForm, save, context, atomic=False)


def new_fishbone(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    context = _starting(request, analysis_id, _("New fishbone"))

    def save(data: dict[str, Any]) -> str:
        data |= forms.chosen(data.pop("about")) | {
            "families": [each for line in data["families"].split("\n") if (each := line.strip())]
        }
        return fishbones.create_fishbone(context["analysis"], actor=request.user, **data).get_absolute_url()

    form = partial(forms.FishboneForm, context["analysis"])
    return form_page(request, form, save, context, initial={"about": request.GET.get("about")})


def new_network(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    context = _starting(request, analysis_id, _("New reliability network"))

    def save(data: dict[str, Any]) -> str:
        return networks.create_network(context["analysis"], actor=request.user, **data).get_absolute_url()

    return form_page(request, forms.NetworkForm, save, context)


def delete_diagram(request: SignedInRequest, diagram_id: int) -> HttpResponse:
    diagram = get_diagram(request.user, diagram_id, Right.CONTRIBUTE)
    context = analysis_page(
        diagram.analysis, "diagrams", title=_("Delete “%(name)s”?") % {"name": diagram}, back=diagram.get_absolute_url()
    )
    delete = partial(diagrams.set_deleted, diagram, actor=request.user, deleted=True)
    return delete_page(
        request,
        diagrams.diagram_deletion(diagram),
        delete,
        context,
        then=reverse("diagrams", args=[diagram.analysis_id]),
    )


def net(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        sheets = Worksheets(analysis)
        links, drawn = list(map(show_tie, sheets.touching(analysis_id))), Net(sheets)
        context = analysis_page(
            analysis, "diagrams", view="net", links=links, chart=drawn.chart() if drawn.arrows else None
        )
    return render(request, "reliability/net.html", context | {"others": analysis.team.analyses.exclude(pk=analysis_id)})


def new_link(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    context = _starting(request, analysis_id, _("Link two analyses"))
    analysis, back = context["analysis"], reverse("net", args=[analysis_id])
    others = analysis.team.analyses.exclude(pk=analysis_id)
    other = others.filter(pk__in=parse_ids(request.GET.getlist("other"))).first() or others.first()
    if other is None:
        return redirect(back)

    def save(data: dict[str, Any]) -> str:
        ends: dict[str, Any] = forms.chosen(data["own"]) | forms.chosen(data["mode"])
        ties.add_tie(analysis, actor=request.user, **ends)
        return back

    form = partial(forms.LinkForm, analysis, other, request.GET.get("own", ""))
    return form_page(
        request, form, save, context | {"back": back, "submit": _("Link")}, initial={"own": request.GET.get("own")}
    )
