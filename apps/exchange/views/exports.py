from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis, live_rows, reading
from apps.base.errors import RefusedError
from apps.base.pages import form_page, site_of
from apps.exchange.forms import ExportForm, MergeForm
from apps.exchange.services import exports
from apps.exchange.writer import paging
from apps.exchange.writer.layouts import LAYOUTS
from apps.ranking.views.options import asked_revision, used_options
from apps.revisions.snapshots import Snapshot, snapshot_of
from apps.teams.access import SignedInRequest

MOST_ON_SCREEN = 2000


def _size(snapshot: Snapshot) -> int:
    return snapshot.revision.figures["rows"] if snapshot.revision else live_rows(snapshot.live).count()


def export(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis, number = get_analysis(request.user, analysis_id), asked_revision(request)
    snapshot = snapshot_of(analysis, number)

    def save(data: dict[str, Any]) -> str:
        file_type = request.POST.get("type", "")
        form = {name: data.pop(name) for name in ("layout", "paper")}
        ranking = used_options(data) if LAYOUTS[form["layout"]].lines == "rank" else {}
        data = form | ranking
        if file_type in exports.CONTENT_TYPES:
            site = site_of(request)
            return exports.start_export(
                analysis, actor=request.user, site=site, file_type=file_type, revision=number, **data
            ).get_absolute_url()
        exports.check_request(snapshot, data["layout"], ranking)
        if _size(snapshot) > MOST_ON_SCREEN:
            raise RefusedError(None, _("Over 2,000 rows are too many to lay out on screen. Export a PDF."))
        return reverse("print", args=[analysis_id], query=data if number is None else {**data, "revision": number})

    form = partial(ExportForm, exports.offered_layouts(snapshot))
    context = analysis_page(analysis, "export", revision=snapshot.revision, merge_form=MergeForm(label_suffix=""))
    initial = request.GET.dict()
    if "method" not in initial:
        saved = snapshot.analysis.scenarios
        initial |= next(
            (
                e
                for e in saved
                if str(e["id"]) == initial.get("scenario") or (e["default"] and "scenario" not in initial)
            ),
            {},
        )
    return form_page(request, form, save, context, template="exchange/export.html", initial=initial)


def print_view(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    snapshot = snapshot_of(analysis, asked_revision(request))
    asked = ExportForm(exports.offered_layouts(snapshot), request.GET)
    back = f"{reverse('export', args=[analysis_id])}?{request.GET.urlencode()}"
    if not asked.is_valid() or _size(snapshot) > MOST_ON_SCREEN:
        return redirect(back)
    ranking = dict(asked.cleaned_data)
    layout, paper = ranking.pop("layout"), ranking.pop("paper")
    try:
        with reading(analysis):
            shown = exports.edition(analysis, asked_revision(request), layout)
            form = exports.read_form(shown, layout, request.user, ranking := used_options(ranking))[0].for_reading()
            exports.add_charts(form, shown, ranking, asked_revision(request))
    except RefusedError:
        return redirect(back)
    paper = paper or paging.usual_paper(form)
    numbers = {index for index, column in enumerate(form.columns) if column.number}
    context = {
        "form": form,
        "paper": paper,
        "printout": (printout := paging.print_out(form, paper)),
        "charts": enumerate(form.charts, len(printout.pages) + 1),
        "page_count": len(printout.pages) + len(form.charts),
        "numbers": numbers,
        "back": back,
    }
    return render(request, "exchange/print.html", context)
