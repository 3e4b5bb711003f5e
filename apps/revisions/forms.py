from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Stage
from apps.analyses.models import Analysis
from apps.ranking.methods import METHODS
from apps.ranking.scenarios import standard_parameters
from apps.revisions import log
from apps.revisions.models import Revision
from apps.revisions.selectors import possible_approvers
from apps.revisions.services.copying import RATINGS


class RevisionForm(forms.Form):
    label = forms.CharField(
        label=gettext_lazy("Label"),
        max_length=200,
        required=False,
        help_text=gettext_lazy("For example: Start of production"),
    )
    note = forms.CharField(label=gettext_lazy("What changed, and why"), widget=forms.Textarea, required=False)


class SubmissionForm(RevisionForm):
    """For the present, or for a revision that has its label already."""

    def __init__(
        self, analysis: Analysis, revision: Revision | None, has_gaps: bool, *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        if revision:
            self.fields = {}
        self.fields["approvers"] = forms.TypedMultipleChoiceField(
            label=_("Approvers"),
            choices=[(each.pk, f"{each.user} ({each.get_role_display()})") for each in possible_approvers(analysis)],
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
            help_text=_("Owners and managers can approve. All whom you name must sign."),
            error_messages={"required": _("Name at least one approver.")},
        )
        if has_gaps:
            label = _("Why it can be approved with these gaps")
            self.fields["gaps_reason"] = forms.CharField(label=label, widget=forms.Textarea, required=False)


class SigningForm(forms.Form):
    comment = forms.CharField(
        label=gettext_lazy("Comment"),
        widget=forms.Textarea,
        required=False,
        help_text=gettext_lazy("Needed to return it."),
    )


class RestoreForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), widget=forms.Textarea, required=False)


class CopyForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Title"), max_length=200)
    ratings = forms.ChoiceField(label=gettext_lazy("Start from"), choices=RATINGS.items())


class ComparisonForm(forms.Form):
    def __init__(self, analysis: Analysis, *args: Any) -> None:
        super().__init__(*args)
        revisions = [
            (each.number, " · ".join(filter(None, (str(each), each.label[:40])))) for each in analysis.revisions.all()
        ]
        for name, label, more in (("old", _("From"), []), ("new", _("To"), [("", _("The analysis as it is now"))])):
            self.fields[name] = forms.TypedChoiceField(
                label=label, choices=[*more, *revisions], coerce=int, empty_value=None, required=not more
            )
        methods = [
            ("", _("The default method")),
            *((each.method, _(METHODS[each.method].label)) for each in standard_parameters(analysis)),
        ]
        self.fields["method"] = forms.ChoiceField(label=_("Rank by"), choices=methods, required=False)
        self.fields["stage"] = forms.ChoiceField(label=_("Ratings"), choices=Stage.choices, required=False)


class LogForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Words"),
        required=False,
        widget=forms.SearchInput({"placeholder": gettext_lazy("Filter the history")}),
    )
    actor = forms.ChoiceField(label=gettext_lazy("Who"), required=False)
    kind = forms.ChoiceField(
        label=gettext_lazy("What"),
        required=False,
        choices=[("", gettext_lazy("Everything")), *((key, label) for key, (label, _starts) in log.KINDS.items())],
    )
    first_day = forms.DateField(label=gettext_lazy("From"), required=False)
    last_day = forms.DateField(label=gettext_lazy("To"), required=False)
    row = forms.IntegerField(
        label=gettext_lazy("Row"), required=False, min_value=0, max_value=2**53, widget=forms.HiddenInput
    )

    def __init__(self, analysis: Analysis, *args: Any) -> None:
        super().__init__(*args)
        names = analysis.changes.order_by("actor_name").values_list("actor_name", "actor_name").distinct()
        self.fields["actor"].choices = [("", _("Anyone")), *names]  # type: ignore[attr-defined]
