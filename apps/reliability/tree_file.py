"""`fmea tree`: Open-PSA files solved with no database and no Django."""

import json
import sys
from pathlib import Path
from typing import Any

from apps.base.errors import RefusedError
from apps.base.letters import printable
from apps.base.numbers import show_figure
from apps.base.sizes import MOST_BYTES
from apps.base.translation import gettext as _
from apps.reliability.solver.limits import MOST_CUT_SETS, Limits, solve
from apps.reliability.solver.mef.reading import read_mef
from apps.reliability.solver.tree import Tree, check_mission

SHOWN_EVENTS = 20


def _figure(value: float | str | None) -> str:
    return "-" if value is None else value if isinstance(value, str) else show_figure(value, 6)


def _table(lines: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]


def _as_text(result: dict[str, Any], tree: Tree) -> str:
    about = (
        _("Probability: %(value)s in %(hours)s h")
        if result["exact"]
        else _("Probability: about %(value)s in %(hours)s h")
    )
    figures = {"value": _figure(result["probability"]), "hours": _figure(result["mission_time"])}
    lines = [printable(f"{result['file']}: {result['top']} {tree.nodes[tree.top].label}"), about % figures]
    if result["cut_set_count"] is not None:
        orders = ", ".join(f"{order}: {count}" for order, count in (result["cut_sets_by_order"] or {}).items())
        lines.append(_("Minimal cut sets: %(count)d") % {"count": result["cut_set_count"]})
        lines += [_("By order: %(counts)s") % {"counts": orders}] if orders else []
        sets = [
            [_figure(e["probability"]), printable(" ".join(e["events"])) or _("(no failure at all)")]
            for e in result["cut_sets"]
        ]
        lines += _table([[_("Probability"), _("Events")], *sets]) if sets else []
    ranked = sorted(result["importance"].items(), key=lambda each: -abs(each[1]["criticality"] or 0))
    if ranked:
        lines.append(
            _("Importance, of %(shown)d events in %(count)d:")
            % {"shown": len(ranked[:SHOWN_EVENTS]), "count": len(ranked)}
        )
        events = [[printable(name), *map(_figure, own.values())] for name, own in ranked[:SHOWN_EVENTS]]
        lines += _table([[_("Event"), _("Birnbaum"), _("Criticality"), _("RAW"), _("RRW")], *events])
    return "\n".join(lines) + "\n"


def _read(file: str) -> bytes:
    try:
        with Path(file).open("rb") as opened:
            return opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise RefusedError("file", _("It cannot be read: %(why)s.") % {"why": error.strerror}) from None


def print_trees(
    files: list[str],
    *,
    mission_time: float | None,
    cut_sets: int,
    top: str | None,
    output: str,
    time_limit: float,
    memory_limit: int,
) -> None:
    """A file that is refused does not stop the others."""
    check_mission(mission_time or 0)
    if not 0 <= cut_sets <= MOST_CUT_SETS:
        raise RefusedError("cut_sets", _("Give a number from 0 to %(most)d.") % {"most": MOST_CUT_SETS})
    for name, value, least in (("time_limit", time_limit, 1), ("memory_limit", memory_limit, 64)):
        if not least <= value <= 10**7:
            raise RefusedError(name, _("Give a number from %(least)d to %(most)d.") % {"least": least, "most": 10**7})
    refused = False
    for file in files:
        try:
            model = read_mef(_read(file), top)
            hours = model.mission_time if mission_time is None else mission_time
            result = {
                "file": file,
                **solve(model.tree, hours, Limits(time_limit, memory_limit), cut_sets=cut_sets),
            }
        except RefusedError as error:
            print(printable(f"fmea: {file}: {error.message}"), file=sys.stderr)
            refused = True
            continue
        del result["complement"]
        result["warnings"][:0] = model.warnings
        for warning in result["warnings"]:
            print(_("warning: %(text)s") % {"text": printable(f"{file}: {warning}")}, file=sys.stderr)
        print(json.dumps(result, ensure_ascii=False) if output == "json" else _as_text(result, model.tree), flush=True)
    if refused:
        sys.exit(2)
