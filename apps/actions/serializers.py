"""The shapes of actions and risks. Those going out only describe the schema."""

from typing import Any

from rest_framework import serializers

from apps.actions.models import ActionKind, Stage, Status
from apps.actions.selectors.actions import DUES, STATUS_GROUPS
from apps.actions.selectors.risks import SHOWS
from apps.attachments.api import AttachmentSerializer
from apps.base.api import IdField, IdOrTextField, NumberField, text_field
from apps.base.spreadsheets import CONTENT_TYPES, TEXT_LIMIT
from apps.ratings.serializers import RatingSerializer

MOST_AT_ONCE = 1000


def _ids(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=IdField(), **options)


class SharedChangeSerializer(serializers.Serializer):
    owner = IdOrTextField(
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="A member's e-mail address, name or id. Any other text is a plain name, which gets no reminders.",
    )
    due_date = serializers.DateField(required=False, allow_null=True)
    kind = serializers.ChoiceField(ActionKind.choices, required=False, allow_null=True)
    status = serializers.ChoiceField(
        Status.choices,
        required=False,
        help_text="`completed` needs `taken`, `completed_on`, and `evidence`, `evidence_url` or an attachment. "
        "`not_implemented` needs a `reason`.",
    )
    reason = text_field()


class ActionFieldsSerializer(SharedChangeSerializer):
    description = serializers.CharField(max_length=TEXT_LIMIT)
    cost = serializers.DecimalField(14, 2, required=False, allow_null=True, coerce_to_string=False)
    notes = text_field()
    taken = text_field(help_text="What was done.")
    completed_on = serializers.DateField(required=False, allow_null=True)
    evidence = text_field()
    evidence_url = text_field()
    measure = text_field(help_text="What was measured, with its unit.")
    measure_before = NumberField(required=False, allow_null=True)
    measure_after = NumberField(required=False, allow_null=True)
    design_change = text_field(help_text="Needed before a severity is lowered.")


class NewActionSerializer(ActionFieldsSerializer):
    row = IdField(required=False)
    rows = _ids(required=False, help_text="Instead of `row`: several, of one analysis.")


class ActionChangeSerializer(ActionFieldsSerializer):
    rows = _ids(required=False, help_text="All that it is to address.")
    add_rows = _ids(required=False)
    remove_rows = _ids(required=False)
    base_version = IdField(required=False, help_text="409 if a given field changed after this version of the analysis.")


class BulkSerializer(SharedChangeSerializer):
    actions = _ids(min_length=1, max_length=MOST_AT_ONCE)


class BulkDoneSerializer(serializers.Serializer):
    count = serializers.IntegerField()


class ReratingSerializer(RatingSerializer):
    design_change = serializers.CharField(required=False, max_length=TEXT_LIMIT)


class NoActionReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=TEXT_LIMIT)


class ActionFilterSerializer(serializers.Serializer):
    team = IdField(required=False)
    analysis = IdField(required=False)
    row = IdField(required=False)
    owner = serializers.CharField(required=False, help_text="An address, name or member's id; `me`; or `nobody`.")
    status = serializers.ChoiceField(
        [*Status.values, *STATUS_GROUPS], required=False, help_text="`unverified`: completed, and not re-rated."
    )
    kind = serializers.ChoiceField(ActionKind.choices, required=False)
    overdue = serializers.BooleanField(required=False)
    due = serializers.ChoiceField(DUES, required=False, help_text="Of unfinished actions. `near`: within 7 days.")
    text = serializers.CharField(required=False)


class ActionExportSerializer(ActionFilterSerializer):
    type = serializers.ChoiceField(list(CONTENT_TYPES), default="xlsx")


