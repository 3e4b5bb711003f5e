from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.ranking.methods import METHODS
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.methods.options import PRESETS


class MethodForm(forms.Form):
    """A method and its options, as the API takes them."""

    method = forms.ChoiceField(label=gettext_lazy("Ranking method"), required=False)
    viewpoint = forms.ChoiceField(label=gettext_lazy("Viewpoint"), required=False)
    weights = forms.CharField(label=gettext_lazy("Weights"), required=False, max_length=200)
    xi = forms.CharField(label="ξ", required=False, max_length=40)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        fields["method"].choices = [(name, _(method.label)) for name, method in METHODS.items()]
        fields["viewpoint"].choices = [(name, f"{name}: {_(each.label)}") for name, each in VIEWPOINTS.items()]
        words = _("As s=0.5,o=0.3,d=0.2; as comparisons, s/o=3,s/d=5,o/d=2; or one of: %(presets)s.")
        fields["weights"].help_text = words % {"presets": ", ".join(PRESETS)}


class ScenarioForm(MethodForm):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=100)
    default = forms.BooleanField(label=gettext_lazy("Rank this analysis by it, unless told otherwise"), required=False)
    field_order = ["name"]

    def __init__(self, may_choose_default: bool, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_choose_default:
            del self.fields["default"]
