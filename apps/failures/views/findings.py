from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.failures.findings import Findings
from apps.teams.access import SignedInRequest

MOST_FLAGS = 50


def findings(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        found = Findings(analysis)
    unforeseen, contradicted = found.unforeseen(), found.contradicted()
    for each in unforeseen[:MOST_FLAGS]:
        named = [mode for mode in found.fmeca.modes.values() if mode.text]
        # A component that no row has may be a misspelling of any.
        own = [mode for mode in named if mode.item in (each["component_id"], None)] or named
        each["choices"] = list({str(mode): mode.key for mode in own}.items())[:100]
        each["as_row"] = {name: each[name] for name in ("component_id", "failure_mode")}
        each["as_logged"] = {"component": each["component_id"], "failure_mode": each["failure_mode"]}
    # A hundred rows to a page, as elsewhere, but never a component cut in two.
    size = max(1, 100 * len(found.items) // max(1, len(found.rated)))
    context = analysis_page(
        analysis,
        "field-data",
        has_data=bool(found.data.tallies or any(item["hours"] or item["units"] for item in found.items)),
        page=Paginator(found.items, size).get_page(request.GET.get("page")),
        unforeseen=unforeseen[:MOST_FLAGS],
        contradicted=contradicted[:MOST_FLAGS],
        totals={"unforeseen": len(unforeseen), "contradicted": len(contradicted)},
        lacking=found.lacking(),
        warnings=found.data.heading()["warnings"],
    )
    return render(request, "failures/findings.html", context)
