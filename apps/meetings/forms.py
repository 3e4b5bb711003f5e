from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.base.forms import MomentField, WholeField
from apps.scales.factors import FACTORS, factor_name


class ScopeForm(forms.Form):
    scope = forms.ChoiceField(
        label=_("Rows"),
        choices=[
            ("all", _("All rows")),
            ("action", _("Those that need action")),
            ("disputed", _("Those with a decisive disagreement")),
            ("unrated", _("Those that lack a rating")),
            ("numbers", _("By number")),
        ],
    )
    numbers = forms.CharField(
        label=_("Row numbers"), required=False, help_text=_("As in the worksheet, such as 1-10, 15.")
    )


class SessionForm(ScopeForm):
    title = forms.CharField(label=_("Title"), max_length=200)
    place = forms.CharField(label=_("Place or call link"), max_length=500, required=False)
    starts_at = MomentField(label=_("Start"), help_text=_("In your own time zone. Everyone sees it in theirs."))
    duration = WholeField(label=_("Length in minutes"))
    agenda = forms.CharField(label=_("Agenda"), widget=forms.Textarea, required=False)

    field_order = ["title", "place", "starts_at", "duration", "agenda"]


class DeadlineForm(forms.Form):
    deadline = MomentField(
        label=_("Deadline"), required=False, help_text=_("With a deadline, those who have ratings left are reminded.")
    )
    reveal_at_deadline = forms.BooleanField(label=_("Reveal by itself at the deadline"), required=False)


class RoundForm(ScopeForm, DeadlineForm):
    factor = forms.ChoiceField(label=_("Factors"), required=False)
    secrecy = forms.ChoiceField(
        label=_("Who sees what"),
        choices=[
            ("blind", _("Blind: values and names are shown at the reveal")),
            ("anonymous", _("Anonymous: values are shown at the reveal, names never")),
            ("open", _("Open: each rating counts and shows at once")),
        ],
    )
    follows = forms.TypedChoiceField(
        label=_("Show raters the spread and reasons so far"), coerce=int, empty_value=None, required=False
    )

    field_order = ["scope", "numbers", "factor", "secrecy", "follows"]

    def __init__(self, earlier: list[tuple[int, str]], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["factor"].choices = [("", _("All three")), *((factor, factor_name(factor)) for factor in FACTORS)]
        fields["follows"].choices = [
            ("", _("No: a fresh start")),
            *((key, _("Yes: it follows %(round)s") % {"round": name}) for key, name in earlier),
        ]
        if not earlier:
            fields["follows"].widget = forms.HiddenInput()
