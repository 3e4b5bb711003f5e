from typing import Any

from rest_framework import serializers

from apps.base.api import ChartFormatField, IdField, PageSerializer
from apps.ranking.comparing import ORDERS
from apps.ranking.methods import METHODS
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.selectors import PARETO_GROUPS, SUBSETS


class _Option(serializers.CharField):
    def __init__(self, help_text: str) -> None:
        super().__init__(required=False, allow_blank=True, max_length=200, help_text=help_text)


class _Weights(_Option):
    def to_internal_value(self, data: Any) -> str:
        # As `parameters` gives them.
        text = ",".join(f"{name}={each}" for name, each in data.items()) if isinstance(data, dict) else data
        return super().to_internal_value(text)


def _top() -> serializers.IntegerField:
    words = "N. The default is 10, or fewer for a worksheet of under 20 rows."
    return serializers.IntegerField(required=False, min_value=1, max_value=100_000, help_text=words)


def _listed(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


class MethodSerializer(serializers.Serializer):
    method = _Option(f"{_listed(METHODS)}. With none, the default scenario; with none of those, `rpn`.")
    weights = _Weights(
        "`s=0.5,o=0.3,d=0.2`; pairwise comparisons, `s/o=3,s/d=5,o/d=2`; or a preset: `equal` (default), `chang`, "
        "`leal`, `sofyalioglu`."
    )
    xi = _Option("Above 0 and up to 1. The default is 0.5.")
    viewpoint = _Option(f"Of `cpp`: {_listed(VIEWPOINTS)}. The default is the first.")


class RatingsSerializer(serializers.Serializer):
    aggregate = _Option("`mean`, `median`, `max` or `geometric`. The default is the analysis's own.")
    stage = _Option("`initial` (default), or the ratings `predicted` or `verified` after the actions.")


class EditionSerializer(RatingsSerializer):
    revision = IdField(required=False, help_text="A revision's number, for the analysis as it was then.")


class ChoiceOfMethodSerializer(MethodSerializer, RatingsSerializer):
    scenario = _Option("A saved scenario's id or name. Other options are laid over it.")


class OptionsSerializer(ChoiceOfMethodSerializer, EditionSerializer):
    scale_max = serializers.IntegerField(required=False, help_text="If given, it must be the analysis's own.")


class RankingQuerySerializer(OptionsSerializer):
    only = serializers.ChoiceField(SUBSETS, default="all", help_text="`action`: rows that need action or a decision.")
    format = serializers.ChoiceField(["json", "csv", "table"], default="json")


class ParetoQuerySerializer(OptionsSerializer):
    by = serializers.ChoiceField(PARETO_GROUPS, default="row")
    format = ChartFormatField()


class ScenarioSerializer(MethodSerializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=100)
    default = serializers.BooleanField(required=False, help_text="Only an owner or a facilitator may set this.")
    parameters = serializers.DictField(read_only=True)
    description = serializers.CharField(read_only=True)
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)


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


class ChancesSerializer(serializers.Serializer):
    s = serializers.FloatField()
    o = serializers.FloatField()
    d = serializers.FloatField()


class ResultSerializer(ScoredSerializer):
    position = serializers.IntegerField(help_text="The row's place in the worksheet, from 1.")
    rank = serializers.IntegerField(allow_null=True)
    score = serializers.FloatField(allow_null=True)
    action_priority = serializers.CharField(required=False, allow_null=True, help_text="Of `ap`: H, M or L.")
    p_max = ChancesSerializer(required=False, allow_null=True, help_text="Of `cpp`.")
    p_min = ChancesSerializer(required=False, allow_null=True, help_text="Of `cpp`, if its viewpoint uses them.")
    severity_class = serializers.CharField(required=False, allow_null=True, help_text="Of `criticality`: I to IV.")
    class_name = serializers.CharField(required=False, allow_null=True)
    beta = serializers.FloatField(required=False, allow_null=True)
    alpha = serializers.FloatField(required=False, allow_null=True)
    failure_rate = serializers.FloatField(required=False, allow_null=True, help_text="Per hour.")
    operating_time = serializers.FloatField(required=False, allow_null=True, help_text="In hours.")


