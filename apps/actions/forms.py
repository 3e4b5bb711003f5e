from functools import partial
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import UNFINISHED, Action, ActionKind, Stage, Status
from apps.actions.selectors.risks import SHOWS
from apps.analyses.selectors import Row
from apps.base.errors import RefusedError
from apps.base.forms import ChangesForm, MoneyField, NumberField, VersionField
from apps.scales.factors import FACTORS, check_rating, factor_name
from apps.teams.models import Membership

_PLAN = ("description", "kind", "status", "due_date", "cost", "notes")
_RESULT = ("taken", "completed_on", "evidence", "evidence_url", "measure")
_HINTS: dict[str, Any] = {
    "evidence": gettext_lazy("How you know that it worked. A note, a link or a file will do."),
    "evidence_url": gettext_lazy("Starting with https://"),
    "measure": gettext_lazy("Optional. For example: Scrap (%)"),
    "design_change": gettext_lazy("Needed to lower a severity."),
}


def _fields(*names: str) -> dict[str, forms.Field]:
    return forms.fields_for_model(Action, names, help_texts=_HINTS)


class OwnerInput(forms.TextInput):
    """Offers the members, and takes any other name too."""

    def __init__(self, members: list[Membership]) -> None:
        super().__init__({"list": "members"})
        self.names = [owner_text(member.user, members) for member in members]

    def render(self, *args: Any, **kwargs: Any) -> SafeString:
        options = format_html_join("", '<option value="{}">', ((name,) for name in self.names))
        return format_html('{}<datalist id="members">{}</datalist>', super().render(*args, **kwargs), options)


def owner_text(user: Any, members: list[Membership]) -> str:
    """The name, unless another member has it too."""
    return user.email if sum(member.user.name == user.name for member in members) > 1 else str(user)


def _owner_field(members: list[Membership]) -> forms.Field:
    hint = _("A member, who is reminded, or any other name.")
    return forms.CharField(label=_("Owner"), required=False, widget=OwnerInput(members), help_text=hint)


def _plan_fields(members: list[Membership], status: str) -> dict[str, forms.Field]:
    fields = _fields(*_PLAN)
    statuses = [(each.value, each.label) for each in Status if each in (*UNFINISHED, status)]
    return {
        "description": fields.pop("description"),
        "owner": _owner_field(members),
        "due_date": fields.pop("due_date"),
        "kind": forms.ChoiceField(
            label=_("Kind"), choices=[("", _("Not chosen")), *ActionKind.choices], required=False
        ),
        "status": forms.ChoiceField(label=_("Status"), choices=statuses),
        "cost": MoneyField(label=_("Cost"), required=False),
        "notes": fields["notes"],
    }


def _result_fields() -> dict[str, forms.Field]:
    return {
        **_fields(*_RESULT[:-1]),
        "file": forms.FileField(label=_("File"), required=False, help_text=_("Up to 25 MB.")),
        **_fields("measure"),
        "measure_before": NumberField(label=_("Before"), required=False),
        "measure_after": NumberField(label=_("After"), required=False),
    }


