"""A stored network as the solver takes it, and every view of it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from apps.reliability.models import Content
from apps.reliability.solver.limits import Limits, solve
from apps.reliability.solver.network import Block, Matrix, Network, TooManyTermsError

LISTED = 500
# What can still be drawn, or written out as a matrix.
MOST_BRANCHES, MOST_NODES = 128, 10


def network_of(content: Content) -> Network:
    parts, settings = content["parts"], content["settings"]
    fields = ("start", "end", "both_ways", "label", "reliability", "rate")
    names = sorted(parts, key=lambda name: (parts[name]["order"], name))
    blocks = [Block(name, **{field: parts[name][field] for field in fields if field in parts[name]}) for name in names]
    return Network(blocks, settings["source"], settings["sink"])


def _written(matrix: Matrix, network: Network) -> dict[str, Any]:
    """Each entry as a list of products, each a list of blocks. The empty product is 1."""
    nodes = [node for node in network.nodes if (node, node) in matrix]
    entries = [[sorted(map(sorted, matrix[start, end]), key=lambda e: (len(e), e)) for end in nodes] for start in nodes]
    return {"nodes": nodes, "entries": entries}


def _steps(steps: Iterable[tuple[int, Matrix]], network: Network) -> list[dict[str, Any]] | None:
    try:
        return [{"step": step, **_written(matrix, network)} for step, matrix in steps]
    except TooManyTermsError:
        return None


def _matrices(network: Network) -> dict[str, Any]:
    if len(network.nodes) > MOST_NODES:
        return dict.fromkeys(("connection_matrix", "eliminations", "powers"))
    return {
        "connection_matrix": _written(network.connections(), network),
        "eliminations": _steps(network.eliminations(), network),
        "powers": _steps(network.powers(), network),
    }


def solve_network(network: Network, hours: float, limits: Limits, waiting: Callable[[float], None]) -> dict[str, Any]:
    # Its reliability comes first, and stands even if its sets are too many to find.
    brief = replace(limits, seconds=limits.seconds / 4)
    failing = solve(network.as_tree(), hours, brief, waiting, cut_sets=LISTED, conditional=True)
    working = (
        solve(network.as_tree(hours), hours, brief, waiting, cut_sets=LISTED)
        if failing["cut_set_count"] is not None
        else {}
    )
    unknown = [block.name for block in network.blocks if block.works(hours) is None]
    warnings = (
        [_("These blocks have no reliability or rate: %(names)s.") % {"names": ", ".join(unknown[:20])}]
        if unknown
        else []
    )
    if network.sink not in network.reached({block.name for block in network.blocks}):
        warnings.append(_("No path leads from the source to the sink."))
    if working.get("cut_set_count") is None:
        warnings.append(_("Its cut sets or tie sets are too many to find."))
    reliability = failing["complement"]
    idle = {"birnbaum": 0.0, "complement_if": [reliability] * 2}
    own = {
        block.name: failing["importance"].get(block.name, idle) for block in network.blocks if reliability is not None
    }
    full = (
        network.event_tree(hours, MOST_BRANCHES, reduced=False) if 2 ** len(network.blocks) <= MOST_BRANCHES else None
    )
    return {
        "mission_time": hours,
        "reliability": reliability,
        "unreliability": failing["probability"],
        "blocks": [
            {
                "name": name,
                "birnbaum": each["birnbaum"],
                "if_failed": each["complement_if"][0],
                "if_working": each["complement_if"][1],
            }
            for name, each in own.items()
        ],
        "cut_set_count": failing["cut_set_count"],
        "cut_sets": failing["cut_sets"],
        "tie_set_count": working.get("cut_set_count"),
        "tie_sets": working.get("cut_sets", []),
        **_matrices(network),
        "event_tree": full,
        "reduced_event_tree": network.event_tree(hours, MOST_BRANCHES, reduced=True),
        "warnings": warnings,
    }
