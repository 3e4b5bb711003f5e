from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.analyses.models import Aggregation
from apps.base.forms import NumberField
from apps.ratings.models import Rater
from apps.teams.models import Membership


class RatersForm(forms.Form):
    """A line for each rater, and for each member who could be one."""

    def __init__(self, raters: list[Rater], members: list[Membership], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["aggregation"] = forms.ChoiceField(label=_("Aggregation"), choices=Aggregation.choices)
        self.lines: list[dict[str, Any]] = []
        seats = {member.user_id: member for member in members}
        for rater in raters:
            member = seats.pop(rater.user_id, None) if rater.user_id else None
            line = self._line(f"rater-{rater.pk}", str(rater), rater.weight, rater=rater, member=member)
            if rater.user_id is None:
                choices = [("", _("Not linked")), *((member.pk, str(member.user)) for member in members)]
                field = forms.TypedChoiceField(choices=choices, coerce=int, empty_value=None, required=False)
                field.widget.attrs["aria-label"] = _("Member behind %(name)s") % {"name": rater}
                self.fields[f"link-{rater.pk}"] = field
                line["link"] = self[f"link-{rater.pk}"]
        for member in seats.values():
            self._line(f"member-{member.pk}", str(member.user), 1.0, rater=None, member=member)

    def _line(self, key: str, name: str, weight: float, **more: Any) -> dict[str, Any]:
        self.fields[key] = NumberField(initial=weight)
        self.fields[key].widget.attrs["aria-label"] = _("Weight of %(name)s") % {"name": name}
        self.lines.append({"name": name, "weight": self[key], **more})
        return self.lines[-1]
