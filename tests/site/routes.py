"""Every route, who may use it, and what to send it. A route that is missing here fails test_routes.py."""

from dataclasses import dataclass, field, replace

from apps.scales.built_in import numbered_scale

EVERYONE = frozenset({"owner", "facilitator", "expert", "manager", "viewer", "outsider", "nobody"})
SIGNED_IN = EVERYONE - {"nobody"}
MEMBERS = SIGNED_IN - {"outsider"}
COMMENTERS = MEMBERS - {"viewer"}
CONTRIBUTORS = frozenset({"owner", "facilitator", "expert"})
FACILITATORS = frozenset({"owner", "facilitator"})
APPROVERS = frozenset({"owner", "manager"})
OWNER = frozenset({"owner"})
# Whose uploads the test's are.
EXPERT = frozenset({"expert"})


@dataclass(frozen=True)
class Use:
    """In `body`, a text such as "<row_id>" stands for that part of the test's data."""

    allowed: frozenset
    status: int = 200
    body: dict = field(default_factory=dict)
    # What a signed-in user who is not allowed gets, if not 403 as a member and 404 as an outsider.
    refusal: int | None = None
    query: str = ""
    # Parts of the address that are other parts of the test's data than usual, such as a session that is closed.
    on: dict = field(default_factory=dict)


def read(allowed=MEMBERS, **options):
    return {"GET": Use(allowed, **options)}


def form(allowed, readers=None, **body):
    return {"GET": Use(readers or allowed), "POST": Use(allowed, 302, body)}


def send(method, allowed, status=200, /, **body):
    return {method: Use(allowed, status, body)}


def on(uses, **parts):
    return {method: replace(use, on=parts) for method, use in uses.items()}


def entrance(status):
    """Signed-in users are sent on, and need not be told apart here."""
    return {"GET": Use(frozenset({"nobody"}), status, refusal=302)}


NEW_ANALYSIS = {"name": "New", "kind": "design", "scale": "classic", "action_rule": "rpn"}

NEW_SESSION = {"title": "New", "starts_at": "2099-01-01T09:00:00Z", "duration": 30}
# The world's second analysis has a live session with an open round; its third, a live session with none.
IN_ROUND = {"round_id": "open_round_id"}
LIVE = {"session_id": "live_session_id"}
IDLE = {"session_id": "idle_session_id"}
DONE = {"action_id": "done_action_id"}
COMPLETION = {"taken": "Done", "completed_on": "2020-01-01", "evidence": "Report 7"}
# The first analysis has an approved revision and one in review; the third has a draft.
APPROVED, IN_REVIEW = {"number": "approved_number"}, {"number": "review_number"}
DRAFT = {"analysis_id": "idle_analysis_id", "number": "approved_number"}
SUBMISSION = {"approvers": ["manager@example.com"], "gaps_reason": "Known"}
OF_COMPONENT = {"attachment_id": "drawing_id"}
FISHBONE, NETWORK = {"diagram_id": "fishbone_id", "part": "branch"}, {"diagram_id": "network_id", "part": "block"}

