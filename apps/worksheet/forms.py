from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.analyses.models import EffectLevel, Link
from apps.systems.models import System
from apps.systems.selectors import tree


class StructureForm(forms.Form):
    """What the grid's merged cells cannot say: one mode's component, and which effects one row leads to."""

    def __init__(self, system: System, links: list[Link], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        components = [(node.component.pk, "\u2003" * node.depth + node.component.name) for node in tree(system)]
        self.fields["component_id"] = forms.TypedChoiceField(
            label=_("Component of this failure mode"),
            choices=[("", _("None")), *components],
            coerce=int,
            empty_value=None,
            required=False,
        )
        self.fields["function"] = forms.CharField(label=_("Function"), widget=forms.Textarea, required=False)
        self.fields["cause_component"] = forms.CharField(label=_("The cause lies in the component"), required=False)
        self.fields["cause_function"] = forms.CharField(
            label=_("And in its function or characteristic"), required=False
        )
        self.effects = []
        for link in links:
            name = link.effect.text or _("Unnamed effect")
            details = {
                "level": (forms.ChoiceField(choices=[("", _("No level")), *EffectLevel.choices]), _("Level")),
                "component": (forms.CharField(), _("Component affected")),
                "function": (forms.CharField(), _("Function affected")),
            }
            self.fields[f"leads-{link.pk}"] = forms.BooleanField(label=name, required=False)
            for part, (field, label) in details.items():
                field.required, field.initial = False, str(getattr(link, part) or "")
                field.widget.attrs |= {"aria-label": f"{name}: {label}", "placeholder": label}
                self.fields[f"{part}-{link.pk}"] = field
            self.effects.append((self[f"leads-{link.pk}"], [self[f"{part}-{link.pk}"] for part in details]))
