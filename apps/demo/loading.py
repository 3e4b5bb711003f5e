"""The demo: a team with one member per role, and the published studies."""

import random
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analyses.models import Analysis, Kind
from apps.analyses.selectors import live_rows, positions
from apps.analyses.services.analyses import change_analysis
from apps.comments.services import start_thread
from apps.demo.diagrams import load_circuit
from apps.demo.following_up import approve_long_ago, follow_up
from apps.demo.reliability import load_pump_set, show_robustness
from apps.exchange.importing import import_sheet
from apps.exchange.reader import read_worksheet
from apps.meetings import services as meetings
from apps.ratings.services.decisions import agree
from apps.ratings.services.ratings import rate
from apps.ratings.services.rounds import reveal_round
from apps.scales.factors import FACTORS
from apps.teams.accounts import create_account, random_password
from apps.teams.models import Role, Team, User
from apps.teams.services import add_member, create_team
from apps.worksheet.selectors import rated_rows

STUDIES_DIR = Path(__file__).with_name("studies")
DISCIPLINES = {
    Role.OWNER: _("Reliability"),
    Role.FACILITATOR: _("Quality"),
    Role.EXPERT: _("Maintenance"),
    Role.MANAGER: _("Production"),
    Role.VIEWER: _("Audit"),
}


@dataclass(frozen=True)
class Study:
    file: str
    name: object
    kind: Kind
    source: object
    scale_max: int = 10


STUDIES = [
    Study(
        "dc-breaker.csv",
        _("DC traction breaker"),
        Kind.DESIGN,
        _("Nagaki (2019): a 3 kV DC traction breaker. Each rating is the mean of a panel of maintenance staff."),
    ),
    Study("gear-pump.csv", _("Gear pump"), Kind.DESIGN, _("After Sakurada (2001): a qualitative FMEA.")),
    Study(
        "insulators.csv",
        _("Transmission-line insulators"),
        Kind.PROCESS,
        _("A Brazilian study of transmission-line insulators, rated on a scale of 1-5."),
        scale_max=5,
    ),
    Study(
        "power-distribution.csv",
        _("Power distribution"),
        Kind.SERVICE,
        _("Leal, Pinho and Almeida (2006): supply interruptions at a Brazilian distributor."),
    ),
    Study(
        "oil-can-line.csv",
        _("Oil-can line"),
        Kind.PROCESS,
        _("Hekmatpanah, Shahin and Ravichandran (2011), with scrap before and after the actions."),
    ),
]
# A copy, because ratings displace imported values, and the studies must keep their published figures.
EXAMPLE = Study(
    "oil-can-line.csv",
    _("Oil-can line, with example ratings"),
    Kind.PROCESS,
    _("The rows of Hekmatpanah, Shahin and Ravichandran (2011). The individual ratings are made up, as examples."),
)
FOLLOWED_UP = Study(
    "oil-can-line.csv",
    _("Oil-can line, with example actions"),
    Kind.PROCESS,
    _("The rows and scrap rates of Hekmatpanah, Shahin and Ravichandran (2011). The rest is made up, as examples."),
)


def _import(team: Team, study: Study, actor: User, system: int | None = None) -> Analysis:
    sheet = read_worksheet((STUDIES_DIR / study.file).read_bytes(), scale_max=study.scale_max, split_lines=True)
    analysis = import_sheet(team, sheet, actor=actor, source=study.file, name=str(study.name), system=system)
    change_analysis(analysis, actor=actor, kind=study.kind, product=analysis.system.name, scope=str(study.source))
    return analysis


def _rate_as_examples(analysis: Analysis, users: dict[Role, User]) -> None:
    """The last two rows are left for the visitor."""
    chance = random.Random(1)
    rows = rated_rows(analysis, live_rows(analysis), users[Role.OWNER])
    for role in (Role.OWNER, Role.FACILITATOR, Role.EXPERT):
        for row in rows[:-2]:
            values = {factor: max(1, row[factor] + chance.choice((-1, 0, 0, 1))) for factor in FACTORS}
            rate(analysis, row["id"], actor=users[role], example=True, **values)
    reason = str(_("Example: the scrap records support the lower value."))
    agree(analysis, rows[3]["id"], actor=users[Role.FACILITATOR], occurrence=5, reason=reason)


def _hold_example_sessions(analysis: Analysis, users: dict[Role, User]) -> None:
    """One that is over, with two rounds and its minutes, and one that is still to come."""
    leader = users[Role.FACILITATOR]
    raters = [users[role] for role in (Role.OWNER, Role.FACILITATOR, Role.EXPERT)]
    ids = list(positions(analysis))
    past = meetings.schedule(analysis, actor=leader, title=str(_("Example session")), rows=ids[4:6])
    meetings.start_session(past, actor=leader)
    for user in (*raters, users[Role.MANAGER]):
        meetings.join_session(past, actor=user)
    why = str(_("Example: the gauge is checked only once a shift."))
    for detections in ((3, 4, 8), (5, 5, 7)):
        held = meetings.open_session_round(past, actor=leader, factor="detection")
        for user, value in zip(raters, detections, strict=True):
            rate(analysis, ids[4], actor=user, example=True, detection=value, reason=why if value > 6 else None)
        reveal_round(held, actor=leader)
    agree(analysis, ids[4], actor=leader, detection=6, reason=why)
    question = _("Example: @%(name)s, is there a record of how often this happens?") % {"name": users[Role.EXPERT]}
    start_thread(analysis, ids[5], actor=leader, text=question)
    meetings.close_session(past, actor=leader)
    meetings.schedule(
        analysis,
        actor=leader,
        title=str(_("Rate the last rows")),
        starts_at=timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=7),
        agenda=str(_("Start this as the facilitator, and join from another browser as the expert.")),
        rows=ids[-2:],
    )


@transaction.atomic
def load_demo() -> tuple[list[str], str]:
    """The accounts' addresses, and their password, which is new each time. The data is added once."""
    emails = {role: f"{role.value}@example.com" for role in Role}
    password = random_password()
    if not User.objects.filter(email__in=emails.values()).update(password=make_password(password)):
        users = {
            role: create_account(email=email, name=_("Demo %(role)s") % {"role": role.label.lower()}, password=password)
            for role, email in emails.items()
        }
        owner = users[Role.OWNER]
        team = create_team(actor=owner, name=str(_("Demo team")))
        team.memberships.update(discipline=DISCIPLINES[Role.OWNER])
        for role in list(Role)[1:]:
            add_member(team, email=emails[role], role=role, discipline=str(DISCIPLINES[role]))
        studies = {study.file: _import(team, study, owner) for study in STUDIES}
        line = studies[EXAMPLE.file].system_id
        approve_long_ago(studies["power-distribution.csv"], users)
        follow_up(_import(team, FOLLOWED_UP, owner, line), users)
        example = _import(team, EXAMPLE, owner, line)
        _rate_as_examples(example, users)
        _hold_example_sessions(example, users)
        show_robustness(example, owner)
        load_circuit(studies["gear-pump.csv"], owner)
        load_pump_set(team, owner)
    return list(emails.values()), password