PAGES = {
    "health": read(EVERYONE),
    "translations": read(EVERYONE),
    "schema": read(EVERYONE),
    "api-docs": read(EVERYONE),
    "setup": read(EVERYONE, status=404),
    "join": read(EVERYONE),
    "account_login": entrance(200),
    "openid_connect_login": read(EVERYONE, status=404),
    "openid_connect_callback": read(EVERYONE, status=404),
    "account_inactive": read(EVERYONE),
    "account_logout": {"GET": Use(SIGNED_IN)},
    "account_change_password": read(SIGNED_IN),
    "account_reset_password": read(EVERYONE),
    "account_reset_password_done": read(EVERYONE),
    "account_reset_password_from_key": read(EVERYONE),
    "account_reset_password_from_key_done": read(EVERYONE),
    "home": read(SIGNED_IN, status=302),
    "account": form(SIGNED_IN, name="Renamed"),
    "token-new": read(SIGNED_IN) | send("POST", SIGNED_IN, name="Dashboard"),
    "token-revoke": {"GET": Use(OWNER, refusal=404), "POST": Use(OWNER, 302, refusal=404)},
    "site-accounts": read(OWNER, refusal=403),
    "reset-link": {"POST": Use(OWNER, refusal=403)},
    "teams": read(SIGNED_IN),
    "team-new": form(SIGNED_IN, name="New"),
    "team": read(),
    "team-settings": form(OWNER, name="Renamed"),
    "team-delete": form(OWNER),
    "members": form(OWNER, MEMBERS, role="viewer"),
    "member-edit": form(OWNER, role="expert"),
    "member-remove": form(OWNER),
    "invitation-withdraw": form(OWNER),
    "job": read(),
    "scales": read(),
    "scale": read(),
    "scale-new": form(FACILITATORS, name="New", start="blank-4"),
    "scale-edit": form(FACILITATORS, name="Renamed"),
    "scale-delete": form(FACILITATORS),
    "systems": read(),
    "system": read(),
    "system-new": form(CONTRIBUTORS, name="New"),
    "system-edit": form(CONTRIBUTORS, name="Renamed"),
    "system-delete": form(FACILITATORS),
    "component-new": form(CONTRIBUTORS, name="New", kind="part", parent="<component_id>", function_lines="a\r\nb"),
    "component-edit": form(CONTRIBUTORS, name="Renamed", kind="step", position=1),
    "component-delete": form(CONTRIBUTORS),
    "system-function-new": form(CONTRIBUTORS, text="New"),
    "function-new": form(CONTRIBUTORS, text="New"),
    "function-edit": form(CONTRIBUTORS, text="Renamed"),
    "function-delete": form(CONTRIBUTORS),
    "analysis-new": form(CONTRIBUTORS, system="<system_id>", **NEW_ANALYSIS),
    "analysis": read(),
    "analysis-header": form(CONTRIBUTORS, name="Renamed", kind="process"),
    "analysis-settings": form(FACILITATORS, aggregation="max", action_rule="ap", rpn_threshold="80"),
    "analysis-delete": form(FACILITATORS),
    "history": read(),
    "raters": form(FACILITATORS, MEMBERS, aggregation="max", **{f"rater-<rater_id_{n}>": "2" for n in range(3)}),
    "ranking": read(query="method=grey&s=1&o=2&d=3"),
    "method-comparison": read(),
    "robustness": form(MEMBERS),
    "scenario-new": form(CONTRIBUTORS, name="New", method="grey", weights="leal", viewpoint="all-max"),
    "scenario-edit": form(CONTRIBUTORS, name="Renamed", method="so"),
    "scenario-delete": form(CONTRIBUTORS),
    "criticality": read(),
    "criticality-matrix": read(),
    "critical-items": read(),
    "criticality-settings": form(FACILITATORS, probability_scale="882d", service_life="1000"),
    "criticality-mode": form(CONTRIBUTORS, alpha="0,5", local_effect="New"),
    "criticality-phase": form(CONTRIBUTORS, name="New", beta="1"),
    "criticality-phase-delete": on(form(CONTRIBUTORS), mode_id="other_mode_id"),
    "failures": read(),
    "failure-new": form(CONTRIBUTORS, date="2020-01-01", count=2),
    "failure-edit": form(CONTRIBUTORS, date="2020-01-02", count=1),
    "failure-delete": form(CONTRIBUTORS),
    "failures-delete": form(CONTRIBUTORS),
    "failure-import": form(CONTRIBUTORS, file="<file>"),
    "period-new": form(CONTRIBUTORS, hours="10"),
    "period-edit": form(CONTRIBUTORS, units="10"),
    "period-delete": form(CONTRIBUTORS),
    "field-statistics": read(),
    "field-data": read(),
    "diagrams": read(),
    "tree-new": form(CONTRIBUTORS, name="New", mission_time="100"),
    "tree-import": form(CONTRIBUTORS, file="<tree>", mission_time="100"),
    "fishbone-new": form(CONTRIBUTORS, about="mode:<mode_id>", from_causes="on"),
    "network-new": form(CONTRIBUTORS, name="New", mission_time="100"),
    "net": read(),
    "link-new": {
        "GET": Use(CONTRIBUTORS),
        "POST": Use(
            CONTRIBUTORS, 302, {"own": "effect:<effect_id>", "mode": "mode:<upper_mode_id>"}, query="other=<upper_id>"
        ),
    },
    "diagram": read(),
    "diagram-delete": form(CONTRIBUTORS),
    "diagnosis": read(),
    "worksheet": read(),
    "row": read(),
    "row-restore": send("POST", CONTRIBUTORS, 302),
    "effect-restore": send("POST", CONTRIBUTORS, 302),
    "row-structure": form(CONTRIBUTORS, **{"leads-<effect_id>": "on", "level-<effect_id>": "end"}),
    "import": form(CONTRIBUTORS, file="<file>"),
    "upload": {
        "GET": Use(EXPERT, refusal=404),
        "POST": Use(EXPERT, 302, {"import": "", "shown_line": 1, "header_line": 1}, 404),
    },
    "export": form(MEMBERS, layout="classic", type="pdf"),
    "print": read(query="layout=classic"),
    "merge-new": form(CONTRIBUTORS, file="<export>"),
    "merge": {"GET": Use(EXPERT, refusal=404), "POST": Use(EXPERT, 302, refusal=404)},
    "undo": send("POST", CONTRIBUTORS, 302),
    "comments": read(),
    "sessions": read(),
    "session-new": form(FACILITATORS, scope="numbers", numbers="1-2", **NEW_SESSION),
    "session": read(),
    "session-edit": form(FACILITATORS, scope="all", **NEW_SESSION),
    "session-cancel": form(FACILITATORS),
    "projector": read(),
    "round-new": form(FACILITATORS, scope="unrated", secrecy="anonymous"),
    "round": read(),
    "round-deadline": on(form(FACILITATORS, deadline="2099-01-01T09:00:00Z"), **IN_ROUND),
    "queue": read(CONTRIBUTORS),
    "discussion": read(),
    "agreement": read(),
    "component-files": form(CONTRIBUTORS, MEMBERS, file="<file>"),
    "component-file-delete": on(form(CONTRIBUTORS), **OF_COMPONENT),
    "team-actions": form(COMMENTERS, MEMBERS, actions="<action_id>", **{"new-owner": "Tooling"}),
    "analysis-actions": form(COMMENTERS, MEMBERS, actions="<action_id>", **{"new-due_date": "2031-01-01"}),
    "team-risks": read(query="show=all"),
    "analysis-risks": read(query="show=all"),
    "action-new": form(COMMENTERS, description="New", status="open", rows="<row_id>"),
    "no-action": form(COMMENTERS, reason="Too rare"),
    "action": on(read(), **DONE),
    "action-edit": form(COMMENTERS, description="Renamed", status="open"),
    "action-complete": form(COMMENTERS, **COMPLETION),
    "action-drop": form(COMMENTERS, reason="Too dear"),
    "action-delete": form(COMMENTERS),
    "action-rows": on(form(COMMENTERS, rows="<other_row_id>"), **DONE),
    "action-row-remove": send("POST", COMMENTERS, 302),
    "action-predict": form(CONTRIBUTORS, **{"occurrence-<row_id>": "2,5"}),
    "action-verify": on(form(CONTRIBUTORS, **{"occurrence-<row_id>": "3"}), **DONE),
    "action-files": form(COMMENTERS, file="<file>"),
    "action-file-delete": on(form(COMMENTERS), **DONE),
    "deleted-rows": read(),
    "revisions": read(),
    "revision-new": form(CONTRIBUTORS, label="New"),
    "analysis-submit": on(form(FACILITATORS, approvers="<manager_member_id>", gaps_reason="Known"), **DRAFT),
    "gaps": read(),
    "comparison": read(query="old=1"),
    "revision": on(read(), **IN_REVIEW),
    "revision-submit": on(form(FACILITATORS, approvers="<manager_member_id>", gaps_reason="Known"), **DRAFT),
    "revision-withdraw": on(form(FACILITATORS), **IN_REVIEW),
    "revision-sign": on(form(APPROVERS), **IN_REVIEW),
    "revision-restore": on(form(FACILITATORS), **APPROVED),
    "revision-copy": on(form(CONTRIBUTORS, name="Copy", ratings="verified"), **APPROVED),
    "work": read(SIGNED_IN),
    "overview": read(),
    "search": read(query="q=img+alert"),
}

