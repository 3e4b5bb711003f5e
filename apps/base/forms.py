import re
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.formats import get_format
from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from apps.base.numbers import in_language, parse_number


class StyledField(forms.BoundField):
    """Gives every widget its Tabler class, allauth's included."""

    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        # allauth spells it otherwise than the rest of the site.
        self.label = _("E-mail") if self.label == "Email" else self.label

    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        widget = widget or self.field.widget
        attrs = dict(super().build_widget_attrs(attrs, widget))
        if widget.is_hidden:
            return attrs
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            style = "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        if isinstance(widget, forms.Textarea):
            attrs["rows"] = 2
        if isinstance(widget, forms.DateInput):
            widget.input_type, widget.format = "date", "%Y-%m-%d"
        return {**attrs, "class": f"{style} is-invalid" if self.errors else style}


class Renderer(TemplatesSetting):
    form_template_name = "base/form.html"
    field_template_name = "base/field.html"
    bound_field_class = StyledField


class NumberField(forms.Field):
    """Takes a decimal comma as well as a point."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def prepare_value(self, value: Any) -> Any:
        return in_language(f"{value:.12g}") if isinstance(value, float) else value

    def to_python(self, value: Any) -> float | None:
        if value in self.empty_values:
            return None
        # With both marks, or with one twice, there is no doubt which is for thousands: 12.500,00 or 1,250,000.
        if grouped := re.fullmatch(r"\s*[1-9]\d{0,2}([.,])\d{3}(?=[.,])(?:\1\d{3})*(?:(?!\1)[.,]\d+)?\s*", str(value)):
            return parse_number(str(value).replace(grouped[1], ""))
        number = parse_number(str(value))
        if number is None:
            raise forms.ValidationError(_("Enter a number."))
        thousands = "." if get_format("DECIMAL_SEPARATOR") == "," else ","
        if re.fullmatch(rf"\s*[1-9]\d{{0,2}}[{thousands}]\d{{3}}\s*", str(value)):
            raise forms.ValidationError(
                _("This could be thousands or a fraction. Write it without a mark for thousands.")
            )
        return number


class MoneyField(NumberField):
    def prepare_value(self, value: Any) -> Any:
        return in_language(str(value)) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        return None if number is None else Decimal(repr(number))


class WholeField(forms.IntegerField):
    """A browser's own number field drops a typed comma, making 15 of 1,5. Django would read 1.000 as 1."""

    widget = forms.TextInput(attrs={"inputmode": "numeric"})

    def to_python(self, value: Any) -> int | None:
        if re.search("[.,]", str(value)):
            raise forms.ValidationError(_("Enter a whole number, in digits only."))
        return super().to_python(value)


class MomentInput(forms.DateTimeInput):
    """The page's script shows it in the browser's time zone, and sends it back with that zone."""

    input_type = "datetime-local"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        text = value.isoformat() if isinstance(value, datetime) else value or ""
        return super().get_context(name, text[:16], {**(attrs or {}), "data-moment": text})


class MomentField(forms.DateTimeField):
    widget = MomentInput

    def prepare_value(self, value: Any) -> Any:
        return localtime(value) if isinstance(value, datetime) else value


class VersionField(forms.IntegerField):
    """As `base_version`: the version at which its form was shown, by which a conflict is told."""

    widget = forms.HiddenInput

    def __init__(self) -> None:
        super().__init__(required=False, min_value=0, max_value=2**31 - 1)


class ChangesForm(forms.Form):
    """Yields only what its user changed, so that saving never undoes what someone else did meanwhile."""

    def __getitem__(self, name: str) -> forms.BoundField:
        self.fields[name].show_hidden_initial = not isinstance(self.fields[name], forms.FileField | VersionField)
        return super().__getitem__(name)

    def _post_clean(self) -> None:
        self.cleaned_data = {
            name: value for name, value in self.cleaned_data.items() if name in (*self.changed_data, "base_version")
        }
