"""FMECA data in the lines of a form."""

from typing import Any

from apps.base.numbers import without_noise
from apps.criticality.assessment import Line
from apps.criticality.selectors import Fmeca, show_line

_OF_PHASE = ("mission_phase", "severity_class", "probability_level", "beta", "failure_rate", "operating_time")


def _cells(line: Line) -> dict[str, Any]:
    shown, figures = show_line(line), line.mode.figures
    return {
        "mission_phase": line.phase.name or None,
        "severity_class": shown["class_name"],
        "level": shown["level_name"],
        "probability_level": shown["level_name"] if line.probability is None else None,
        "beta": line.phase.beta,
        "alpha": figures.alpha,
        "failure_rate": without_noise(line.rate),
        "rate_source": line.mode.rate.source or None,
        "operating_time": line.phase.operating_time,
        "mode_criticality": shown["cm"],
        "item_criticality": shown["cr"],
        "detection_method": figures.detection_method or None,
        "compensating_provisions": figures.compensating_provisions or None,
    }


def mode_cells(lines: list[Line]) -> dict[str, Any]:
    """For a form with one line to a row: a cell lists its values in the mode's phases."""
    first, *others = map(_cells, lines)
    for name in _OF_PHASE if others else ():
        values = [cells[name] for cells in (first, *others)]
        texts = ["–" if each is None else f"{each:.15g}" if isinstance(each, float) else each for each in values]
        first[name] = None if values.count(None) == len(values) else "\n".join(texts)
    return first


def _in_phase(row: dict[str, Any], line: Line) -> dict[str, Any]:
    groups = {"phase": (line.mode.key, line.phase.name), "class": line.group, "item": line.mode.item or line.mode.key}
    cells = _cells(line)
    cells["how_detected"] = cells["detection_method"] or row["detection_control"]
    return {**row, **cells, "groups": row["groups"] | groups}


def with_figures(rows: list[dict[str, Any]], fmeca: Fmeca, kind: str) -> list[dict[str, Any]]:
    """`rows` are the lines of all rows, and `kind` says what a line is to be."""
    if kind == "row":
        if not (fmeca.stored.figures or fmeca.stored.rates):
            return rows
        cells = {key: mode_cells(lines) for key, lines in fmeca.lines.items()}
        return [row | cells[row["mode_id"]] for row in rows]
    by_id = {row["id"]: row for row in rows}
    lines = fmeca.critical() if kind == "critical" else fmeca.assessed.lines
    return [_in_phase(by_id[row["id"]], line) for line in lines for row in fmeca.rows[line.mode.key]]
