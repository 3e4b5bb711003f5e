from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.action_rule import ActionRule
from apps.analyses.models import HEADER_FIELDS, SETTINGS_FIELDS, USUAL_COVERAGE, Analysis
from apps.base.forms import NumberField, WholeField
from apps.base.numbers import show_number
from apps.scales.forms import scale_choices
from apps.teams.models import Team


def system_field(team: Team) -> forms.Field:
    choices = [("", _("A new system of the same name")), *team.systems.values_list("pk", "name")]
    return forms.TypedChoiceField(label=_("System"), choices=choices, coerce=int, empty_value=None, required=False)


class HeaderForm(forms.ModelForm):
    class Meta:
        model = Analysis
        fields = HEADER_FIELDS


class NewAnalysisForm(forms.ModelForm):
    class Meta:
        model = Analysis
        fields = [*HEADER_FIELDS, "action_rule", "qualitative"]

    def __init__(self, team: Team, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["system"] = system_field(team)
        self.fields["scale"] = forms.ChoiceField(label=_("Scales"), choices=scale_choices(team))
        self.order_fields(["name", "system", "kind", "scale", "action_rule", "qualitative"])


class SettingsForm(forms.ModelForm):
    rpn_threshold = NumberField(label=gettext_lazy("Needs action when RPN is above"), required=False)
    severity_threshold = NumberField(label=gettext_lazy("Or when severity is at least"), required=False)
    coverage_target = NumberField(
        label=gettext_lazy("Coverage target (%)"),
        required=False,
        help_text=gettext_lazy("Of the rows that need action, how many should have one, or a reason for none."),
    )

    class Meta:
        model = Analysis
        fields = SETTINGS_FIELDS
        field_classes = {"review_interval": WholeField}
        help_texts = {
            "aggregation": gettext_lazy("How the raters' values become the one that counts."),
            "review_interval": gettext_lazy("From each approval to the next review. Empty for no regular review."),
        }

    def __init__(self, analysis: Analysis, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        keep = _("Keep: %(name)s") % {"name": analysis.scale_name}
        self.fields["scale"] = forms.ChoiceField(
            label=_("Scales"),
            choices=[("", keep), *scale_choices(analysis.team)],
            required=False,
            help_text=_("Other scales change the criteria. The ratings keep their numbers."),
        )
        usual = ActionRule.usual(analysis.scale_max)
        blanks = {"rpn_threshold": usual.rpn_above, "severity_threshold": usual.severity_from}
        for name, value in (blanks | {"coverage_target": USUAL_COVERAGE}).items():
            self.fields[name].widget.attrs["placeholder"] = show_number(value)
        self.order_fields(["scale", "aggregation", "action_rule", "rpn_threshold", "severity_threshold"])
