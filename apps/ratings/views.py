from functools import partial
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis
from apps.analyses.services.analyses import change_analysis
from apps.base.errors import RefusedError
from apps.base.pages import form_page
from apps.ratings.forms import RatersForm
from apps.ratings.selectors import raters as selectors
from apps.ratings.services import raters as services
from apps.teams.access import Right, SignedInRequest


def raters(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE if request.method == "POST" else Right.READ)
    found = selectors.raters(analysis)
    members = list(analysis.team.memberships.filter(role__in=Right.CONTRIBUTE.value).select_related("user"))
    weights = {rater.pk: rater.weight for rater in found}

    def save_line(kind: str, key: int, value: Any) -> None:
        if kind == "member" and value != 1:
            services.add_rater(analysis, actor=request.user, member=key, weight=value)
        elif kind == "rater" and value != weights[key]:
            services.change_rater(analysis, key, actor=request.user, weight=value)
        elif kind == "link" and value is not None:
            services.change_rater(analysis, key, actor=request.user, member=value)

    def save(data: dict[str, Any]) -> str:
        change_analysis(analysis, actor=request.user, aggregation=data.pop("aggregation"))
        # Links last: one may merge away a rater whose weight is on the same form.
        for name in sorted(data, key=lambda name: name.startswith("link")):
            kind, key = name.split("-")
            try:
                save_line(kind, int(key), data[name])
            except RefusedError as error:
                raise RefusedError(name, error.message) from None
        return request.path

    return form_page(
        request,
        partial(RatersForm, found, members),
        save,
        analysis_page(analysis, "raters"),
        template="ratings/raters.html",
        initial={"aggregation": analysis.aggregation},
        done=_("Saved."),
    )
