"""A system's failure log, its periods of operation, and what they show."""

from functools import partial
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.models import Cause
from apps.base.pages import delete_page, form_page, read_filters
from apps.base.transactions import snapshot
from apps.exchange.services.files import read_upload
from apps.failures import forms, importing, selectors, services
from apps.failures.models import Period
from apps.failures.statistics import FieldData
from apps.systems.models import System
from apps.systems.selectors import get_system
from apps.teams.access import Right, SignedInRequest, team_page

MOST_SUGGESTIONS = 500


def _page(system: System, **context: Any) -> dict[str, Any]:
    return team_page(
        system.team, system, "systems", system=system, back=reverse("failures", args=[system.pk]), **context
    )


def log_link(system_id: int, component: int | None) -> str:
    return reverse("failures", args=[system_id], query={"component": component or selectors.NO_COMPONENT})


def log(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id)
    wanted = read_filters(filters := forms.LogFilterForm(system, request.GET))
    page = Paginator(selectors.failures(system, **wanted), 100).get_page(request.GET.get("page"))
    export = reverse("api:failures", args=[system_id], query={**wanted, "format": "csv"})
    context = _page(system, view="log", filters=filters, wanted=wanted, page=page, export=export)
    return render(request, "failures/log.html", context | {"periods": system.periods.select_related("component")})


def statistics(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id)
    with snapshot():
        data = FieldData(system)
    page = Paginator(data.worst_first, 100).get_page(request.GET.get("page"))
    context = _page(system, view="statistics", page=page, components=[data.of_component(key) for key in page])
    context |= {"figures": data.heading(), "address": reverse("api:field-statistics", args=[system_id]) + "?"}
    context["by_unit"] = any(each["units"] for each in (context["figures"]["system"], *context["components"]))
    if any(tally.failures for tally in data.tallies.values()):
        context["chart"] = data.chart(partial(log_link, system_id))
    return render(request, "failures/statistics.html", context)


def _one(entries: Any, key: int | None) -> Any:
    if key is not None and (key >= 2**63 or not entries.filter(pk=key).exists()):
        raise Http404
    return None if key is None else entries.get(pk=key)


def edit_failure(request: SignedInRequest, system_id: int, failure_id: int | None = None) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    failure, context = _one(system.failures, failure_id), _page(system, title=_("Log a failure"), wide=True)

    def save(data: dict[str, Any]) -> str:
        if failure:
            services.change_failure(failure, **data)
        else:
            services.log_failures(system, [data], actor=request.user)
        return request.path if "again" in request.POST else context["back"]

    rows = Cause.objects.filter(analysis__system=system, deleted=False)
    context["suggestions"] = {
        name: rows.exclude(**{field: ""}).order_by(field).values_list(field, flat=True).distinct()[:MOST_SUGGESTIONS]
        for name, field in (("modes", "mode__text"), ("causes", "text"))
    }
    if failure:
        context |= {"title": _("Failure"), "delete": reverse("failure-delete", args=[system_id, failure_id])}
    initial = vars(failure) | {"component": failure.component_id} if failure else {"date": timezone.localdate()}
    form, context["again"] = partial(forms.FailureForm, system), not failure
    return form_page(request, form, save, context, template="failures/failure.html", initial=initial, done=_("Saved."))


def edit_period(request: SignedInRequest, system_id: int, period_id: int | None = None) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    period, context = _one(system.periods, period_id) or Period(system=system), _page(system, wide=True)

    def save(data: dict[str, Any]) -> str:
        services.save_period(period, **data)
        return context["back"]

    context["title"] = _("Period of operation")
    context["lead"] = _("Periods add up. A component's own take the place of those of what it is part of.")
    if period_id:
        context["delete"] = reverse("period-delete", args=[system_id, period_id])
    initial = vars(period) | {"component": period.component_id}
    return form_page(request, partial(forms.PeriodForm, system), save, context, initial=initial)


def delete(
    request: SignedInRequest, system_id: int, failure_id: int | None = None, period_id: int | None = None
) -> HttpResponse:
    """With neither id, what the file in the query brought."""
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    entries: Any = system.failures if period_id is None else system.periods
    found = _one(entries, failure_id if period_id is None else period_id)
    name = request.GET.get("file", "").replace("\0", "")
    entries = entries.filter(pk=found.pk) if found else entries.exclude(file="").filter(file=name)
    context = _page(system, title=_("Delete this?"))
    return delete_page(request, services.deletion(entries), entries.delete, context, then=context["back"])


def import_log(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        file, reading = data.pop("file"), {name: text for name, text in data.items() if text}
        job = importing.start_import(system, actor=request.user, name=file.name, data=read_upload(file), **reading)
        return job.get_absolute_url()

    lead = _(
        "A line for each failure, under the headings Date, Component, Failure mode and, if you have them, Cause, "
        "Count, Repair time and Leave out. Lines that an earlier import brought are skipped."
    )
    return form_page(
        request, forms.ImportForm, save, _page(system, title=_("Import a failure log"), lead=lead, submit=_("Import"))
    )
