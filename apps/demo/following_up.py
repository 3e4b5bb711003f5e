"""The demo's actions and revisions. Only the scrap rates are published: the rest is made up, and says so."""

from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.actions.services.acceptance import accept_risk
from apps.actions.services.actions import add_action, change_action
from apps.actions.services.reratings import rerate
from apps.analyses.models import Analysis
from apps.analyses.selectors import live_rows
from apps.analyses.services.texts import edit_row
from apps.attachments.services import attach_to_component
from apps.revisions.models import Revision
from apps.revisions.services.revisions import save_and_submit, sign
from apps.teams.models import Role, User

_DIAGRAM = """<svg xmlns="http://www.w3.org/2000/svg" width="380" height="70"
 font-family="sans-serif" text-anchor="middle">
<path d="M10 10h140v50H10zM230 10h140v50H230zM150 35h80l-10-6m10 6l-10 6" fill="none" stroke="black"/>
<text x="80" y="40">{}</text><text x="300" y="40">{}</text></svg>"""


def _submit(analysis: Analysis, users: dict[Role, User], label: str, note: str = "") -> Revision:
    why = _("Example: the gaps are known, and are on the next session's agenda.")
    approvers = [users[Role.MANAGER].email]
    return save_and_submit(
        analysis, actor=users[Role.FACILITATOR], label=label, note=note, approvers=approvers, gaps_reason=why
    )


def approve_long_ago(analysis: Analysis, users: dict[Role, User]) -> None:
    """So that its review is due."""
    revision = _submit(analysis, users, _("Example approval, dated back"))
    sign(revision, "approved", actor=users[Role.MANAGER])
    then = timezone.now() - timedelta(days=380)
    revision.signatures.update(signed_at=then)
    analysis.revisions.update(created_at=then, approved_on=timezone.localdate(then))


def follow_up(analysis: Analysis, users: dict[Role, User]) -> None:
    leader, today, rows = users[Role.FACILITATOR], timezone.localdate(), list(live_rows(analysis))

    def plan(at: int, words: str, owner: str, days: int, predicted: dict[str, Any], **more: Any) -> Action:
        due = today + timedelta(days=days)
        action = add_action(
            analysis, actor=leader, rows=[rows[at].pk], description=words, owner=owner, due_date=due, **more
        )
        rerate(action, rows[at].pk, "predicted", actor=leader, **predicted)
        return action

    def complete(action: Action, at: int, days: int, taken: str, **verified: Any) -> None:
        before, after = rows[at].extra["Scrap before (%)"], rows[at].extra["Scrap after (%)"]
        change_action(
            action,
            actor=users[Role.EXPERT],
            status="completed",
            taken=taken,
            completed_on=today + timedelta(days=days),
            evidence=_("The scrap rates published by Hekmatpanah, Shahin and Ravichandran (2011)."),
            file=SimpleUploadedFile("scrap.csv", f"Scrap before (%),Scrap after (%)\n{before},{after}\n".encode()),
            measure=_("Scrap (%)"),
            measure_before=float(before),
            measure_after=float(after),
        )
        rerate(action, rows[at].pk, "verified", actor=leader, **verified)

    expert, manager = users[Role.EXPERT].email, users[Role.MANAGER].email
    stops = _("Example: fit fixed stops to the shear, and check the first piece")
    cutting = plan(3, stops, expert, -130, {"occurrence": 2, "detection": 3}, kind="remove_cause", cost=1800)
    welding = plan(4, _("Example: lock the welder's settings"), expert, -60, {"occurrence": 2}, kind="make_rarer")
    parts = _("Example: replace the wear parts on a schedule")
    plan(5, parts, manager, -9, {"occurrence": 2, "detection": 4}, kind="make_rarer", status="implementation_pending")
    sign(_submit(analysis, users, _("Example: the action plan")), "approved", actor=users[Role.MANAGER])

    complete(cutting, 3, -135, _("Example: stops fitted, and a gauge at the shear"), occurrence=2, detection=2)
    complete(welding, 4, -50, _("Example: settings under a password"), occurrence=3)
    camera = _("Example: try a camera on the weld seam")
    plan(4, camera, users[Role.OWNER].email, 4, {"detection": 2}, kind="detect_better", status="decision_pending")
    plan(0, _("Example: audit the supplier"), _("Purchasing"), 45, {"occurrence": 3}, kind="make_rarer")
    accept_risk(analysis, rows[6].pk, actor=users[Role.MANAGER], reason=_("Example: the daily check is enough."))
    edit_row(analysis, rows[3].pk, actor=leader, detection_control=_("First-piece check"))
    _submit(analysis, users, _("Example: after the first actions"), _("Two actions are completed and verified."))

    first, second = analysis.system.components.all()[:2]
    diagram = SimpleUploadedFile("line.svg", _DIAGRAM.format(first, second).encode())
    attach_to_component(first, diagram, actor=leader)