class RiskFilterSerializer(serializers.Serializer):
    analysis = IdField(required=False)
    show = serializers.ChoiceField(list(SHOWS), required=False, help_text="The default is `open`.")
    stage = serializers.ChoiceField(
        Stage.choices,
        required=False,
        help_text="For the order, `severity` and `occurrence`. The default is `verified`.",
    )
    severity = serializers.IntegerField(required=False, min_value=1, max_value=10, help_text="The nearest level.")
    occurrence = serializers.IntegerField(required=False, min_value=1, max_value=10)
    scale_max = serializers.IntegerField(required=False, min_value=3, max_value=10)
    on = serializers.DateField(required=False, help_text="Instead of `show`: the rows that needed action on that day.")


class TripleSerializer(serializers.Serializer):
    severity = serializers.FloatField(allow_null=True)
    occurrence = serializers.FloatField(allow_null=True)
    detection = serializers.FloatField(allow_null=True)


class RiskSerializer(TripleSerializer):
    rpn = serializers.FloatField(allow_null=True)
    need = serializers.ChoiceField(["action", "decision"], allow_null=True, required=False)


class StagesSerializer(serializers.Serializer):
    initial = RiskSerializer()
    predicted = RiskSerializer(allow_null=True)
    verified = RiskSerializer(allow_null=True)


class EffectReratingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    severity = serializers.FloatField()


class GivenSerializer(TripleSerializer):
    effects = EffectReratingSerializer(many=True)


class NamedRowSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    component = serializers.CharField(allow_null=True)
    failure_mode = serializers.CharField(allow_null=True)
    cause = serializers.CharField(allow_null=True)


class TargetSerializer(NamedRowSerializer):
    deleted = serializers.BooleanField()
    risk = StagesSerializer(help_text="The row's, after all of its actions.")
    predicted = GivenSerializer(allow_null=True, help_text="This action's own values.")
    verified = GivenSerializer(allow_null=True)


class ActionNumberSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    number = serializers.IntegerField(help_text="Within its analysis.")


class BriefActionSerializer(ActionNumberSerializer):
    description = serializers.CharField()
    kind = serializers.ChoiceField(ActionKind.choices, allow_null=True)
    status = serializers.ChoiceField(Status.choices)
    reason = serializers.CharField(allow_null=True)
    taken = serializers.CharField(allow_null=True)
    owner_name = serializers.CharField(allow_null=True)
    due_date = serializers.DateField(allow_null=True)
    completed_on = serializers.DateField(allow_null=True)
    urgency = serializers.ChoiceField(["overdue", "near"], allow_null=True)


class ActionSerializer(BriefActionSerializer, ActionFieldsSerializer):
    team = serializers.IntegerField()
    analysis = serializers.IntegerField()
    analysis_name = serializers.CharField()
    row = serializers.IntegerField(help_text="The first of its rows.")
    rows = TargetSerializer(many=True)
    owner = serializers.CharField(allow_null=True, help_text="A member's address, or a plain name.")  # type: ignore[assignment]
    owner_is_member = serializers.BooleanField()
    overdue = serializers.BooleanField()
    attachments = AttachmentSerializer(many=True)


class NoActionSerializer(NoActionReasonSerializer):
    by = serializers.CharField()
    on = serializers.DateField()
    lapsed = serializers.BooleanField(help_text="A rating has risen since, so the reason no longer counts.")


class StandingRowSerializer(NamedRowSerializer):
    analysis = serializers.IntegerField()
    analysis_name = serializers.CharField()
    scale_max = serializers.IntegerField()
    position = serializers.IntegerField()
    function = serializers.CharField(allow_null=True)
    effect = serializers.CharField(allow_null=True)
    risk = StagesSerializer()
    actions = BriefActionSerializer(many=True)
    accepted = serializers.BooleanField()
    no_action = NoActionSerializer(allow_null=True)


class CoverageSerializer(serializers.Serializer):
    needing = serializers.IntegerField(help_text="Rows whose initial risk needs action or a decision.")
    uncovered = serializers.IntegerField(help_text="Those with neither an action nor a reason for none.")
    percent = serializers.FloatField(allow_null=True)
    target = serializers.FloatField()
    met = serializers.BooleanField()
