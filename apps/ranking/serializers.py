from rest_framework import serializers

from apps.base.api import IdField
from apps.ranking.selectors import PARETO_GROUPS, SUBSETS


def _option(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, help_text=help_text)


class EditionSerializer(serializers.Serializer):
    aggregate = _option("`mean`, `median`, `max` or `geometric`. The default is the analysis's own.")
    stage = _option("`initial` (default), or the ratings `predicted` or `verified` after the actions.")
    revision = IdField(required=False, help_text="A revision's number, for the analysis as it was then.")


class OptionsSerializer(EditionSerializer):
    method = _option("`rpn` (default) or `grey`.")
    weights = _option("`s=0.5,o=0.3,d=0.2`, or a preset: `equal` (default), `chang`, `leal`, `sofyalioglu`.")
    xi = _option("Above 0 and up to 1. The default is 0.5.")
    scale_max = serializers.IntegerField(required=False, help_text="If given, it must be the analysis's own.")


class RankingQuerySerializer(OptionsSerializer):
    only = serializers.ChoiceField(SUBSETS, default="all", help_text="`action`: rows that need action or a decision.")
    format = serializers.ChoiceField(["json", "csv", "table"], default="json")


class ParetoQuerySerializer(EditionSerializer):
    by = serializers.ChoiceField(PARETO_GROUPS, default="row")


class ScoredSerializer(serializers.Serializer):
    """What a worksheet row and a ranking's result have in common."""

    id = serializers.IntegerField()
    component = serializers.CharField(allow_null=True)
    function = serializers.CharField(allow_null=True)
    failure_mode = serializers.CharField(allow_null=True)
    effect = serializers.CharField(allow_null=True, help_text="The effects' texts, one per line.")
    cause = serializers.CharField(allow_null=True)
    severity = serializers.FloatField(allow_null=True)
    occurrence = serializers.FloatField(allow_null=True)
    detection = serializers.FloatField(allow_null=True)
    rpn = serializers.FloatField(allow_null=True)
    need = serializers.ChoiceField(["action", "decision"], allow_null=True, help_text="By the analysis's rule.")
    disputed = serializers.BooleanField(help_text="The raters' values fall on both sides of that rule.")


class ResultSerializer(ScoredSerializer):
    position = serializers.IntegerField(help_text="The row's place in the worksheet, from 1.")
    rank = serializers.IntegerField(allow_null=True)
    score = serializers.FloatField(allow_null=True)


class SummarySerializer(serializers.Serializer):
    unranked = serializers.IntegerField()
    need_action = serializers.IntegerField()
    need_decision = serializers.IntegerField()
    disputed = serializers.IntegerField()


class RankingSerializer(serializers.Serializer):
    method = serializers.CharField()
    parameters = serializers.DictField()
    version = serializers.IntegerField()
    revision = serializers.IntegerField(allow_null=True)
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)
    summary = SummarySerializer()
    warnings = serializers.ListField(child=serializers.CharField())
    results = ResultSerializer(many=True)


class StepSerializer(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    working = serializers.CharField()


class ExplanationSerializer(ResultSerializer):
    method = serializers.CharField()
    parameters = serializers.DictField()
    ranked = serializers.IntegerField(help_text="How many rows are ranked.")
    tied_with = serializers.IntegerField()
    steps = StepSerializer(many=True)


class BarSerializer(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    row = serializers.IntegerField(allow_null=True)
    rpn = serializers.FloatField()
    cumulative = serializers.FloatField(help_text="The share of the total up to this bar.")


class ParetoSerializer(serializers.Serializer):
    by = serializers.ChoiceField(PARETO_GROUPS)
    total = serializers.FloatField()
    count = serializers.IntegerField(help_text="How many bars there would be in all.")
    bars = BarSerializer(many=True)
