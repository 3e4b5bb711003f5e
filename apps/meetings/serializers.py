from rest_framework import serializers

from apps.base.api import IdField, MomentField
from apps.base.pages import site_of
from apps.base.spreadsheets import TEXT_LIMIT
from apps.history.serializers import ChangeSerializer
from apps.meetings.models import Session
from apps.ratings.models import RoundStatus
from apps.ratings.serializers import (
    BriefRoundSerializer,
    FactorAgreementSerializer,
    RoundOptionsSerializer,
    factor_field,
    rows_field,
)
from apps.worksheet.serializers import RowSerializer


class PlanSerializer(serializers.ModelSerializer):
    starts_at = MomentField(required=False, help_text="By default, now.")
    rows = rows_field(help_text="The rows in scope. Null: all of them.")

    class Meta:
        model = Session
        fields = ["title", "starts_at", "duration", "place", "agenda", "notes", "rows"]


class SessionSerializer(PlanSerializer):
    rows = rows_field(source="row_ids")
    facilitator = serializers.CharField()
    url = serializers.SerializerMethodField(help_text="The link by which members join.")

    class Meta(PlanSerializer.Meta):
        fields = [
            *("id", "analysis", "status", *PlanSerializer.Meta.fields),
            *("facilitator", "current_row", "started_at", "closed_at", "url"),
        ]

    def get_url(self, session: Session) -> str:
        return site_of(self.context["request"]) + session.get_absolute_url()


class CurrentRowSerializer(serializers.Serializer):
    row = IdField()


class SessionRoundSerializer(RoundOptionsSerializer):
    rows = rows_field(help_text="By default, the current row.")
    whole_scope = serializers.BooleanField(default=False, help_text="All the rows in the session's scope.")
    follows = IdField(required=False, allow_null=True, help_text="By default, this session's latest round on the row.")


class ClosingSerializer(serializers.Serializer):
    notes = serializers.CharField(required=False, allow_blank=True, max_length=TEXT_LIMIT, help_text="For the minutes.")


class AttendeeSerializer(serializers.Serializer):
    user = serializers.IntegerField()
    name = serializers.CharField()
    rates = serializers.BooleanField(help_text="Their role lets them rate.")


class TallySerializer(serializers.Serializer):
    user = serializers.IntegerField()
    here = serializers.IntegerField(help_text="Of the current row's `cells`.")
    total = serializers.IntegerField()


class AnswersSerializer(serializers.Serializer):
    round = serializers.IntegerField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    raters = TallySerializer(many=True)


class StageSerializer(serializers.Serializer):
    session = serializers.IntegerField()
    settings = serializers.CharField(help_text="It changes with the analysis's scales and rules.")
    row = RowSerializer(allow_null=True)
    count = serializers.IntegerField(help_text="The rows in scope.")
    number = serializers.IntegerField(allow_null=True, help_text="The current row's among them.")
    previous = serializers.IntegerField(allow_null=True)
    next = serializers.IntegerField(allow_null=True)
    open_round = BriefRoundSerializer(allow_null=True)
    cells = serializers.IntegerField(help_text="The current row's that are in the open round.")
    round_cells = serializers.IntegerField(allow_null=True, help_text="All those of an open round over several rows.")
    answers = AnswersSerializer(help_text="Who has answered how many cells, and never what.")
    revealed_round = BriefRoundSerializer(allow_null=True, help_text="This session's latest on the current row.")
    attendees = AttendeeSerializer(many=True)


class AttendanceSerializer(serializers.Serializer):
    name = serializers.CharField()
    role = serializers.CharField()
    discipline = serializers.CharField()
    joined_at = serializers.DateTimeField()


class HeldRoundSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    status = serializers.ChoiceField(RoundStatus.choices)
    blind = serializers.BooleanField()
    anonymous = serializers.BooleanField()
    factors = serializers.ListField(child=factor_field())
    positions = serializers.ListField(child=serializers.IntegerField(), allow_null=True, help_text="Null: all rows.")
    agreement = FactorAgreementSerializer(many=True)


class AboutRowSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    position = serializers.IntegerField()

    def get_fields(self) -> dict[str, serializers.Field]:
        # A serializer has a `label` of its own.
        return {**super().get_fields(), "label": serializers.CharField()}


class RevealedValueSerializer(serializers.Serializer):
    name = serializers.CharField(allow_null=True)
    value = serializers.FloatField()
    reason = serializers.CharField()
    example = serializers.BooleanField(help_text="Made up for the demo.")


class DecisionSerializer(AboutRowSerializer):
    factor = factor_field()
    effect = serializers.CharField(help_text="Where the row has several.")
    how = serializers.ChoiceField(["agreed", "accepted", "rated"], help_text="`rated`: revealed, and not settled.")
    value = serializers.FloatField(allow_null=True)
    reason = serializers.CharField()
    reasons = RevealedValueSerializer(many=True, help_text="The raters' own.")
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    count = serializers.IntegerField()


class OpenPointSerializer(AboutRowSerializer):
    kind = serializers.ChoiceField(["disputed", "thread", "unrated", "not_reached"])
    rpn_low = serializers.FloatField(required=False, allow_null=True)
    rpn_high = serializers.FloatField(required=False, allow_null=True)
    author = serializers.CharField(required=False)
    text = serializers.CharField(required=False)


class MinutesSerializer(serializers.Serializer):
    session = SessionSerializer()
    attendance = AttendanceSerializer(many=True)
    rounds = HeldRoundSerializer(many=True)
    decisions = DecisionSerializer(many=True)
    changes = ChangeSerializer(many=True)
    open_points = OpenPointSerializer(many=True)
