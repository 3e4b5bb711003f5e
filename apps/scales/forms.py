from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.base.forms import NumberField
from apps.scales.built_in import Level, Levels
from apps.scales.factors import FACTORS, FEWEST_LEVELS, MOST_LEVELS, factor_name
from apps.scales.selectors import team_scales
from apps.teams.models import Team

LABEL_LIMIT, DESCRIPTION_LIMIT = 60, 500


def scale_choices(team: Team) -> list[tuple[str, str]]:
    return [(scale["key"], scale["name"]) for scale in team_scales(team)]


class NewScaleForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=150)

    def __init__(self, team: Team, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sizes = range(FEWEST_LEVELS, MOST_LEVELS + 1)
        blank = [(f"blank-{size}", _("%(size)d levels") % {"size": size}) for size in sizes]
        choices = [(_("A copy of"), scale_choices(team)), (_("Blank"), blank)]
        self.fields["start"] = forms.ChoiceField(label=_("Start from"), choices=choices)


class ScaleForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=150)

    def __init__(self, levels: Levels, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.numbers = range(1, len(levels["severity"]) + 1)
        for factor in FACTORS:
            for number, level in enumerate(levels[factor], 1):
                names = {"factor": factor_name(factor), "level": number}
                label = _("%(factor)s %(level)d: name") % names
                self._add(factor, number, "label", label, forms.CharField(max_length=LABEL_LIMIT), level["label"])
                label, field = (
                    _("%(factor)s %(level)d: criteria") % names,
                    forms.CharField(max_length=DESCRIPTION_LIMIT),
                )
                self._add(factor, number, "description", label, field, level["description"])
                if factor == "occurrence":
                    label = _("%(factor)s %(level)d: failures per item") % names
                    self._add(factor, number, "rate", label, NumberField(), level.get("rate"))

    def _add(self, factor: str, number: int, part: str, label: str, field: forms.Field, initial: Any) -> None:
        field.required, field.label, field.initial = False, label, initial
        field.widget.attrs["aria-label"] = label
        self.fields[f"{factor}-{number}-{part}"] = field

    def tables(self) -> list[tuple[str, list[list[forms.BoundField]]]]:
        return [
            (
                factor_name(factor),
                [[field for field in self if field.name.startswith(f"{factor}-{n}-")] for n in self.numbers],
            )
            for factor in FACTORS
        ]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data

        def level(key: str) -> Level:
            found: Level = {"label": data[f"{key}-label"], "description": data[f"{key}-description"]}
            if f"{key}-rate" in data:
                found["rate"] = data[f"{key}-rate"]
            return found

        if self.errors:
            return data
        return {"name": data["name"], "levels": {f: [level(f"{f}-{n}") for n in self.numbers] for f in FACTORS}}
