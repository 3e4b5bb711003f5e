from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis, Link
from apps.analyses.selectors import FEW, live_rows, row_label
from apps.base.forms import NumberField
from apps.base.numbers import parse_ids
from apps.criticality.selectors import Fmeca
from apps.ranking.sources import Source
from apps.ratings.selectors.scores import skeletons
from apps.reliability.solver.tree import USUAL_MISSION


def effect_choices(analysis: Analysis) -> list[tuple[str, str]]:
    """Each wording once, by one of its links that a row leads to."""
    texts = dict(Link.objects.filter(mode__analysis=analysis).values_list("pk", "effect__text"))
    links = {texts.get(link): link for _row, own in reversed(skeletons(analysis)) for link in reversed(own)}
    return [(f"effect:{links[text]}", text[:120]) for text in sorted(filter(None, links))]


def mode_choices(analysis: Analysis) -> list[tuple[str, str]]:
    return [(f"mode:{key}", str(mode)) for key, mode in Fmeca(Source(analysis)).modes.items()]


def chosen(value: str) -> dict[str, int]:
    """A choice such as "effect:7", as a service takes it."""
    name, _colon, key = value.partition(":")
    return {name: int(key)} if key else {}


def _name(*, required: bool) -> forms.CharField:
    hint = "" if required else gettext_lazy("By default, the words of what you chose.")
    return forms.CharField(label=gettext_lazy("Name"), max_length=200, required=required, help_text=hint)


class _Timed(forms.Form):
    mission_time = NumberField(label=gettext_lazy("Mission time (h)"), initial=USUAL_MISSION)


class TreeForm(_Timed):
    name = _name(required=False)

    def __init__(self, analysis: Analysis, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["about"] = forms.ChoiceField(
            label=_("Generate it for the effect"),
            choices=[("", _("None: start with an empty tree")), *effect_choices(analysis)],
            required=False,
            help_text=_(
                "Its failure modes, causes and deeper causes become gates and events, through linked analyses too."
            ),
        )
        self.order_fields(["about", "name"])


class TreeImportForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Open-PSA file"), help_text=gettext_lazy("XML in the Model Exchange Format.")
    )
    top = forms.CharField(
        label=gettext_lazy("Top gate"), required=False, help_text=gettext_lazy("Only if the file has several.")
    )
    mission_time = NumberField(
        label=gettext_lazy("Mission time (h)"),
        required=False,
        help_text=gettext_lazy("By default 8,760, or that of a tree exported from here."),
    )


class NetworkForm(_Timed):
    name = _name(required=True)
    field_order = ["name"]


class FishboneForm(forms.Form):
    name = _name(required=False)
    from_causes = forms.BooleanField(label=gettext_lazy("Draw the causes that the worksheet has"), required=False)
    families = forms.CharField(
        label=gettext_lazy("Your own families"),
        widget=forms.Textarea,
        required=False,
        max_length=3000,
        help_text=gettext_lazy("One to a line. With none, it has the six Ms."),
    )

    def __init__(self, analysis: Analysis, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices: list[Any] = [
            ("", _("Something else")),
            (_("Effects"), effect_choices(analysis)),
            (_("Failure modes"), mode_choices(analysis)),
        ]
        self.fields["about"] = forms.ChoiceField(label=_("What is to be explained"), choices=choices, required=False)
        self.order_fields(["about", "from_causes"])


class LinkForm(forms.Form):
    def __init__(self, own: Analysis, other: Analysis, start: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rows, hint = live_rows(own).exclude(text=""), ""
        # Nobody finds a cause in a list of thousands.
        if rows.count() > FEW:
            rows = rows.filter(pk__in=parse_ids([start.removeprefix("row:")]))
            hint = _("To link a cause, start from its row's details.")
        causes = [
            (f"row:{key}", row_label({"component": component, "failure_mode": mode, "cause": text[:80]}))
            for key, component, mode, text in rows.values_list("pk", "mode__component__name", "mode__text", "text")
        ]
        choices: list[Any] = [
            ("", "–"),
            (_("Effects: the other analysis is one level up"), effect_choices(own)),
            (_("Causes: the other analysis is one level down"), causes),
        ]
        self.fields["own"] = forms.ChoiceField(
            label=_("In “%(name)s”, this") % {"name": own}, choices=choices, help_text=hint
        )
        label = _("is this failure mode in “%(name)s”") % {"name": other}
        self.fields["mode"] = forms.ChoiceField(label=label, choices=[("", "–"), *mode_choices(other)])
