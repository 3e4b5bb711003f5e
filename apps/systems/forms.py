from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.base.forms import WholeField
from apps.systems.models import Component, Function, System
from apps.systems.selectors import tree


class SystemForm(forms.ModelForm):
    class Meta:
        model = System
        fields = ["name", "description"]


class ComponentForm(forms.ModelForm):
    class Meta:
        model = Component
        fields = ["name", "kind"]
        widgets = {"name": forms.TextInput}

    def __init__(self, system: System, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        places = [(node.component.pk, "\u2003" * (node.depth + 1) + node.component.name) for node in tree(system)]
        self.fields["parent"] = forms.TypedChoiceField(
            label=_("Part of"), choices=[("", system.name), *places], coerce=int, empty_value=None, required=False
        )


class NewComponentForm(ComponentForm):
    function_lines = forms.CharField(
        label=gettext_lazy("Functions"),
        help_text=gettext_lazy("What it must do, one per line: a verb and a noun, such as “Transmit torque”."),
        widget=forms.Textarea,
        required=False,
    )


class EditComponentForm(ComponentForm):
    position = WholeField(label=gettext_lazy("Place among its neighbours"), min_value=1, max_value=10**6)
    archived = forms.BooleanField(label=gettext_lazy("Archived: not offered for new rows"), required=False)


class FunctionForm(forms.ModelForm):
    class Meta:
        model = Function
        fields = ["text"]


class EditFunctionForm(FunctionForm):
    archived = forms.BooleanField(label=gettext_lazy("Archived: not offered for new rows"), required=False)
