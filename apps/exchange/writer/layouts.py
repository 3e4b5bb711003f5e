"""The forms, declared once for the screen, PDF, XLSX and CSV."""

from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.exchange.reader.roles import ACTION_ROLES


@dataclass(frozen=True)
class Column:
    # A key of the values in `lines.py`. An extra column's is "extra:" and its name.
    field: str
    label: Any
    # In letters, roughly.
    width: float
    # The rows that share one cell, if any: those of a component, function, mode, effect, phase, class or item.
    shared_by: str = ""
    # The heading above this column and its neighbours.
    group: Any = ""
    number: bool = False
    # Shown only if some row has a value for it.
    optional: bool = False
    # A number of any size, such as a failure rate, where two decimals would not do.
    figure: bool = False


@dataclass(frozen=True)
class Layout:
    name: Any
    title: Any
    summary: Any
    columns: tuple[Column, ...]
    paper: str = "a4"
    # Carries the ids by which an edited file is merged back.
    mergeable: bool = False
    # Has the form's header block, and shared cells.
    formal: bool = True
    # What a line is: a "row" of the worksheet, one in a mission "phase", a "critical" one, a "rank" or a "rating".
    lines: str = "row"
    with_matrix: bool = False


def _under(group: Any, *columns: Column) -> list[Column]:
    return [replace(column, group=group) for column in columns]


def _number(field: str, label: Any, width: float = 4.5, **more: Any) -> Column:
    return Column(field, label, width, number=True, **more)


def _action(role: str, width: float = 14) -> Column:
    is_number = role.startswith("revised")
    return Column(role, _(ACTION_ROLES[role]), 4.5 if is_number else width, number=is_number)


def _optional(*columns: Column) -> list[Column]:
    return [replace(column, optional=True) for column in columns]


POSITION = _number("position", "#", 4)
COMPONENT = Column("component", _("Component"), 14, "component")
FUNCTION = Column("function", _("Function"), 15, "function")
MODE = Column("failure_mode", _("Failure mode"), 16, "mode")
EFFECT = Column("effect", _("Effects"), 19, "effect")
CAUSE = Column("cause", _("Cause"), 18)
CLASS = Column("special_class", _("Class"), 6)
PREVENTION = Column("prevention_control", _("Prevention control"), 14)
DETECTION = Column("detection_control", _("Detection control"), 14)
REMARKS = Column("remarks", _("Remarks"), 14)
S = _number("severity", _("S"), shared_by="effect")
O = _number("occurrence", _("O"))  # noqa: E741 - the field's own letter
D = _number("detection", _("D"))
RPN = _number("rpn", _("RPN"), 6.5)
REVISED = [_action(f"revised_{factor}") for factor in ("severity", "occurrence", "detection")]
# Whether S', O' and D' are predicted or verified.
STAGE = replace(_action("stage", 9.5), optional=True)
NO_ACTION = replace(_action("no_action", 13), optional=True)
PLAN = _optional(_action("action", 18), _action("owner", 13), _action("due_date", 11.5))
PROGRESS = _optional(_action("status", 14), _action("completed_on", 11.5))


def _vda(structure: tuple[Any, Any, Any], functions: tuple[Any, Any, Any]) -> tuple[Column, ...]:
    return (
        POSITION,
        *_under(
            _("Structure analysis (step 2)"),
            Column("effect_component", structure[0], 12, "effect"),
            replace(COMPONENT, label=structure[1], width=12),
            Column("cause_component", structure[2], 12),
        ),
        *_under(
            _("Function analysis (step 3)"),
            Column("effect_function", functions[0], 13, "effect"),
            replace(FUNCTION, label=functions[1], width=13),
            Column("cause_function", functions[2], 13),
        ),
        *_under(
            _("Failure analysis (step 4)"),
            replace(EFFECT, label=_("1. Failure effects (FE)"), width=16),
            S,
            replace(MODE, label=_("2. Failure mode (FM)"), width=15),
            replace(CAUSE, label=_("3. Failure cause (FC)"), width=15),
        ),
        *_under(_("Risk analysis (step 5)"), PREVENTION, O, DETECTION, D, _number("ap", _("AP")), CLASS),
        *_under(
            _("Optimization (step 6)"),
            *_optional(_action("action")),
            *(_action(role, 13) for role in ("prevention_action", "detection_action", "owner")),
            *(
                _action("due_date", 11.5),
                _action("status"),
                _action("action_taken", 11.5),
                _action("completed_on", 11.5),
            ),
            *REVISED,
            _number("revised_ap", _("AP'")),
            *(STAGE, NO_ACTION),
        ),
        replace(REMARKS, width=11),
    )


