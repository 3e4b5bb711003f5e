from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from apps.actions.models import Stage
from apps.base.transactions import snapshot
from apps.overview import charts
from apps.overview.figures import overview
from apps.overview.search import search
from apps.overview.work import work_of
from apps.teams.access import SignedInRequest, get_team, team_page

# The most pressing come first, and a link shows the rest.
FIRST_SHOWN = {"owners": 12, "reviews": 6, "analyses": 20}


def team_overview(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    found = overview(team, request.GET["stage"] if request.GET.get("stage") in Stage.values else Stage.VERIFIED)
    found["analyses"].sort(key=lambda each: (each["coverage"]["met"], -each["open"]))
    for name, most in FIRST_SHOWN.items():
        if name not in request.GET:
            found |= {name: found[name][:most], f"more_{name}": len(found[name][most:])}
    for each in found["analyses"]:
        each["bars"] = charts.bars(each["rpn"])
    found |= {"chart": charts.line_chart(found["over_time"]), "maps": list(map(charts.grid, found["maps"]))}
    return render(
        request,
        "overview/overview.html",
        team_page(team, team, "overview", stages=Stage.choices, stage_names=dict(Stage.choices), **found),
    )


def work(request: SignedInRequest) -> HttpResponse:
    with snapshot():
        return render(request, "overview/work.html", {"work": work_of(request.user)})


def team_search(request: SignedInRequest, team_id: int) -> HttpResponse:
    team, words = get_team(request.user, team_id), request.GET.get("q", "")
    hits, more = search(team, words)
    page = Paginator(hits, 50).get_page(request.GET.get("page"))
    return render(request, "overview/search.html", team_page(team, team, "search", words=words, page=page, more=more))
