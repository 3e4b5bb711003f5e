"""The shapes of rounds and of agreement."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.base.api import IdField, IdOrTextField, MomentField, number_field
from apps.ratings.models import Round
from apps.ratings.selectors.rounds import progress
from apps.scales.factors import FACTORS


def factor_field(**options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(FACTORS, **options)


def rows_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=IdField(), required=False, allow_null=True, max_length=100_000, **options)


class FiguresSerializer(serializers.Serializer):
    cells = serializers.IntegerField(help_text="Those that two or more have rated.")
    unanimous = serializers.IntegerField()
    mean_range = serializers.FloatField(allow_null=True)
    mean_deviation = serializers.FloatField(allow_null=True)
    w = serializers.FloatField(allow_null=True, help_text="Kendall's W, corrected for ties.")
    w_raters = serializers.IntegerField(help_text="W is over this many raters, who all rated the same `w_cells` cells.")
    w_cells = serializers.IntegerField()


class FactorAgreementSerializer(FiguresSerializer):
    factor = factor_field()
    before = FiguresSerializer(
        required=False, allow_null=True, help_text="In the round that it follows, on the same cells."
    )


class BriefRoundSerializer(serializers.ModelSerializer):
    factors = serializers.ListField(child=factor_field())
    agreement = FactorAgreementSerializer(many=True, help_text="Empty until the reveal.")

    class Meta:
        model = Round
        fields = [
            *("id", "analysis", "number", "status", "blind", "anonymous", "factors", "follows"),
            *("deadline", "reveal_at_deadline", "opened_at", "ended_at", "agreement"),
        ]


class RoundSerializer(BriefRoundSerializer):
    rows = rows_field(source="row_ids", help_text="Null: all of them.")

    class Meta(BriefRoundSerializer.Meta):
        fields = [*BriefRoundSerializer.Meta.fields, "rows"]


class AnsweredSerializer(serializers.Serializer):
    user = serializers.IntegerField()
    name = serializers.CharField()
    answered = serializers.IntegerField(help_text="Cells, abstentions included.")


class ProgressSerializer(serializers.Serializer):
    cells = serializers.IntegerField()
    raters = AnsweredSerializer(many=True)


class OneRoundSerializer(RoundSerializer):
    progress = serializers.SerializerMethodField()

    class Meta(RoundSerializer.Meta):
        fields = [*RoundSerializer.Meta.fields, "progress"]

    @extend_schema_field(ProgressSerializer)
    def get_progress(self, round_: Round) -> dict[str, Any]:
        return progress(round_)


class DeadlineSerializer(serializers.Serializer):
    deadline = MomentField(required=False, allow_null=True, help_text="With one, raters are reminded.")
    reveal_at_deadline = serializers.BooleanField(required=False)


class RoundOptionsSerializer(serializers.Serializer):
    blind = serializers.BooleanField(default=True, help_text="Nobody learns another's value until the reveal.")
    anonymous = serializers.BooleanField(default=False, help_text="Nobody ever learns whose value is whose.")
    factor = factor_field(required=False, allow_null=True, help_text="Null: all three.")
    rows = rows_field(help_text="Null: all of them.")
    follows = IdField(
        required=False,
        allow_null=True,
        help_text="The round whose spread and reasons the raters are shown. "
        "By default the latest, if it had the same rows and factors.",
    )


class NewRoundSerializer(RoundOptionsSerializer, DeadlineSerializer):
    pass


class RatingSerializer(serializers.Serializer):
    severity = number_field()
    occurrence = number_field()
    detection = number_field()
    effect = IdOrTextField(required=False, allow_null=True, help_text="Which of several effects, by id or text.")
