"""The job that solves a fault tree or a network, and a tree's diagnosis."""

import hashlib
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.analyses.selectors import reading
from apps.base.errors import RefusedError
from apps.jobs.models import Job, Status
from apps.jobs.services import Kind, Progress, start_job
from apps.reliability.models import Diagram, DiagramKind, Solved
from apps.reliability.networks import network_of, solve_network
from apps.reliability.selectors import Edition, edition_of
from apps.reliability.solver.limits import Limits, ask, solve
from apps.reliability.trees import resolved
from apps.reliability.words import distinct_labels
from apps.teams.models import User

CUT_SETS, CURVE_STEPS = 500, 40
KEPT = 50


def key_of(edition: Edition) -> str:
    """Rewording changes no result. Refuses a tree that cannot be solved."""
    diagram = edition.diagram
    hours = diagram.settings["mission_time"]
    if diagram.kind == DiagramKind.TREE:
        (tree := resolved(edition)).check(hours)
        said: Any = [(name, replace(node, label="")) for name, node in tree.nodes.items()]
    else:
        network = network_of(diagram.content)
        said = network.source, network.sink, [replace(block, label="") for block in network.blocks]
    return hashlib.sha256(repr((said, float(hours))).encode()).hexdigest()


def _in_language(key: str) -> str:
    """For a result that has warnings, which are in one."""
    return hashlib.sha256(f"{key} {get_language()}".encode()).hexdigest()


def stored_result(edition: Edition, key: str) -> dict[str, Any] | None:
    found = edition.diagram.analysis.solutions.filter(key__in=(key, _in_language(key)))
    return found.values_list("result", flat=True).last()


def latest_job(edition: Edition, key: str) -> Job | None:
    jobs = Job.objects.filter(team=edition.diagram.analysis.team_id, kind="solving", options__key=key)
    return jobs.filter(options__diagram=edition.diagram.pk).exclude(status=Status.DONE).order_by("pk").last()


def start_solving(edition: Edition, *, actor: User, site: str) -> Job:
    """`site` is the address that the result's link starts with."""
    diagram = edition.diagram
    options = {"diagram": diagram.pk, "revision": edition.revision, "key": key_of(edition), "site": site}
    return start_job("solving", diagram.analysis.team, actor=actor, title=diagram.name, options=options)


def _diagram_of(job: Job) -> Diagram:
    found = Diagram.objects.filter(pk=job.options["diagram"]).select_related("analysis").first()
    if found is None or (found.deleted and not job.options["revision"]):
        raise RefusedError(None, _("The diagram has been deleted."))
    return found


def _solve(job: Job, report: Progress) -> Solved:
    diagram = _diagram_of(job)
    with reading(diagram.analysis):
        edition = edition_of(diagram, job.options["revision"])
    key, hours = key_of(edition), edition.diagram.settings["mission_time"]
    limits = Limits(settings.SOLVER_SECONDS, settings.SOLVER_MEGABYTES)

    def waiting(share: float) -> None:
        report(10 + int(85 * min(share, 1)))

    report(10)
    if diagram.kind == DiagramKind.NETWORK:
        result = solve_network(network_of(edition.diagram.content), hours, limits, waiting)
    else:
        tree = resolved(edition)
        timed = any(node.rate or node.expression for node in tree.nodes.values())
        result = solve(tree, hours, limits, waiting, cut_sets=CUT_SETS, curve=CURVE_STEPS * timed, gates=True)
        result = {"curve": [], "gates": {}, **result}
        del result["complement"]
    return Solved(analysis=diagram.analysis, key=_in_language(key) if result["warnings"] else key, result=result)


def _store(job: Job, solved: Solved) -> dict[str, Any]:
    diagram = _diagram_of(job)
    solved.save()
    others = diagram.analysis.solutions
    others.filter(pk__in=list(others.order_by("-pk").values_list("pk", flat=True)[KEPT:])).delete()
    query = {"revision": job.options["revision"]} if job.options["revision"] else {}
    return {"url": job.options["site"] + reverse(f"api:{diagram.kind}-results", args=[diagram.pk], query=query)}


SOLVING = Kind(_solve, _store, "reliability/solved.html")


def answers_in(query: QueryDict) -> tuple[list[str], list[str]]:
    yes, no = (list(filter(None, ",".join(query.getlist(name)).split(","))) for name in ("yes", "no"))
    return yes, no


def diagnose(edition: Edition, yes: list[str], no: list[str]) -> dict[str, Any]:
    """In the request, since a technician is waiting. Each node comes with its label."""
    tree, hours = resolved(edition), edition.diagram.settings["mission_time"]
    for field, names in (("yes", yes), ("no", no)):
        for name in (name for name in names if name not in tree.nodes or (name in yes and name in no)):
            raise RefusedError(field, _("“%(name)s” is no event of this tree, or has both answers.") % {"name": name})
    answers = dict.fromkeys(yes, True) | dict.fromkeys(no, False)
    found = ask(tree, hours, Limits(15, settings.SOLVER_MEGABYTES), answers)

    labels = distinct_labels({name: vars(node) for name, node in tree.nodes.items()})

    def named(name: str) -> dict[str, str]:
        return {"name": name, "label": labels[name]}

    return {
        **found,
        "symptom": named(tree.top),
        "answers": [{**named(name), "happened": happened} for name, happened in answers.items()],
        "suspects": [named(each["name"]) | each for each in found["suspects"]],
        **{name: list(map(named, found[name])) for name in ("causes", "ruled_out")},
    }
