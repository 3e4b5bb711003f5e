"""Saved methods with their options. They are a field of the analysis, so revisions and copies hold them too."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.history import wording
from apps.history.recording import recording
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import OPTIONS, check_scale, describe, in_words, options_used, read_options
from apps.teams.access import rights
from apps.teams.models import User

# Its id, name and whether it is the default, and OPTIONS as they were typed.
Scenario = dict[str, Any]
MOST = 20

SAVED = wording.action("analysis.scenario", gettext_lazy("changed the scenarios"))


def plain_parameters(analysis: Analysis) -> Parameters:
    return Parameters(aggregate=analysis.aggregation, scale_max=analysis.scale_max)


def standard_parameters(analysis: Analysis) -> list[Parameters]:
    """Each method that fits its scales, with no options."""
    fitting = [name for name, method in METHODS.items() if method.only_scale in (None, analysis.scale_max)]
    return [replace(plain_parameters(analysis), method=name) for name in fitting]


def _read(defaults: Parameters, scenario: Scenario) -> tuple[Parameters, list[str]]:
    return read_options(defaults, **{name: scenario.get(name) for name in OPTIONS})


def parameters_of(analysis: Analysis, scenario: Scenario) -> Parameters:
    return _read(plain_parameters(analysis), scenario)[0]


def default_parameters(analysis: Analysis) -> Parameters:
    return parameters_of(analysis, next((each for each in analysis.scenarios if each["default"]), {}))


def find_scenario(analysis: Analysis, named: str, field: str = "scenario") -> Scenario:
    """By its id, or else its name."""
    for key in ("id", "name"):
        if found := next((each for each in analysis.scenarios if str(each[key]) == named), None):
            return found
    raise RefusedError(field, _("This analysis has no scenario “%(name)s”.") % {"name": named})


def get_scenario(analysis: Analysis, scenario_id: int) -> Scenario:
    if found := next((each for each in analysis.scenarios if each["id"] == scenario_id), None):
        return found
    raise Http404


def chosen_parameters(analysis: Analysis, scenario: str | None = None, **given: Any) -> tuple[Parameters, list[str]]:
    """Options are laid over the scenario that is named; over the default one, if no method is named either."""
    if given.pop("scale_max", analysis.scale_max) != analysis.scale_max:
        raise RefusedError("scale_max", _("This analysis's scales end at %(top)d.") % {"top": analysis.scale_max})
    if scenario:
        return read_options(parameters_of(analysis, find_scenario(analysis, scenario)), **given)
    return read_options(plain_parameters(analysis) if given.get("method") else default_parameters(analysis), **given)


def shown(analysis: Analysis, scenario: Scenario) -> dict[str, Any]:
    parameters, warnings = _read(plain_parameters(analysis), scenario)
    return {**scenario, "parameters": describe(parameters), "description": in_words(parameters), "warnings": warnings}


def spell(scenarios: list[Scenario]) -> str:
    """For the history, and for comparing revisions."""
    return "\n".join(
        (_("%(name)s (default): %(how)s") if each["default"] else "%(name)s: %(how)s")
        % {"name": each["name"], "how": in_words(_read(Parameters(), each)[0])}
        for each in scenarios
    )


wording.field("analysis", "scenarios", gettext_lazy("scenarios"), spell)


def check_scenarios(analysis: Analysis, changed: set[str]) -> None:
    for each in analysis.scenarios if "scale_max" in changed else ():
        try:
            check_scale(replace(plain_parameters(analysis), method=each["method"]))
        except RefusedError as error:
            message = _("Change or delete the scenario “%(name)s” first. %(why)s")
            raise RefusedError("scale", message % {"name": each["name"], "why": error.message}) from None


def _require_facilitator(analysis: Analysis) -> None:
    if not rights(analysis).facilitate:
        raise PermissionDenied(_("Only an owner or a facilitator may choose or change the default scenario."))


def save_scenario(analysis: Analysis, scenario_id: int | None, *, actor: User, **values: Any) -> Scenario:
    """None is a new one. The analysis must have been fetched for the actor."""
    with recording(analysis, SAVED, actor=actor, rescores=False) as entry:
        # From the version, so that a deleted one's id is never used again.
        key = max([entry.version, *(each["id"] + 1 for each in analysis.scenarios)])
        blank = {"id": key, "name": "", "default": False, **dict.fromkeys(OPTIONS, ""), "method": "rpn"}
        old = blank if scenario_id is None else get_scenario(analysis, scenario_id)
        new = old | values
        if old["default"] or new["default"]:
            _require_facilitator(analysis)
        others = [each for each in analysis.scenarios if each is not old]
        if not new["name"] or new["name"].casefold() in {each["name"].casefold() for each in others}:
            raise RefusedError("name", _("Give it a name that no other scenario has."))
        if new["name"] in METHODS or new["name"].isdigit() or "," in new["name"]:
            raise RefusedError("name", _("A name cannot be a method's key or a bare number, or hold a comma."))
        if len(others) >= MOST:
            raise RefusedError(None, _("An analysis has at most %(most)d scenarios.") % {"most": MOST})
        parameters = parameters_of(analysis, new)
        for option in set(OPTIONS[1:]) - set(options_used(parameters)):
            if values.get(option):
                raise RefusedError(option, _("%(method)s does not use this.") % {"method": in_words(parameters)})
            new[option] = ""
        new["method"] = parameters.method
        others = [{**each, "default": each["default"] and not new["default"]} for each in others]
        listed = sorted([*others, new], key=lambda each: each["id"])
        entry.update(subjects.of_analysis(analysis), analysis, {"scenarios": listed})
        return new


def scenario_deletion(scenario: Scenario) -> Consequences:
    return Consequences(note=_("The analysis will be ranked by RPN again.") if scenario["default"] else "")


def delete_scenario(analysis: Analysis, scenario_id: int, *, actor: User) -> None:
    with recording(analysis, SAVED, actor=actor, rescores=False) as entry:
        if get_scenario(analysis, scenario_id)["default"]:
            _require_facilitator(analysis)
        kept = [each for each in analysis.scenarios if each["id"] != scenario_id]
        entry.update(subjects.of_analysis(analysis), analysis, {"scenarios": kept})