_MIL_START = (
    replace(POSITION, label=_("No.")),
    replace(COMPONENT, label=_("Item")),
    FUNCTION,
    MODE,
    CAUSE,
    Column("mission_phase", _("Mission phase"), 11, "phase"),
)
_SEVERITY_CLASS = Column("severity_class", _("Severity class"), 14, "phase")
_PROVISIONS = Column("compensating_provisions", _("Compensating provisions"), 15, "mode")
_HOW_DETECTED = Column("how_detected", _("Failure detection method"), 14)
_END_EFFECT = Column("end_effect", _("End effects"), 15, "effect")
_OTHER_EFFECT = Column("unplaced_effect", _("Other effects"), 15, "effect", optional=True)
_LEVEL = Column("level", _("Probability level"), 12.5, "phase")
_SOURCE = Column("rate_source", _("Failure rate data source"), 10, "item")
_FIGURES = [
    _number(field, label, width, shared_by=shared_by, figure=True)
    for field, label, width, shared_by in (
        ("beta", _("Failure effect probability (β)"), 11.5, "phase"),
        ("alpha", _("Failure mode ratio (α)"), 9, "mode"),
        ("failure_rate", _("Failure rate (λp) per hour"), 10, "phase"),
        ("operating_time", _("Operating time (t) in hours"), 10.5, "phase"),
        ("mode_criticality", _("Cm"), 9, "phase"),
        ("item_criticality", _("Cr"), 9, "class"),
    )
]


def _ungrouped(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, shared_by="") for column in columns)


# So that an export of the rows loses none of it.
_FMECA = _ungrouped(
    *_optional(_MIL_START[-1], _SEVERITY_CLASS, replace(_LEVEL, field="probability_level"), *_FIGURES[:4], _SOURCE),
    *_optional(replace(_HOW_DETECTED, field="detection_method"), _PROVISIONS),
)

