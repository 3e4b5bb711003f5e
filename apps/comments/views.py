from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.analyses.selectors import analysis_page, get_analysis
from apps.comments import selectors
from apps.teams.access import SignedInRequest


def comments(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    shows = {"open": pgettext("comments", "Open"), "waiting": _("Waiting for me"), "resolved": _("Resolved")}
    show = request.GET["show"] if request.GET.get("show") in shows else "open"
    page = Paginator(selectors.threads(analysis, request.user, show).order_by("-id"), 30).get_page(
        request.GET.get("page")
    )
    context = analysis_page(analysis, "comments", page=page, show=show, shows=shows.items())
    return render(request, "comments/comments.html", context)