API = {
    "me": read(SIGNED_IN) | send("PATCH", SIGNED_IN, name="Renamed"),
    "password": send("POST", SIGNED_IN, 204, current_password="<password>", new_password="another long phrase"),
    "tokens": read(SIGNED_IN) | send("POST", SIGNED_IN, 201, name="Dashboard"),
    "token": {"DELETE": Use(OWNER, refusal=404)},
    "accounts": read(OWNER, refusal=403),
    "reset-link": {"POST": Use(OWNER, refusal=403)},
    "acceptance": {"POST": Use(frozenset({"outsider"}), 201, refusal=400)},
    "teams": read(SIGNED_IN) | send("POST", SIGNED_IN, 201, name="New"),
    "team": read() | send("PATCH", OWNER, name="Renamed") | send("DELETE", OWNER),
    "members": read() | send("POST", OWNER, 201, email="new@example.com", role="viewer"),
    "member": send("PATCH", OWNER, role="expert") | send("DELETE", OWNER),
    "invitations": read(OWNER),
    "invitation": send("DELETE", OWNER),
    "job": read(),
    "scales": read() | send("POST", FACILITATORS, 201, name="New", copy_of="classic"),
    "scale": read() | send("PATCH", FACILITATORS, levels=numbered_scale(4)["levels"]) | send("DELETE", FACILITATORS),
    "systems": read() | send("POST", CONTRIBUTORS, 201, name="New"),
    "system": read() | send("PATCH", CONTRIBUTORS, name="Renamed") | send("DELETE", FACILITATORS),
    "components": read() | send("POST", CONTRIBUTORS, 201, name="New"),
    "component": send("PATCH", CONTRIBUTORS, name="Renamed") | send("DELETE", CONTRIBUTORS),
    "functions": read() | send("POST", CONTRIBUTORS, 201, text="New"),
    "function": send("PATCH", CONTRIBUTORS, text="Renamed") | send("DELETE", CONTRIBUTORS),
    "analyses": read(SIGNED_IN),
    "team-analyses": read() | send("POST", CONTRIBUTORS, 201, **NEW_ANALYSIS),
    "analysis": read() | send("PATCH", CONTRIBUTORS, name="Renamed") | send("DELETE", FACILITATORS),
    "changes": read(),
    "raters": read() | send("POST", FACILITATORS, 201, member="<expert_member_id>", weight=2),
    "rater": send("PATCH", FACILITATORS, weight=3),
    "ranking": read(query="method=grey"),
    "pareto": read(query="format=svg"),
    "scenarios": read() | send("POST", CONTRIBUTORS, 201, name="New", method="cpp"),
    "scenario": read() | send("PATCH", FACILITATORS, default=True) | send("DELETE", CONTRIBUTORS),
    "method-comparison": read(),
    "robustness": read() | send("POST", MEMBERS, 202, method="grey"),
    "criticality": read() | send("PATCH", FACILITATORS, service_life=1000),
    "criticality-matrix": read(),
    "critical-items": read(),
    "criticality-items": read(),
    "criticality-item": send("PATCH", CONTRIBUTORS, failure_rate=3, unit="fit"),
    "criticality-modes": read(),
    "criticality-mode": read() | send("PATCH", CONTRIBUTORS, alpha=0.5),
    "criticality-phases": on(
        send("PATCH", CONTRIBUTORS, beta=1) | send("DELETE", CONTRIBUTORS), mode_id="other_mode_id"
    ),
    "failures": read()
    | send("POST", CONTRIBUTORS, 201, date="2020-01-01")
    | {"DELETE": Use(CONTRIBUTORS, query="file=a")},
    "failure-batch": send("POST", CONTRIBUTORS, 201, entries=[{"date": "2020-01-01"}]),
    "failure-imports": send("POST", CONTRIBUTORS, 202, file="<file>"),
    "failure-relabel": send("POST", CONTRIBUTORS, to="<mode_id>"),
    "failure": send("PATCH", CONTRIBUTORS, count=2) | send("DELETE", CONTRIBUTORS),
    "periods": read() | send("POST", CONTRIBUTORS, 201, units=5),
    "period": send("PATCH", CONTRIBUTORS, hours=5) | send("DELETE", CONTRIBUTORS),
    "field-statistics": read(),
    "field-data": read(),
    "field-data-accept": send("POST", FACILITATORS, figure="occurrence", of="<row_id>"),
    "deeper-causes": read() | send("POST", CONTRIBUTORS, 201, text="New"),
    "deeper-cause": send("PATCH", CONTRIBUTORS, text="Renamed") | send("DELETE", CONTRIBUTORS),
    "links": read() | send("POST", CONTRIBUTORS, 201, row="<other_row_id>", mode="<upper_mode_id>"),
    "link": send("DELETE", CONTRIBUTORS),
    "link-confirm": send("POST", CONTRIBUTORS),
    "diagrams": read(),
    "diagram": read() | send("PATCH", CONTRIBUTORS, name="Renamed") | send("DELETE", CONTRIBUTORS),
    "diagram-restore": send("POST", CONTRIBUTORS),
    "diagram-undo": send("POST", CONTRIBUTORS),
    "drawing": read(query="format=pdf"),
    "trees": send("POST", CONTRIBUTORS, 201, effect="Noise"),
    "tree-imports": send("POST", CONTRIBUTORS, 201, file="<tree>"),
    "nodes": send("POST", CONTRIBUTORS, 201, under="G1"),
    "node": send("PATCH", CONTRIBUTORS, probability=0.5) | send("DELETE", CONTRIBUTORS),
    "node-move": send("POST", CONTRIBUTORS, position=1),
    "tree-update": read() | send("POST", CONTRIBUTORS),
    "tree-results": read() | send("POST", MEMBERS, 202),
    "diagnosis": read(),
    "open-psa": read(),
    "fishbones": send("POST", CONTRIBUTORS, 201, name="New"),
    "branches": on(send("POST", CONTRIBUTORS, 201, label="New"), **FISHBONE),
    "branch": on(send("PATCH", CONTRIBUTORS, key=True) | send("DELETE", CONTRIBUTORS), **FISHBONE),
    "branch-to-worksheet": on(send("POST", CONTRIBUTORS), **FISHBONE),
    "networks": send("POST", CONTRIBUTORS, 201, name="New"),
    "blocks": on(send("POST", CONTRIBUTORS, 201, after="a"), **NETWORK),
    "block": on(send("PATCH", CONTRIBUTORS, rate=0.1) | send("DELETE", CONTRIBUTORS), **NETWORK),
    "network-results": on(read() | send("POST", MEMBERS, 202), **NETWORK),
    "network-tree": on(send("POST", CONTRIBUTORS, 201), **NETWORK),
    "explanation": read(query="method=grey"),
    "worksheet": read(),
    "rows": read() | send("POST", CONTRIBUTORS, 201, cause="New"),
    "row": read() | send("PATCH", CONTRIBUTORS, cause="Renamed") | send("DELETE", CONTRIBUTORS),
    "row-restore": send("POST", CONTRIBUTORS),
    "row-duplicate": send("POST", CONTRIBUTORS, 201),
    "row-move": send("POST", CONTRIBUTORS, after="<other_row_id>"),
    "row-changes": read(),
    "effects": send("POST", CONTRIBUTORS, 201, text="New"),
    "effect": send("DELETE", CONTRIBUTORS),
    "effect-restore": send("POST", CONTRIBUTORS, 204),
    "my-rating": send("PUT", CONTRIBUTORS, occurrence=9),
    "agreed": send("PUT", FACILITATORS, occurrence=9, reason="Field returns"),
    "imports": send("POST", CONTRIBUTORS, 202, file="<file>"),
    "uploads": send("POST", CONTRIBUTORS, 201, file="<file>"),
    "upload": read(EXPERT, refusal=404),
    "upload-import": {"POST": Use(EXPERT, 202, refusal=404)},
    "exports": send("POST", MEMBERS, 202, type="pdf"),
    "export": read(),
    "merges": send("POST", CONTRIBUTORS, 201, file="<export>"),
    "merge": read(EXPERT, refusal=404),
    "merge-apply": {"POST": Use(EXPERT, 202, refusal=404)},
    "undo": send("POST", CONTRIBUTORS, 204),
    "events": read(query="follow=false&since=0&topics=changes,rows,version,presence,session,answers"),
    "presence": read() | send("PUT", MEMBERS, 204, window="a") | {"DELETE": Use(MEMBERS, 204, query="window=a")},
    "edits": send("POST", CONTRIBUTORS, cells=[{"row": "<row_id>", "field": "cause", "value": "New"}]),
    "suggestions": read(query="field=cause&typed=img"),
    "my-reason": send("PUT", CONTRIBUTORS, factor="occurrence", reason="Seen twice"),
    "settle": send("POST", FACILITATORS, take="highest"),
    "threads": read(),
    "row-threads": read() | send("POST", COMMENTERS, 201, text="New"),
    "thread": read() | send("PATCH", COMMENTERS, resolved=True),
    "replies": send("POST", COMMENTERS, 201, text="New"),
    "comment": send("DELETE", EXPERT, 204),
    "agreement": read(),
    "rounds": read() | send("POST", FACILITATORS, 201, blind=True),
    "round": on(read() | send("PATCH", FACILITATORS, deadline="2099-01-01T09:00:00Z"), **IN_ROUND),
    "round-reveal": on(send("POST", FACILITATORS), **IN_ROUND),
    "round-cancel": on(send("POST", FACILITATORS), **IN_ROUND),
    "round-remind": on(send("POST", FACILITATORS, 202), **IN_ROUND),
    "round-results": read(),
    "queue": read(CONTRIBUTORS, query="all=true"),
    "discussion": read(),
    "accept-rest": send("POST", FACILITATORS),
    "waiting": read(),
    "sessions": read() | send("POST", FACILITATORS, 201, **NEW_SESSION),
    "session": read() | send("PATCH", FACILITATORS, title="Renamed") | send("DELETE", FACILITATORS),
    "session-start": send("POST", FACILITATORS),
    "session-join": on(send("POST", MEMBERS), **LIVE),
    "stage": on(read() | send("PUT", FACILITATORS, row="<live_row_id>"), **LIVE),
    "session-rounds": on(send("POST", FACILITATORS, 201), **IDLE),
    "session-close": on(send("POST", FACILITATORS), **IDLE),
    "minutes": on(read(), session_id="closed_session_id"),
    "calendar": read(),
    "qr-code": read(),
    "component-files": read() | send("POST", CONTRIBUTORS, 201, file="<file>"),
    "component-file": on(send("DELETE", CONTRIBUTORS), **OF_COMPONENT),
    "attachment": read(),
    "actions": read(SIGNED_IN) | send("POST", COMMENTERS, 201, row="<row_id>", description="New"),
    "actions-bulk": send("POST", COMMENTERS, actions=["<action_id>"], owner="Tooling"),
    "actions-export": read(SIGNED_IN, query="type=csv"),
    "action": read()
    | {"PATCH": Use(COMMENTERS, body={"status": "completed", **COMPLETION})}
    | send("DELETE", COMMENTERS),
    "action-seen": send("POST", MEMBERS, 204),
    "action-predicted": send("PUT", CONTRIBUTORS, occurrence=2),
    "action-verified": on(send("PUT", CONTRIBUTORS, occurrence=2), **DONE),
    "action-files": send("POST", COMMENTERS, 201, file="<file>"),
    "action-file": on(send("DELETE", COMMENTERS), **DONE),
    "risks": read(query="show=all"),
    "coverage": read(),
    "no-action": send("PUT", COMMENTERS, 204, reason="Too rare") | send("DELETE", COMMENTERS, 204),
    "deleted-rows": read(),
    "approval": read(),
    "gaps": read(),
    "comparison": read(query="old=1"),
    "revisions": read() | send("POST", CONTRIBUTORS, 201, label="New"),
    "revision": on(read(), **IN_REVIEW),
    "revision-rows": on(read(), **IN_REVIEW),
    "revision-actions": on(read(), **IN_REVIEW),
    "revision-submit": on(send("POST", FACILITATORS, **SUBMISSION), **DRAFT),
    "revision-withdraw": on(send("POST", FACILITATORS), **IN_REVIEW),
    "revision-approve": on(send("POST", APPROVERS), **IN_REVIEW),
    "revision-return": on(send("POST", APPROVERS, comment="Not yet"), **IN_REVIEW),
    "revision-restore": on(send("POST", FACILITATORS), **APPROVED),
    "revision-copy": on(send("POST", CONTRIBUTORS, 201, name="Copy"), **APPROVED),
    "work": read(SIGNED_IN),
    "overview": read(),
    "search": read(query="q=img"),
}

ROUTES = PAGES | {f"api:{name}": uses for name, uses in API.items()}