LAYOUTS = {
    "classic": Layout(
        _("Classic form"),
        _("Potential failure mode and effects analysis"),
        _("SAE J1739 and AIAG, with actions and their results. It can be edited and merged back."),
        (
            *(POSITION, COMPONENT, FUNCTION, MODE, EFFECT, S, CLASS, CAUSE),
            *_under(_("Current controls"), PREVENTION, O, DETECTION, D),
            *(RPN, _action("action", 16), _action("owner", 13), _action("due_date", 11.5)),
            *_under(
                _("Action results"),
                *(_action("action_taken", 12), *REVISED, _number("revised_rpn", _("RPN'"), 6.5), STAGE, *PROGRESS),
            ),
            *_optional(NO_ACTION, REMARKS, *_FMECA),
        ),
        mergeable=True,
    ),
    "short": Layout(
        _("Short form"),
        _("Failure mode and effects analysis"),
        _("Qualitative: no ratings. It can be edited and merged back."),
        (
            POSITION,
            COMPONENT,
            FUNCTION,
            MODE,
            EFFECT,
            CAUSE,
            *_optional(CLASS, PREVENTION, DETECTION, *PLAN, _action("action_taken"), *PROGRESS, NO_ACTION, REMARKS),
            *_FMECA,
        ),
        mergeable=True,
    ),
    "vda-design": Layout(
        _("AIAG-VDA design form"),
        _("Design failure mode and effects analysis"),
        _("Steps 2 to 6, with Action Priority."),
        _vda(
            (_("1. Next higher level"), _("2. Focus element"), _("3. Next lower level")),
            (_("1. Next higher level function"), _("2. Focus element function"), _("3. Next lower level function")),
        ),
        paper="a3",
    ),
    "vda-process": Layout(
        _("AIAG-VDA process form"),
        _("Process failure mode and effects analysis"),
        _("Steps 2 to 6, with Action Priority."),
        _vda(
            (_("1. Process item"), _("2. Process step"), _("3. Process work element")),
            (
                _("1. Function of the process item"),
                _("2. Function of the process step"),
                _("3. Function of the work element"),
            ),
        ),
        paper="a3",
    ),
    "mil-101": Layout(
        _("MIL-STD-1629A task 101"),
        _("Failure mode and effects analysis"),
        _("Local, next-level and end effects, with the severity class."),
        (
            *_MIL_START,
            *_under(
                _("Failure effects"),
                Column("local_effect", _("Local effects"), 15, "effect"),
                Column("next_effect", _("Next higher level"), 15, "effect"),
                *(_END_EFFECT, _OTHER_EFFECT),
            ),
            *(_HOW_DETECTED, _PROVISIONS, _SEVERITY_CLASS, REMARKS),
        ),
        lines="phase",
    ),
    "mil-102": Layout(
        _("MIL-STD-1629A task 102"),
        _("Criticality analysis"),
        _("β, α, failure rate and operating time, with Cm and Cr. The criticality matrix follows."),
        (*_MIL_START, _SEVERITY_CLASS, _LEVEL, _SOURCE, *_FIGURES, REMARKS),
        lines="phase",
        with_matrix=True,
    ),
    "critical-items": Layout(
        _("Critical items list"),
        _("Critical items list"),
        _("The failure modes of classes I and II, the worst first."),
        (
            *(_MIL_START[0], replace(_MIL_START[1], shared_by="phase"), replace(MODE, shared_by="phase")),
            *_optional(CAUSE, _MIL_START[-1], _END_EFFECT, _OTHER_EFFECT),
            *(_SEVERITY_CLASS, _LEVEL, *_FIGURES[4:], _HOW_DETECTED, _PROVISIONS),
        ),
        lines="critical",
        with_matrix=True,
    ),
    "ranking": Layout(
        _("Ranking report"),
        _("Risk ranking"),
        _("The rows from the highest risk down, with what needs action. Its charts follow."),
        _ungrouped(
            *(_number("rank", _("Rank"), 6), _number("position", _("Row"), 5.5)),
            *_optional(COMPONENT, FUNCTION, MODE, EFFECT, CAUSE),
            *_optional(S, O, D, RPN),
            Column("need", _("Needs"), 11),
        ),
        lines="rank",
    ),
    "flat": Layout(
        _("Flat table"),
        _("Failure mode and effects analysis"),
        _("Every cell filled, for sorting and for other programs. It can be edited and merged back."),
        _ungrouped(
            *(POSITION, COMPONENT, FUNCTION, MODE, EFFECT, S, CLASS, CAUSE, PREVENTION, O, DETECTION, D, RPN, REMARKS),
            *_optional(*PLAN, _action("action_taken"), *PROGRESS, *REVISED, STAGE, NO_ACTION, *_FMECA),
        ),
        mergeable=True,
        formal=False,
    ),
    "ratings": Layout(
        _("My rating sheet"),
        _("Personal rating sheet"),
        _("A line for each of your own ratings, to fill in offline and upload. It shows nobody else's."),
        (
            *(*_optional(COMPONENT, FUNCTION), MODE),
            *(Column("factor", _("Factor"), 11), Column("about", _("Effect or cause"), 28)),
            *(Column("control", _("Control"), 18, optional=True), _number("rating", _("My rating"), 8)),
        ),
        mergeable=True,
        lines="rating",
    ),
}
