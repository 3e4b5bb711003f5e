from functools import partial
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import analysis_page, get_analysis, positions, reading
from apps.base.pages import form_page, site_of
from apps.meetings.forms import DeadlineForm, RoundForm
from apps.meetings.results import result_rows
from apps.meetings.row_choice import choose_rows, spell_numbers
from apps.ratings.models import Round, RoundStatus
from apps.ratings.selectors.agreement import current_agreement
from apps.ratings.selectors.rounds import get_round, progress
from apps.ratings.selectors.scores import skeletons
from apps.ratings.services import rounds as services
from apps.teams.access import Right, SignedInRequest
from apps.worksheet.views import rating_config


def initial_scope(analysis: Analysis, row_ids: list[int] | None) -> dict[str, str]:
    if row_ids is None:
        return {"scope": "all"}
    places = positions(analysis)
    return {"scope": "numbers", "numbers": spell_numbers(places[row] for row in row_ids if row in places)}


def _like(earlier: Round) -> dict[str, Any]:
    return {
        **initial_scope(earlier.analysis, earlier.row_ids),
        "factor": "" if earlier.factors[1:] else earlier.factors[0],
        "secrecy": "anonymous" if earlier.anonymous else "blind" if earlier.blind else "open",
    }


def new_round(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)
    revealed = {str(each.pk): each for each in analysis.rounds.filter(status=RoundStatus.REVEALED)}

    def save(data: dict[str, Any]) -> str:
        rows, secrecy = choose_rows(analysis, data.pop("scope"), data.pop("numbers")), data.pop("secrecy")
        options = {"blind": secrecy != "open", "anonymous": secrecy == "anonymous", **data}
        return services.open_round(
            analysis, actor=request.user, site=site_of(request), rows=rows, **options
        ).get_absolute_url()

    followed = revealed.get(request.GET.get("follows", ""))
    context = analysis_page(
        analysis,
        "sessions",
        title=_("Open a round"),
        lead=_("Everyone rates in their own time, from a queue of their own. No meeting is needed."),
        submit=_("Open the round"),
        back=reverse("sessions", args=[analysis_id]),
    )
    form = partial(RoundForm, [(each.pk, str(each)) for each in revealed.values()])
    return form_page(
        request, form, save, context, initial={**(_like(followed) if followed else {}), **request.GET.dict()}
    )


def round_page(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_round(request.user, round_id)
    analysis = round_.analysis
    context = analysis_page(
        analysis, "sessions", round=round_, mail_server=settings.MAIL_SERVER, **initial_scope(analysis, round_.row_ids)
    )
    with reading(analysis):
        if round_.status == RoundStatus.OPEN:
            context.update(progress(round_), overdue=round_.deadline and round_.deadline < timezone.now())
        elif round_.status == RoundStatus.REVEALED:
            page = Paginator(skeletons(analysis, round_.row_ids), 50).get_page(request.GET.get("page"))
            context.update(
                page=page,
                results=result_rows(round_, list(page), request.user),
                latest=analysis.rounds.exclude(status=RoundStatus.CANCELLED).first() == round_,
            )
    return render(request, "meetings/round.html", context)


def deadline(request: SignedInRequest, round_id: int) -> HttpResponse:
    round_ = get_round(request.user, round_id, Right.FACILITATE)
    back = round_.get_absolute_url()

    def save(data: dict[str, Any]) -> str:
        services.change_round(round_, actor=request.user, **data)
        return back

    context = analysis_page(
        round_.analysis, "sessions", title=_("Deadline of %(round)s") % {"round": round_}, back=back
    )
    return form_page(request, DeadlineForm, save, context, initial=vars(round_), done=_("Saved."))


def queue(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)
    return render(request, "meetings/queue.html", analysis_page(analysis, "queue", config=rating_config(analysis)))


def discussion(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    context = analysis_page(analysis, "discussion", config=rating_config(analysis))
    return render(request, "meetings/discussion.html", context)


def agreement(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    rounds = analysis.rounds.filter(status=RoundStatus.REVEALED).select_related("follows")
    page = Paginator(rounds, 10).get_page(request.GET.get("page"))
    context = analysis_page(analysis, "discussion", current=current_agreement(analysis), page=page)
    return render(request, "meetings/agreement.html", context)
