"""The process that solves a tree: a question on standard input, and a line of JSON for each part of the answer."""

import json
import math
import os
import sys
import threading
from contextlib import suppress
from typing import Any

from apps.reliability.solver.tree import Tree, node_from

# What a node of a diagram costs, with its share of the tables and of the arrays that it is exported to.
BYTES_PER_NODE = 120
OUT_OF_MEMORY = 3


def _limit(seconds: float, memory: int) -> None:
    """Windows has no such limits. There the budget of nodes bounds the memory, and the parent the time."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # In case the parent is killed first.
        resource.setrlimit(resource.RLIMIT_CPU, (2 * math.ceil(seconds) + 5,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (memory + 2**29,) * 2)


def _answer() -> None:
    question = json.load(sys.stdin.buffer)
    _limit(question.pop("seconds"), memory := question.pop("memory"))
    from apps.reliability.solver.diagnosis import diagnosis
    from apps.reliability.solver.solving import results

    work: Any = diagnosis if "answers" in question else results
    tree = Tree(question.pop("top"), {name: node_from(each) for name, each in question.pop("nodes").items()})
    try:
        for part in work(tree, memory // BYTES_PER_NODE, **question):
            print(json.dumps(part), flush=True)
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
    # Freeing millions of nodes one by one would only take time.
    os._exit(0)


def start() -> None:
    # oxidd recurses once for each variable, on the stack of its caller.
    threading.stack_size(2**27)
    thread = threading.Thread(target=_answer)
    thread.start()
    thread.join()
    sys.exit(1)
