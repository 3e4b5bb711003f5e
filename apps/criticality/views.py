from dataclasses import asdict
from functools import partial
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.models import RELIABILITY_FIELDS, Analysis
from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.letters import loosely
from apps.base.pages import delete_page, form_page, read_filters
from apps.criticality import forms, matrix, services
from apps.criticality.assessment import UNITS, Line
from apps.criticality.selectors import Fmeca, by_mode
from apps.ranking.sources import Source, source_of
from apps.ranking.views.options import asked_revision
from apps.teams.access import Right, SignedInRequest, rights

PER_PAGE = 100


def _page(request: SignedInRequest, analysis: Analysis, view: str) -> tuple[Fmeca, dict[str, Any]]:
    """Call inside `reading`."""
    revision = asked_revision(request)
    fmeca = Fmeca(source_of(analysis, revision))
    context = analysis_page(analysis, "revisions" if revision else "criticality", view=view, revision=revision)
    edition = f"revision={revision}" if revision else ""
    editable = rights(analysis).contribute and not revision
    return fmeca, context | {"shown": fmeca.source.analysis, "edition": edition, "editable": editable}


def _in_item_order(fmeca: Fmeca, lines: list[Line] | None = None) -> list[Line]:
    return [line for own in fmeca.by_item(lines).values() for line in own]


def modes(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        fmeca, context = _page(request, analysis, "modes")
        filters = forms.FilterForm(fmeca.phases, request.GET)
        wanted = {name: value for name, value in read_filters(filters).items() if name != "revision"}
        lines = _in_item_order(fmeca, matrix.filtered(fmeca.assessed.lines, **wanted))
        page, by_item = Paginator(lines, PER_PAGE).get_page(request.GET.get("page")), fmeca.by_item()
        shown = {each["id"]: each for each in fmeca.show_modes(by_mode(page))}
        items = [
            {**fmeca.show_item(item, by_item[item]), "modes": [shown[own[0].mode.key] for own in by_mode(of_item)]}
            for item, of_item in fmeca.by_item(page).items()
        ]
    context |= {"filters": filters, "filtered": bool(wanted), "page": page, "items": items}
    context |= {"classes": forms.class_choices(), "levels": forms.level_choices(), "units": UNITS.items()}
    return render(request, "criticality/modes.html", context | {"warnings": fmeca.assessed.warnings})


def matrix_page(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    against = request.GET["against"] if request.GET.get("against") in matrix.AXES else "level"
    with reading(analysis):
        fmeca, context = _page(request, analysis, "matrix")
        phase = {"phase": name} if (name := request.GET.get("phase")) in fmeca.phases else {}
        found = matrix.matrix(
            matrix.filtered(fmeca.assessed.lines, **phase), against, context["shown"].probability_scale
        )
    same = phase | ({"revision": context["revision"]} if context["revision"] else {})
    if any(cell["count"] for cell in found["cells"]):
        context["chart"] = matrix.matrix_chart(
            found, lambda cell: reverse("criticality", args=[analysis_id], query=cell | same)
        )
    context["address"] = reverse("api:criticality-matrix", args=[analysis_id], query={"against": against, **same})
    return render(request, "criticality/matrix.html", context | phase | {"against": against, "phases": fmeca.phases})


def critical_items(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        fmeca, context = _page(request, analysis, "critical")
        page = Paginator(fmeca.critical(), PER_PAGE).get_page(request.GET.get("page"))
        context |= {"page": page, "lines": fmeca.show_critical(page), "phases": fmeca.phases}
    return render(request, "criticality/critical.html", context)


def _mode_page(request: SignedInRequest, analysis_id: int, mode_id: int) -> tuple[Fmeca, dict[str, Any]]:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    with reading(analysis):
        fmeca = Fmeca(Source(analysis))
        if mode_id not in fmeca.modes:
            raise Http404
        place = [line.mode.key for line in _in_item_order(fmeca)].index(mode_id)
        shown = fmeca.show_mode(mode_id)
    back = f"{reverse('criticality', args=[analysis_id])}?page={place // PER_PAGE + 1}#mode-{mode_id}"
    title = str(fmeca.modes[mode_id])
    return fmeca, analysis_page(analysis, "criticality", title=title, back=back, wide=True, mode=shown)


def edit_mode(request: SignedInRequest, analysis_id: int, mode_id: int) -> HttpResponse:
    context = _mode_page(request, analysis_id, mode_id)[1]
    analysis, shown = context["analysis"], context["mode"]

    def save(data: dict[str, Any]) -> str:
        services.change_mode(analysis, mode_id, actor=request.user, **data)
        return context["back"]

    if shown["other_effects"]:
        message = _("Effects with no level yet: %(effects)s. Type one below, word for word, to give it a level.")
        context["lead"] = message % {"effects": shown["other_effects"].replace("\n", "; ")}
    return form_page(request, forms.ModeForm, save, context, initial={**shown, "base_version": analysis.version})


def edit_phase(request: SignedInRequest, analysis_id: int, mode_id: int) -> HttpResponse:
    """With no `phase` in the query, it adds one."""
    fmeca, context = _mode_page(request, analysis_id, mode_id)
    analysis, phases = context["analysis"], {each.name: each for each in fmeca.modes[mode_id].figures.phases}
    old = phases.get(request.GET["phase"]) if "phase" in request.GET else None

    def save(data: dict[str, Any]) -> str:
        name = old.name if old else data.pop("name", "")
        if not old and ((phases and not name) or loosely(name) in map(loosely, phases)):
            raise RefusedError("name", _("Give it a name that none of this mode's phases has."))
        services.change_phase(analysis, mode_id, actor=request.user, phase=name, **data)
        return context["back"]

    if old:
        context["delete"] = reverse("criticality-phase-delete", args=[analysis_id, mode_id], query={"phase": old.name})
    if fmeca.phases:
        context["lead"] = _("Phases in this analysis: %(names)s.") % {"names": ", ".join(fmeca.phases[:20])}
    initial = {**(asdict(old) if old else {}), "base_version": analysis.version}
    if old and old.level_scale != analysis.probability_scale:
        initial["level"] = ""
    return form_page(request, forms.PhaseForm, save, context, initial=initial)


def delete_phase(request: SignedInRequest, analysis_id: int, mode_id: int) -> HttpResponse:
    context, name = _mode_page(request, analysis_id, mode_id)[1], request.GET.get("phase", "")
    context["title"] = _("Take “%(mode)s” out of this phase?") % {"mode": context["title"]}
    remove = partial(services.remove_phase, context["analysis"], mode_id, actor=request.user, phase=name)
    gone = Consequences([_("its class, β and operating time in “%(phase)s”") % {"phase": name or "–"}])
    return delete_page(request, gone, remove, context, then=context["back"])


def settings(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)
    back = reverse("field-data" if "field" in request.GET else "criticality", args=[analysis_id])

    def save(data: dict[str, Any]) -> str:
        services.change_settings(analysis, actor=request.user, **data)
        return back

    context = analysis_page(analysis, "criticality", title=_("Probability scale and service life"), back=back)
    initial = {name: getattr(analysis, name) for name in RELIABILITY_FIELDS}
    return form_page(request, forms.SettingsForm, save, context, initial=initial)