class RowsForm(forms.Form):
    def __init__(self, rows: list[tuple[int, str]], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["rows"] = forms.TypedMultipleChoiceField(
            label=_("Rows that it addresses"),
            choices=rows,
            coerce=int,
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one row.")},
        )


class NewActionForm(RowsForm):
    def __init__(self, members: list[Membership], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = _plan_fields(members, Status.OPEN) | self.fields


class ActionForm(ChangesForm):
    def __init__(self, members: list[Membership], status: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = _plan_fields(members, status) | {"base_version": VersionField()}
        if status == Status.COMPLETED:
            self.fields |= _result_fields()
        self.fields |= _fields("reason") if status == Status.NOT_IMPLEMENTED else {}
        self.fields |= _fields("design_change") if self.initial["design_change"] else {}


class CompletionForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = _result_fields() | {"base_version": VersionField()}


class ReasonForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), widget=forms.Textarea)
    base_version = VersionField()


def _on_the_scale(factor: str, scale_max: int, value: float) -> None:
    try:
        check_rating(factor, value, scale_max)
    except RefusedError as error:
        raise forms.ValidationError(error.message) from None


class ReratingForm(ChangesForm):
    """A box for each factor of each row. An effect that rows share has one, under the first of them."""

    def __init__(
        self, rows: list[Row], given: dict[str, dict[Any, float]], stage: str, scale_max: int, *args: Any, **kw: Any
    ) -> None:
        super().__init__(*args, **kw)
        self.lines: list[tuple[Row, list[dict[str, Any]]]] = []
        for row in rows:
            cells = [("severity", effect["id"], effect["text"], effect["severity"]) for effect in row["effects"]]
            cells += [(factor, row["id"], None, row[factor]) for factor in FACTORS[1:]]
            boxes = []
            for factor, key, effect, initial in cells:
                if (name := f"{factor}-{key}") not in self.fields:
                    self.fields[name] = NumberField(required=False, initial=given[stage].get((factor, key)))
                    self.fields[name].validators.append(partial(_on_the_scale, factor, scale_max))
                    label = _("%(factor)s, row %(row)d") % {"factor": factor_name(factor), "row": row["position"]}
                    self.fields[name].widget.attrs["aria-label"] = label
                    box = {"field": self[name], "factor": factor_name(factor), "effect": effect, "initial": initial}
                    boxes.append({**box, **{name: given[name].get((factor, key)) for name in ("predicted", "others")}})
            self.lines.append((row, boxes))
        self.fields |= _fields("design_change") | {"base_version": VersionField()}


def _choice(label: Any, blank: Any, choices: Any) -> forms.Field:
    return forms.ChoiceField(label=label, choices=[("", blank), *choices], required=False)


class FilterForm(forms.Form):
    text = forms.CharField(
        label=gettext_lazy("Words"),
        required=False,
        widget=forms.SearchInput({"placeholder": gettext_lazy("Filter actions")}),
    )

    def __init__(self, owners: list[tuple[str, str]], analyses: list[Any] | None, *args: Any) -> None:
        super().__init__(*args)
        groups = [("unfinished", _("Not finished")), ("unverified", _("Completed, not re-rated"))]
        dues = {"overdue": _("Overdue"), "near": _("Within 7 days"), "later": _("Later"), "none": _("No date")}
        self.fields |= {
            "owner": _choice(_("Owner"), _("Any owner"), [("me", _("Mine")), ("nobody", _("No owner")), *owners]),
            "status": _choice(_("Status"), _("Any status"), [groups[0], *Status.choices, groups[1]]),
            "due": _choice(_("Due"), _("Any date"), dues.items()),
            "kind": _choice(_("Kind"), _("Any kind"), ActionKind.choices),
        }
        if analyses is not None:
            self.fields["analysis"] = _choice(_("Analysis"), _("Any analysis"), analyses)


class BulkForm(forms.Form):
    """What is left blank stays as it is."""

    def __init__(self, members: list[Membership], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "prefix": "new"})
        statuses = [choice for choice in Status.choices if choice[0] != Status.COMPLETED]
        self.fields = {
            "owner": forms.CharField(label=_("New owner"), required=False, widget=OwnerInput(members)),
            "due_date": forms.DateField(label=_("New due date"), required=False),
            "status": _choice(_("New status"), _("Unchanged"), statuses),
            "kind": _choice(_("New kind"), _("Unchanged"), ActionKind.choices),
            "reason": forms.CharField(label=_("Why not implemented"), required=False),
        }


class RiskFilterForm(forms.Form):
    show = forms.ChoiceField(choices=SHOWS.items(), required=False)
    stage = forms.ChoiceField(choices=Stage.choices, required=False)
    severity = forms.IntegerField(required=False, min_value=1, max_value=10)
    occurrence = forms.IntegerField(required=False, min_value=1, max_value=10)
    scale_max = forms.IntegerField(required=False, min_value=3, max_value=10)
    on = forms.DateField(required=False)
