from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis, live_rows, reading
from apps.base.errors import RefusedError
from apps.base.pages import form_page, site_of
from apps.exchange.forms import ExportForm, MergeForm
from apps.exchange.services import exports
from apps.exchange.writer import paging
from apps.exchange.writer.layouts import LAYOUTS
from apps.teams.access import SignedInRequest

MOST_ON_SCREEN = 2000


def export(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)

    def save(data: dict[str, Any]) -> str:
        file_type = request.POST.get("type", "")
        if LAYOUTS[data["layout"]].lines != "rank":
            data = {name: data[name] for name in ("layout", "paper")}
        if file_type in exports.CONTENT_TYPES:
            site = site_of(request)
            return exports.start_export(
                analysis, actor=request.user, site=site, file_type=file_type, **data
            ).get_absolute_url()
        exports.check_request(analysis, data["layout"], {name: data.get(name) for name in ("method", "weights", "xi")})
        if live_rows(analysis).count() > MOST_ON_SCREEN:
            raise RefusedError(None, _("Over 2,000 rows are too many to lay out on screen. Export a PDF."))
        return f"{reverse('print', args=[analysis_id])}?{urlencode(data)}"

    form = partial(ExportForm, exports.offered_layouts(analysis))
    context = analysis_page(analysis, "export", merge_form=MergeForm(label_suffix=""))
    return form_page(request, form, save, context, template="exchange/export.html", initial=request.GET.dict())


def print_view(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    asked = ExportForm(exports.offered_layouts(analysis), request.GET)
    back = f"{reverse('export', args=[analysis_id])}?{request.GET.urlencode()}"
    if not asked.is_valid() or live_rows(analysis).count() > MOST_ON_SCREEN:
        return redirect(back)
    ranking = dict(asked.cleaned_data)
    layout, paper = ranking.pop("layout"), ranking.pop("paper")
    try:
        with reading(analysis):
            form = exports.read_form(analysis, layout, request.user, ranking)[0]
    except RefusedError:
        return redirect(back)
    paper = paper or form.layout.paper
    numbers = {index for index, column in enumerate(form.columns) if column.number}
    context = {
        "form": form,
        "paper": paper,
        "printout": paging.print_out(form, paper),
        "numbers": numbers,
        "back": back,
    }
    return render(request, "exchange/print.html", context)
