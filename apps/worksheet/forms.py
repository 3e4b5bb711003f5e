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
        self.effects = []
        for link in links:
            name = link.effect.text or _("Unnamed effect")
            level = forms.ChoiceField(
                choices=[("", _("No level")), *EffectLevel.choices], initial=link.level, required=False
            )
            level.widget.attrs["aria-label"] = _("Level of %(name)s") % {"name": name}
            self.fields[f"leads-{link.pk}"] = forms.BooleanField(label=name, required=False)
            self.fields[f"level-{link.pk}"] = level
            self.effects.append((self[f"leads-{link.pk}"], self[f"level-{link.pk}"]))
