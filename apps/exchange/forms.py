from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Stage
from apps.analyses.forms import system_field
from apps.base.forms import WholeField
from apps.exchange.reader.roles import ROLES, role_name
from apps.exchange.services.imports import Preview
from apps.exchange.writer.layouts import LAYOUTS
from apps.ranking.forms import MethodForm
from apps.scales.factors import FEWEST_LEVELS, MOST_LEVELS
from apps.teams.models import Team

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": gettext_lazy("Western European (Windows)"),
    "mac-roman": gettext_lazy("Western European (Mac)"),
    "cp850": gettext_lazy("Western European (DOS)"),
    "cp1250": gettext_lazy("Central European"),
    "cp1251": gettext_lazy("Cyrillic"),
    "gb18030": gettext_lazy("Simplified Chinese"),
    "big5": gettext_lazy("Traditional Chinese"),
    "cp932": gettext_lazy("Japanese"),
    "cp949": gettext_lazy("Korean"),
}


class UploadForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Worksheet"), help_text=gettext_lazy("XLSX, XLSM, XLS, ODS, CSV or TSV, of up to 25 MB.")
    )


class MergeForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Edited export or rating sheet"))


class ReadingForm(forms.Form):
    """What the preview lets a user correct. Bound, it only reads their choices; `offer` fills in what was found."""

    sheet = forms.CharField(label=gettext_lazy("Sheet"), required=False, strip=False, widget=forms.Select)
    header_line = WholeField(label=gettext_lazy("Header line"), required=False, min_value=1, max_value=10**6)
    scale_max = forms.TypedChoiceField(
        label=gettext_lazy("Scale"),
        coerce=int,
        empty_value=None,
        required=False,
        choices=[(top, f"1-{top}") for top in range(MOST_LEVELS, FEWEST_LEVELS - 1, -1)],
    )
    encoding = forms.ChoiceField(
        label=gettext_lazy("Encoding"), required=False, choices=[("", gettext_lazy("Automatic")), *ENCODINGS.items()]
    )
    split_lines = forms.BooleanField(label=gettext_lazy("Cells list one effect or cause per line"), required=False)
    name = forms.CharField(label=gettext_lazy("Title"), max_length=200, required=False)

    def __init__(self, team: Team, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["system"] = system_field(team)
        self.columns: list[tuple[dict[str, Any], forms.BoundField]] = []

    def offer(self, preview: Preview) -> None:
        self.fields["sheet"].widget = forms.Select(choices=[(name, name) for name in preview.sheets])
        roles = dict.fromkeys([*ROLES, *(column["role"] for column in preview.columns)])
        choices = [(role, role_name(role)) for role in roles]
        for column in preview.columns:
            field = forms.ChoiceField(choices=choices, initial=column["role"], required=False)
            field.widget.attrs["aria-label"] = _("Column %(letter)s") % column
            self.fields[f"column-{column['letter']}"] = field
            self.columns.append((column, self[f"column-{column['letter']}"]))


class ExportForm(MethodForm):
    paper = forms.ChoiceField(
        label=gettext_lazy("Paper"),
        required=False,
        choices=[
            ("", gettext_lazy("A4, or A3 if the form needs it")),
            ("a4", "A4"),
            ("a3", "A3"),
            ("letter", gettext_lazy("Letter")),
        ],
    )
    stage = forms.ChoiceField(label=gettext_lazy("Ratings"), required=False, choices=Stage.choices)

    def __init__(self, layouts: list[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.layouts = [(key, LAYOUTS[key]) for key in layouts]
        self.fields["layout"] = forms.ChoiceField(choices=[(key, key) for key in layouts], initial=layouts[0])