class SummarySerializer(serializers.Serializer):
    unranked = serializers.IntegerField()
    need_action = serializers.IntegerField()
    need_decision = serializers.IntegerField()
    disputed = serializers.IntegerField()


class RankingSerializer(PageSerializer):
    method = serializers.CharField()
    parameters = serializers.DictField()
    version = serializers.IntegerField()
    revision = serializers.IntegerField(allow_null=True)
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
    score = serializers.FloatField()
    cumulative = serializers.FloatField(help_text="The share of the total up to this bar.")


class ParetoSerializer(serializers.Serializer):
    of = serializers.CharField(help_text="`rpn`, or `so` if no row has an RPN.")
    by = serializers.ChoiceField(PARETO_GROUPS)
    total = serializers.FloatField()
    count = serializers.IntegerField(help_text="How many bars there would be in all.")
    bars = BarSerializer(many=True)


class _NamedRow(serializers.Serializer):
    id = serializers.IntegerField()
    component = serializers.CharField(allow_null=True)
    failure_mode = serializers.CharField(allow_null=True)
    cause = serializers.CharField(allow_null=True)


class MethodComparisonQuerySerializer(EditionSerializer):
    of = serializers.CharField(
        required=False,
        allow_blank=True,
        help_text="Methods, and scenarios by id or name, parted by commas. The default is all that rank any row.",
    )
    top = _top()
    order = serializers.ChoiceField(ORDERS, default="rank", help_text="`spread`: where the methods differ most.")
    format = ChartFormatField()


class ContenderSerializer(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    method = serializers.CharField()
    parameters = serializers.DictField()
    description = serializers.CharField()
    ranked = serializers.IntegerField()


class RanksSerializer(_NamedRow):
    position = serializers.IntegerField()
    ranks = serializers.ListField(child=serializers.IntegerField(allow_null=True), help_text="In the methods' order.")
    spread = serializers.IntegerField(help_text="Its worst rank less its best.")
    always_top = serializers.BooleanField()


class MethodComparisonSerializer(PageSerializer):
    version = serializers.IntegerField()
    methods = ContenderSerializer(many=True)
    correlations = serializers.ListField(child=serializers.ListField(child=serializers.FloatField(allow_null=True)))
    top = serializers.IntegerField()
    always_top = serializers.IntegerField(help_text="How many rows every method puts in the top N.")
    ever_top = serializers.IntegerField(help_text="How many rows any method does.")
    differ_most = RanksSerializer(many=True)
    results = RanksSerializer(many=True)


class RobustnessQuestionSerializer(ChoiceOfMethodSerializer):
    top = _top()


class RobustnessQuerySerializer(RobustnessQuestionSerializer):
    format = ChartFormatField()


class IntervalSerializer(_NamedRow):
    rank = serializers.IntegerField()
    best = serializers.IntegerField(help_text="The 5th percentile of its ranks.")
    worst = serializers.IntegerField(help_text="The 95th.")
    top_share = serializers.FloatField(help_text="Its share of the draws in the top N, from 0 to 1.")
    percent = serializers.CharField(help_text="The same, as pages show it.")
    sentence = serializers.CharField()


class RobustnessSerializer(PageSerializer):
    method = serializers.CharField()
    parameters = serializers.DictField()
    version = serializers.IntegerField(help_text="The analysis's, when this was run.")
    draws = serializers.IntegerField()
    top = serializers.IntegerField()
    varying_cells = serializers.IntegerField(help_text="How many cells have differing ratings and no agreed value.")
    sure = serializers.IntegerField(help_text="Rows in the top N in at least 95 % of the draws.")
    contested = serializers.IntegerField(help_text="Rows there in 5 % to 95 %.")
    verdict = serializers.CharField()
    results = IntervalSerializer(many=True)
