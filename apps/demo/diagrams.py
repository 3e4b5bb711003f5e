"""The gear pump in a made-up circuit, with a diagram of each kind."""

from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis
from apps.analyses.services.analyses import change_analysis
from apps.criticality import services as criticality
from apps.exchange.importing import import_sheet
from apps.exchange.reader import read_worksheet
from apps.jobs.services import run
from apps.reliability.selectors import edition_of
from apps.reliability.services import breakdowns, fishbones, generated, networks, results, ties
from apps.teams.models import User

WORKSHEET = Path(__file__).with_name("examples") / "hydraulic-circuit.csv"
# The name, nodes and reliability of each block.
_BRIDGE = (("a", 1, 2, 0.9), ("b", 1, 3, 0.8), ("c", 2, 4, 0.7), ("d", 3, 4, 0.95), ("e", 2, 3, 0.85))


def _give_rates(pump: Analysis, actor: User) -> None:
    for place, component in enumerate(pump.system.components.order_by("pk"), 1):
        rate: dict[str, Any] = {
            "failure_rate": 12 / place,
            "unit": "per_million_hours",
            "source": _("Made up, as an example."),
        }
        criticality.set_rate(pump, component.pk, actor=actor, **rate)
        for mode in (modes := pump.modes.filter(component=component)):
            criticality.change_mode(pump, mode.pk, actor=actor, alpha=1 / len(modes))


def _link(pump: Analysis, circuit: Analysis, actor: User) -> None:
    for effect, mode in (("Wrong flow", "Too little flow"), ("Vibration", "Shakes the pipework")):
        ties.add_tie(pump, actor=actor, effect=effect, mode=circuit.modes.get(text=mode).pk)
    worn = pump.modes.get(text="Worn", component__name="Gear teeth")
    ties.add_tie(circuit, actor=actor, row=circuit.causes.get(text="The pump's gears are worn").pk, mode=worn.pk)


def _brainstorm(pump: Analysis, actor: User) -> None:
    row, parent = pump.causes.get(text="Poor lubrication"), None
    for text in (_("Example: the oil is too hot"), _("Example: the cooler is fouled")):
        parent = breakdowns.add_cause(pump, row.pk, actor=actor, text=text, parent=parent)
    fishbone = fishbones.create_fishbone(pump, actor=actor, name=_("Example: why bearings wear"), mode=row.mode_id)
    chains = (
        (_("Shaft is out of line"), _("Soft foot")),
        (_("Oil is changed late"), _("No hour meter")),
        (_("Wrong oil grade"), _("Drums look alike")),
        (_("Fitted with a hammer"),),
        (_("Oil is never sampled"),),
        (_("Dusty hall"), _("Breather has no filter")),
    )
    for family, chain in zip(list(fishbone.parts), chains, strict=True):
        above = family
        for label in chain:
            above = fishbones.add_branch(fishbone, actor=actor, label=label, parent=above, key=label == chains[1][1])


def load_circuit(pump: Analysis, actor: User) -> None:
    name, sheet = _("Hydraulic circuit, an example"), read_worksheet(WORKSHEET.read_bytes())
    imported = import_sheet(pump.team, sheet, actor=actor, source=WORKSHEET.name, name=name)
    pump, circuit = get_analysis(actor, pump.pk), get_analysis(actor, imported.pk)
    change_analysis(circuit, actor=actor, scope=_("The circuit around the gear pump. It is made up, as an example."))
    _give_rates(pump, actor)
    _link(pump, circuit, actor)
    _brainstorm(pump, actor)
    blocks = [
        {"name": name, "start": start, "end": end, "reliability": works, "both_ways": name == "e"}
        for name, start, end, works in _BRIDGE
    ]
    for diagram in (
        generated.generate_tree(pump, actor=actor, effect="Vibration"),
        generated.generate_tree(circuit, actor=actor, effect="Cylinder moves slowly"),
        networks.create_network(circuit, actor=actor, name=_("The bridge"), blocks=blocks),
    ):
        run(results.start_solving(edition_of(diagram), actor=actor, site="").pk)
