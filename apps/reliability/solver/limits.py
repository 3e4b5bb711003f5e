"""Solves a tree in a child process, so that a hopeless one ends in a clear message."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.reliability.solver.child import OUT_OF_MEMORY
from apps.reliability.solver.tree import Tree, as_stored

MOST_CUT_SETS = 100_000
_ROOT = str(Path(__file__).resolve().parents[3])


@dataclass(frozen=True)
class Limits:
    seconds: float = 120
    megabytes: int = 4096


def _run(question: dict[str, Any], limits: Limits, waiting: Callable[[float], None]) -> tuple[list[bytes], str | None]:
    """The whole lines that the child wrote, and the limit that stopped it."""
    start = f"import sys; sys.path.insert(0, {_ROOT!r}); from {__package__}.child import start; start()"
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    began, late = time.monotonic(), False
    with tempfile.TemporaryFile() as asked:
        asked.write(json.dumps({**question, "seconds": limits.seconds, "memory": limits.megabytes * 2**20}).encode())
        asked.seek(0)
        # With -P, a file in the folder that the command was run from cannot stand in for a module.
        command = [sys.executable, "-P", "-c", start]
        child = subprocess.Popen(command, stdin=asked, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment)
    with child:
        try:
            while True:
                try:
                    written, errors = child.communicate(timeout=1)
                    break
                except subprocess.TimeoutExpired:
                    if late := time.monotonic() - began > limits.seconds:
                        child.kill()
                    waiting((time.monotonic() - began) / limits.seconds)
        finally:
            child.kill()
    lines = written.split(b"\n")[:-1]
    if late and child.returncode:
        return lines, _("%(seconds)g seconds") % {"seconds": limits.seconds}
    if child.returncode == OUT_OF_MEMORY or child.returncode < 0 or b"alloc" in errors or b"thread pool" in errors:
        return lines, _("%(megabytes)d MB of memory") % {"megabytes": limits.megabytes}
    if child.returncode:
        raise RuntimeError(errors.decode(errors="replace"))
    return lines, None


def _named(names: list[str]) -> str:
    return ", ".join(names[:8]) + (", …" if names[8:] else "")


def _answers(
    tree: Tree, hours: float, limits: Limits, waiting: Callable[[float], None], wanted: dict[str, Any]
) -> tuple[list[bytes], str | None]:
    tree.check(hours)
    nodes = {name: as_stored(node) for name, node in tree.nodes.items()}
    lines, limit = _run({"top": tree.top, "nodes": nodes, "hours": hours, **wanted}, limits, waiting)
    if not lines:
        raise RefusedError(None, _("The tree is too large to solve in %(limit)s.") % {"limit": limit})
    return lines, limit


def ask(tree: Tree, hours: float, limits: Limits, answers: dict[str, bool]) -> dict[str, Any]:
    """As `diagnosis.diagnosis`."""
    return json.loads(_answers(tree, hours, limits, lambda share: None, {"answers": answers})[0][0])


def solve(
    tree: Tree, hours: float, limits: Limits, waiting: Callable[[float], None] = lambda share: None, **wanted: Any
) -> dict[str, Any]:
    """`wanted` is as for `solving.results`. `waiting` hears, every second, what share of the time is used up."""
    lines, limit = _answers(tree, hours, limits, waiting, wanted)
    found: dict[str, Any] = {"cut_set_count": None, "cut_sets_by_order": None, "single_points": None, "cut_sets": []}
    for part in map(json.loads, lines):
        found |= {**part, "gates": found.get("gates", {}) | part["gates"]} if "gates" in part else part
    warnings = []
    if unknown := found.pop("unknown"):
        warnings.append(
            _("These events have no probability, so the top event has none: %(names)s.") % {"names": _named(unknown)}
        )
    if approximated := found.pop("approximated"):
        message = _(
            "The result is approximate. A priority gate is exact only if its inputs have rates and are used nowhere "
            "else, so these count as AND: %(names)s."
        )
        warnings.append(message % {"names": _named(approximated)})
    if limit and wanted.get("cut_sets") and found["cut_set_count"] is None:
        warnings.append(_("The cut sets could not be found in %(limit)s.") % {"limit": limit})
    return {"top": tree.top, "mission_time": hours, "exact": not approximated, **found, "warnings": warnings}
