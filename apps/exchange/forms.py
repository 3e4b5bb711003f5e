from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.analyses.forms import system_field
from apps.scales.factors import FEWEST_LEVELS, MOST_LEVELS
from apps.teams.models import Team


class ImportForm(forms.Form):
    file = forms.FileField(label=_("Worksheet"), help_text=_("XLSX or CSV, up to 25 MB."))
    name = forms.CharField(
        label=_("Title"), max_length=200, required=False, help_text=_("By default, the file's name.")
    )
    scale_max = forms.TypedChoiceField(
        label=_("Scale"), coerce=int, choices=[(top, f"1-{top}") for top in range(MOST_LEVELS, FEWEST_LEVELS - 1, -1)]
    )
    sheet = forms.CharField(label=_("Sheet"), required=False, help_text=_("By default, the first that holds an FMEA."))
    split_lines = forms.BooleanField(label=_("Cells list one effect or cause per line"), required=False)

    def __init__(self, team: Team, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["system"] = system_field(team)
        self.order_fields(["file", "name", "system"])
