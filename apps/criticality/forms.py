from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import ProbabilityScale
from apps.base.forms import ChangesForm, NumberField, VersionField
from apps.criticality.assessment import LEVELS
from apps.criticality.selectors import level_name
from apps.criticality.services import LABELS
from apps.ranking.methods.criticality import NUMERALS, class_name


def class_choices() -> list[tuple[str, str]]:
    return [(numeral, class_name(numeral)) for numeral in NUMERALS]


def level_choices() -> list[tuple[str, str]]:
    return [(level, level_name(level)) for level in LEVELS]


def _prose(label: Any) -> forms.CharField:
    return forms.CharField(label=capfirst(label), widget=forms.Textarea, required=False)


def _number(name: str, help_text: Any = "") -> NumberField:
    return NumberField(label=capfirst(LABELS[name]), required=False, help_text=help_text)


class ModeForm(ChangesForm):
    local_effect = _prose(gettext_lazy("Local effect"))
    next_effect = _prose(gettext_lazy("Next-level effect"))
    end_effect = _prose(gettext_lazy("End effect"))
    detection_method = _prose(LABELS["detection_method"])
    compensating_provisions = _prose(LABELS["compensating_provisions"])
    alpha = _number("alpha", gettext_lazy("Its share of the component's failures, from 0 to 1."))
    base_version = VersionField()


class PhaseForm(ChangesForm):
    name = forms.CharField(label=capfirst(LABELS["phase"]), max_length=200, required=False)
    severity_class = forms.ChoiceField(
        label=capfirst(LABELS["severity_class"]), choices=lambda: [("", "–"), *class_choices()], required=False
    )
    beta = _number("beta", gettext_lazy("The chance that the effect follows, from 0 to 1."))
    operating_time = _number("operating_time")
    failure_rate = _number("failure_rate", gettext_lazy("Only if it differs from the component's in this phase."))
    level = forms.ChoiceField(
        label=capfirst(LABELS["level"]),
        choices=lambda: [("", "–"), *level_choices()],
        required=False,
        help_text=gettext_lazy("It counts while there is no failure rate."),
    )
    base_version = VersionField()


class SettingsForm(ChangesForm):
    probability_scale = forms.ChoiceField(
        label=gettext_lazy("Probability scale"),
        choices=ProbabilityScale.choices,
        widget=forms.RadioSelect,
        help_text=gettext_lazy("They are not interchangeable: a level typed on one does not count on the other."),
    )
    service_life = NumberField(
        label=gettext_lazy("Service life (h)"),
        required=False,
        help_text=gettext_lazy(
            "An item's operating hours in its life. It turns a rate per hour into a chance per item, for "
            "MIL-STD-882D's levels and for the occurrence that field data imply."
        ),
    )


class FilterForm(forms.Form):
    component = forms.IntegerField(label=gettext_lazy("Component"), required=False, widget=forms.HiddenInput)
    cr_from = forms.IntegerField(label="Cr", required=False, widget=forms.HiddenInput)
    cr_below = forms.IntegerField(label="Cr", required=False, widget=forms.HiddenInput)
    revision = forms.IntegerField(label=gettext_lazy("Revision"), required=False, widget=forms.HiddenInput)

    def __init__(self, phases: list[str], *args: Any) -> None:
        super().__init__(*args)
        for name, label, anything, choices in (
            ("severity_class", _("Severity class"), _("Any class"), class_choices()),
            ("level", _("Level"), _("Any level"), level_choices()),
            ("phase", _("Mission phase"), _("Any phase"), [(phase, phase) for phase in phases]),
        ):
            if choices:
                self.fields[name] = forms.ChoiceField(label=label, choices=[("", anything), *choices], required=False)
