"""A made-up pump set, with FMECA data, scenarios and a failure log."""

from datetime import timedelta
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis
from apps.analyses.services.analyses import change_analysis
from apps.criticality import services as criticality
from apps.exchange.importing import import_sheet
from apps.exchange.reader import read_worksheet
from apps.failures import services as failures
from apps.failures.models import Period
from apps.jobs.services import run
from apps.ranking.robustness import start_robustness
from apps.ranking.scenarios import save_scenario
from apps.teams.models import Team, User

WORKSHEET = Path(__file__).with_name("examples") / "pump-set.csv"
# Days ago, component, mode, cause, count and hours of repair.
_LOG = (
    (690, "Mechanical seal", "Leak", "Dry running", 3, 13.5),
    (520, "Mechanical seal", "Leak", "Worn faces", 2, 8),
    (410, "Mechanical seal", "Leak", "Dry running", 4, 17),
    (150, "Mechanical seal", "Leak", "Dry running", 2, 9),
    (95, "Mechanical seal", "Blow-out", "Pressure surge", 1, 14),
    (600, "Bearing", "Wear", "Old grease", 2, 12),
    (230, "Bearing", "Wear", "", 2, 11),
    (180, "Bearing", "Ran hot and locked", "", 1, 30),
    (330, "Motor", "Does not start", "Stuck contactor", 2, 3),
    (480, "Coupling", "Insert is torn", "Misalignment", 3, 6),
    (60, "Impeller", "Erosion", "Cavitation", 1, 22),
)


def show_robustness(analysis: Analysis, actor: User) -> None:
    run(start_robustness(analysis, actor=actor, site="").pk)


def _log_failures(analysis: Analysis, actor: User) -> None:
    today, example = timezone.localdate(), _("Made up, as an example.")
    names = ("component", "failure_mode", "cause", "count", "repair_time")
    entries = [
        {"date": today - timedelta(ago), "note": example, **dict(zip(names, values, strict=True))}
        for ago, *values in _LOG
    ]
    theft = {"component": "Motor", "failure_mode": "Does not start", "left_out": True}
    entries.append({**theft, "date": today - timedelta(270), "note": _("Example: its cable was stolen.")})
    failures.log_failures(analysis.system, entries, actor=actor)
    note = _("Example: 100 pump sets, each for 8,000 h.")
    failures.save_period(Period(system=analysis.system), hours=800_000, first_day=today - timedelta(730), note=note)


def load_pump_set(team: Team, actor: User) -> None:
    name = _("Pump set, with example FMECA and field data")
    imported = import_sheet(team, read_worksheet(WORKSHEET.read_bytes()), actor=actor, source=WORKSHEET.name, name=name)
    analysis = get_analysis(actor, imported.pk)
    change_analysis(analysis, actor=actor, scope=_("Every figure here is made up, as an example."))
    criticality.change_settings(analysis, actor=actor, service_life=8000)
    seal = analysis.modes.get(text="Blow-out").pk
    criticality.change_phase(
        analysis, seal, actor=actor, phase="Changeover", severity_class="I", beta=0.3, operating_time=24
    )
    save_scenario(analysis, None, actor=actor, name=_("Safety first"), method="grey", weights="s/o=3,s/d=5,o/d=2")
    save_scenario(analysis, None, actor=actor, name=_("Any red flag"), method="cpp", viewpoint="any-max")
    _log_failures(analysis, actor)
