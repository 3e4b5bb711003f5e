"""Fills in the cells that are blank because they are "as above"."""

from apps.exchange.reader.body import Body
from apps.exchange.reader.roles import EFFECT_LEVELS
from apps.exchange.reader.scores import Ratings
from apps.exchange.reader.selection import Selection


def fill_from_above(body: Body, selection: Selection, ratings: Ratings) -> None:
    """A blank continues the line above until something wider changes. O and D are never filled down."""
    items = body.columns("parent", "component", "function")
    levels = [body.cells[column.index] for column in (*items, *body.columns("failure_mode"))]
    effects = [body.cells[column.index] for column in body.columns(*EFFECT_LEVELS)]
    beside = {"effect_function": "parent", "cause_function": "cause_component"}
    followers = [(body.texts(role), body.texts(leader)) for role, leader in beside.items() if body.columns(role)]
    causes, experts = body.texts("cause"), body.texts("expert")
    phases = [body.cells[column.index] for column in body.columns("mission_phase", "severity_class", "beta")]
    by_expert = body.header.index_of("expert") is not None
    first_effect = min((column.index for column in body.columns(*EFFECT_LEVELS)), default=0)
    cause_leads = any(column.index < first_effect for column in body.columns("cause"))
    severities = [
        (body.cells[ratings.columns[role]], values)
        for role, values in ratings.values.items()
        if role.startswith("severity")
    ]
    watched = [*levels, *effects, *([causes] if cause_leads or by_expert else []), *([experts] if by_expert else [])]
    if (
        not followers
        and all("" not in cells for cells in watched)
        and all("" not in cells for cells, _values in severities)
    ):
        return

    for above, line in zip(selection.lines, selection.lines[1:], strict=False):
        if line in selection.sections:
            continue
        if by_expert:
            experts[line] = experts[line] or experts[above]
        for cells, leaders in followers:
            if (
                not cells[line]
                and leaders[line] in ("", leaders[above])
                and not any(c[line] not in ("", c[above]) for c in levels[:-1])
            ):
                cells[line] = cells[above]
        has_failure = (
            causes[line] or any(cells[line] for cells in effects) or by_expert or ratings.of("occurrence")[line]
        ) or any(cells[line] for cells in phases)
        continued = False
        for cells in levels:
            if cells[line] and cells[line] != cells[above]:
                break
            # A mode that is typed again starts afresh; one that is merged or blank goes on.
            continued = not cells[line] or any(body.cells[index] is cells for index in body.covered.get(line, ()))
            if has_failure or cells is not levels[-1] or len(levels) == len(items):
                cells[line] = cells[above]
        else:
            if continued and has_failure:
                new_effect = any(cells[line] for cells in effects)
                if not causes[line] and ((cause_leads and new_effect) or (by_expert and not new_effect)):
                    causes[line] = causes[above]
                if not new_effect:
                    for cells in effects:
                        cells[line] = cells[above]
                    if all(raw[line] == "" for raw, _values in severities) and experts[line] == experts[above]:
                        for _raw, values in severities:
                            values[line] = values[above]
