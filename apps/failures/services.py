"""Changes to a system's failure log and periods of operation. No analysis changes with them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.models import FailureMode
from apps.analyses.selectors import FEW
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.failures.models import Failure, Period
from apps.failures.rates import MOST
from apps.failures.statistics import wording
from apps.systems import services as systems
from apps.systems.models import Component, System
from apps.systems.selectors import choose_component
from apps.teams.models import User


class Components:
    """Finds a system's components by name, however it is spelt, and adds those that it lacks. Lock the system first."""

    def __init__(self, system: System) -> None:
        self.system, self.added, self.known = system, list[str](), defaultdict(list)
        for component in system.components.all():
            self.known[wording(component.name)].append(component)

    def named(self, name: str) -> Component:
        *parent, own = name.split(" › ")
        found = self.known[wording(name)] or [
            each
            for each in self.known[wording(own)]
            if parent and wording(str(each.parent or self.system)) == wording(parent[-1])
        ]
        found = [each for each in found if not each.archived] or found
        found = [each for each in found if each.name == name] or found
        if len(found) > 1:
            choices = "; ".join(f"{each.parent or self.system} › {each}" for each in found)
            message = _("Several components are called “%(name)s”. Write one of: %(choices)s.")
            raise RefusedError("component", message % {"name": name, "choices": choices})
        if not found:
            self.known[wording(name)] = found = [systems.add_component(self.system, name=name)]
            self.added.append(name)
        return found[0]

    def choose(self, named: int | str | None) -> Component | None:
        """By its id or its name."""
        by_name = self.named(named) if isinstance(named, str) and named else None
        component = choose_component(self.system, named, "component") if isinstance(named, int) else by_name
        if component and component.provisional:
            # It would go, with its failures, when no row names it.
            Component.objects.filter(pk=component.pk).update(provisional=False)
            component.provisional = False
        return component


def _fill(entry: Failure | Period, components: Components, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(entry, name, components.choose(value) if name == "component" else value)
    for name in values.keys() & {"count", "repair_time", "hours", "units"}:
        least = 1 if name == "count" else 0 if name == "repair_time" else 1e-6
        if values[name] is not None and not least <= values[name] <= MOST[name]:
            message = _("Give a number from %(least)g to %(most)s.")
            raise RefusedError(name, message % {"least": least, "most": f"{MOST[name]:.0f}"})
    validate(entry)


def _fill_failure(failure: Failure, components: Components, values: dict[str, Any]) -> Failure:
    _fill(failure, components, values)
    # Somewhere it is tomorrow already.
    if failure.date > timezone.localdate() + timedelta(days=1):
        raise RefusedError("date", _("This day is still to come."))
    return failure


def log_failures(system: System, entries: Sequence[dict[str, Any]], *, actor: User) -> list[Failure]:
    """All of them, or none."""
    with systems.locked(system):
        components, found = Components(system), []
        for number, values in enumerate(entries, 1):
            try:
                found.append(_fill_failure(Failure(system=system, entered_by=str(actor)), components, values))
            except RefusedError as error:
                where = _("Entry %(number)d: ") % {"number": number} if len(entries) > 1 else ""
                raise RefusedError(error.field, where + error.message) from None
        return Failure.objects.bulk_create(found)


def change_failure(failure: Failure, **values: Any) -> None:
    with systems.locked(failure.system):
        failure.refresh_from_db()
        _fill_failure(failure, Components(failure.system), values).save()


def relabel(system: System, *, to: int, component: int | None = None, failure_mode: str | None = None) -> int:
    """Gives some failures the component and words of an analysis's mode, `to`. Their own go into the note."""
    with systems.locked(system):
        mode = FailureMode.objects.filter(analysis__system=system, pk=to).exclude(text="").first()
        if mode is None:
            raise RefusedError("to", _("No analysis of this system has such a failure mode."))
        owner = Components(system).choose(mode.component_id or component)
        entries = [
            e
            for e in system.failures.filter(component=component).select_related("component")
            if wording(e.failure_mode) == wording(failure_mode)
        ]
        if not entries:
            raise RefusedError("failure_mode", _("The log has no such failures."))
        for entry in entries:
            former = "" if owner == entry.component else str(entry.component or "")
            words = " › ".join(filter(None, (former, entry.failure_mode)))
            logged = _("Logged as “%(words)s”.") % {"words": words[:200]} if words else ""
            entry.component, entry.failure_mode = owner, mode.text
            entry.note = "\n".join(filter(None, (entry.note, logged)))
        Failure.objects.bulk_update(entries, ["component", "failure_mode", "note"], FEW // 10)
        return len(entries)


def deletion(entries: QuerySet[Failure] | QuerySet[Period]) -> Consequences:
    return Consequences([entries.model.counted % {"count": entries.count()}], _("This cannot be undone."))


def save_period(period: Period, **values: Any) -> Period:
    with systems.locked(period.system):
        if period.pk:
            period.refresh_from_db()
        _fill(period, Components(period.system), values)
        if period.hours is None and period.units is None:
            raise RefusedError("hours", _("Give the operating hours, the units produced, or both."))
        if period.first_day and period.last_day and period.last_day < period.first_day:
            raise RefusedError("last_day", _("The period ends before it starts."))
        period.save()
    return period
