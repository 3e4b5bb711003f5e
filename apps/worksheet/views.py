from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.actions.models import Stage
from apps.analyses.models import Analysis
from apps.analyses.selectors import FEW, analysis_page, get_analysis, get_row, live_rows, mode_links, reading, row_links
from apps.analyses.services.texts import edit_row
from apps.attachments.models import Attachment
from apps.base.errors import ConflictError, RefusedError
from apps.base.pages import form_page
from apps.comments.selectors import threads
from apps.history.selectors import in_words
from apps.ranking.methods import METHODS
from apps.ranking.scenarios import default_parameters
from apps.ranking.selectors import explanation
from apps.ranking.services import current_table
from apps.ranking.sources import Source
from apps.ranking.views.options import page_parameters
from apps.scales.factors import FACTORS, factor_name
from apps.teams.access import Right, SignedInRequest, rights
from apps.worksheet import selectors
from apps.worksheet.forms import StructureForm
from apps.worksheet.undo import undo_change


def rating_config(analysis: Analysis) -> dict[str, Any]:
    """What the scripts of every page that rates need to know."""
    can = rights(analysis)
    return {
        "page": analysis.get_absolute_url(),
        "api": reverse("api:analysis", args=[analysis.pk]),
        "canEdit": can.contribute,
        "canAgree": can.facilitate,
        "qualitative": analysis.qualitative,
        "levels": analysis.scale_levels,
        "aggregation": analysis.get_aggregation_display(),
        "severityThreshold": analysis.rule.severity_from,
    }


def worksheet(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    config = {
        **rating_config(analysis),
        "systemApi": reverse("api:system", args=[analysis.system_id]),
        "process": analysis.kind == "process",
        "extraColumns": analysis.extra_columns,
    }
    rows = live_rows(analysis).count()
    starters = [] if rows else selectors.starting_rows(analysis)
    context = analysis_page(analysis, "worksheet", config=config, long=rows > FEW, starters=starters)
    return render(request, "worksheet/worksheet.html", context)


def row(request: SignedInRequest, analysis_id: int, row_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        if analysis.causes.filter(pk=row_id, deleted=True).exists():
            return redirect(reverse("history", args=[analysis_id], query={"row": row_id}))
        row = selectors.one_row(analysis, row_id, request.user)
        try:
            parameters = page_parameters(analysis, request.GET)
        except RefusedError:
            parameters = default_parameters(analysis)
        page = Paginator(selectors.row_history(analysis, row_id), 30).get_page(request.GET.get("page"))
        cells = [(factor_name("severity"), effect["text"], effect["rating"]) for effect in row["effects"]]
        cells += [(factor_name(factor), None, row["ratings"][factor]) for factor in FACTORS[1:]]
        context = analysis_page(
            analysis,
            "worksheet",
            row=row,
            cells=cells,
            files=Attachment.objects.filter(component=row["component_id"] or 0).count(),
            threads=threads(analysis, request.user).filter(row=row_id),
            extra=row["extra"].items(),
            method=METHODS[parameters.method],
            score=explanation(Source(analysis), current_table(analysis, parameters), parameters, row_id),
            stage=Stage(parameters.stage),
            page=page,
            history=in_words(page),
        )
    in_panel = request.headers.get("HX-Target") == "panel"
    return render(request, "worksheet/row_detail.html" if in_panel else "worksheet/row.html", context)


def structure(request: SignedInRequest, analysis_id: int, row_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    cause = get_row(analysis, row_id)
    links = mode_links(cause.mode)
    back = f"{analysis.get_absolute_url()}#row-{row_id}"
    parts = {
        "component_id": cause.mode.component_id,
        "function": cause.mode.function,
        "cause_component": cause.component,
        "cause_function": cause.function,
    }

    def save(data: dict[str, Any]) -> str:
        edit = partial(edit_row, analysis, row_id, actor=request.user)
        chosen = [link for link in links if data[f"leads-{link.pk}"]]
        if not chosen:
            raise RefusedError(None, _("A row leads to at least one effect."))
        edit(**{name: data[name] for name in parts}, leads_to=[link.pk for link in chosen])
        for link in links:
            edit(
                effect_id=link.pk,
                **{f"effect_{part}": data[f"{part}-{link.pk}"] for part in ("level", "component", "function")},
            )
        return back

    initial = parts | {f"leads-{link.pk}": True for link in row_links(cause)}
    context = analysis_page(analysis, "worksheet", title=_("Component and effects"), cause=cause, back=back)
    form = partial(StructureForm, analysis.system, links)
    return form_page(request, form, save, context, template="worksheet/structure.html", initial=initial)


@require_POST
def undo(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    try:
        undo_change(analysis, number, actor=request.user, can=rights(analysis))
        messages.success(request, _("Undone."))
    except (ConflictError, RefusedError) as error:
        messages.error(request, error.message)
    return redirect("history", analysis_id)
