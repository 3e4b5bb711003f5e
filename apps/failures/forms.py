from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.base.forms import NumberField, WholeField
from apps.exchange.forms import ENCODINGS
from apps.failures.selectors import NO_COMPONENT
from apps.systems.models import System
from apps.systems.selectors import tree


def _components(system: System) -> list[tuple[Any, str]]:
    return [(node.component.pk, "\u2003" * node.depth + node.component.name[:80]) for node in tree(system)]


def _suggesting(label: Any, suggestions: str, help_text: Any = "") -> forms.CharField:
    widget = forms.TextInput({"list": suggestions, "autocomplete": "off"})
    return forms.CharField(label=label, required=False, widget=widget, help_text=help_text)


class _OfComponent(forms.Form):
    def __init__(self, system: System, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [("", _("The system as a whole")), *_components(system)]
        self.fields["component"] = forms.TypedChoiceField(
            label=_("Component"), choices=choices, coerce=int, empty_value=None, required=False
        )
        self.order_fields(self.field_order)


class FailureForm(_OfComponent):
    date = forms.DateField(label=gettext_lazy("Date"))
    failure_mode = _suggesting(
        gettext_lazy("Failure mode"), "modes", gettext_lazy("In the worksheet's words, if it has any.")
    )
    cause = _suggesting(gettext_lazy("Cause, if known"), "causes")
    count = WholeField(label=gettext_lazy("Count"), initial=1)
    repair_time = NumberField(
        label=gettext_lazy("Repair time (h)"), required=False, help_text=gettext_lazy("Of all of them together.")
    )
    left_out = forms.BooleanField(label=gettext_lazy("Leave it out of the figures, as for vandalism"), required=False)
    note = forms.CharField(label=gettext_lazy("Note"), widget=forms.Textarea, required=False)
    field_order = ["date", "component"]


class PeriodForm(_OfComponent):
    hours = NumberField(
        label=gettext_lazy("Operating hours"),
        required=False,
        help_text=gettext_lazy("Of all items together: 10 pumps for 4000 h each are 40000."),
    )
    units = NumberField(label=gettext_lazy("Units produced"), required=False)
    first_day = forms.DateField(
        label=gettext_lazy("From"), required=False, help_text=gettext_lazy("Failures on other days are not counted.")
    )
    last_day = forms.DateField(label=gettext_lazy("To"), required=False)
    note = forms.CharField(label=gettext_lazy("Note"), required=False)
    field_order = ["hours", "units", "first_day", "last_day", "component"]


class ImportForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Failure log"), help_text=gettext_lazy("XLSX, XLSM, XLS, ODS, CSV or TSV, of up to 25 MB.")
    )
    sheet = forms.CharField(
        label=gettext_lazy("Sheet"), required=False, help_text=gettext_lazy("By default, the first that holds a log.")
    )
    encoding = forms.ChoiceField(
        label=gettext_lazy("Encoding"), required=False, choices=[("", gettext_lazy("Automatic")), *ENCODINGS.items()]
    )


class LogFilterForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Words"),
        required=False,
        widget=forms.SearchInput({"placeholder": gettext_lazy("Filter the log")}),
    )

    def __init__(self, system: System, *args: Any) -> None:
        super().__init__(*args)
        choices = [("", _("Any component")), (NO_COMPONENT, _("No component")), *_components(system)]
        self.fields["component"] = forms.TypedChoiceField(
            label=_("Component"), choices=choices, coerce=int, empty_value=None, required=False
        )
        if files := list(system.failures.exclude(file="").order_by("file").values_list("file", "file").distinct()):
            self.fields["file"] = forms.ChoiceField(
                label=_("File"), choices=[("", _("Any origin")), *files], required=False
            )
        for name, label in (("first_day", _("From")), ("last_day", _("To"))):
            self.fields[name] = forms.DateField(label=label, required=False)
