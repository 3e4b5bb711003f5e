"""The shapes of rows. Those going out only describe the schema: rows are built as plain dictionaries."""

from rest_framework import serializers

from apps.actions.serializers import ActionNumberSerializer, BriefActionSerializer, NoActionSerializer, RiskSerializer
from apps.analyses.models import EffectLevel
from apps.analyses.services.rows import STARTS
from apps.base.api import DryRunSerializer, IdField, IdOrTextField, text_field
from apps.base.spreadsheets import TEXT_LIMIT
from apps.ranking.serializers import ScoredSerializer
from apps.ratings.serializers import RatingSerializer, factor_field
from apps.ratings.services.decisions import TAKES


def round_field() -> IdField:
    return IdField(
        source="meant_for",
        required=False,
        allow_null=True,
        help_text="The round that you mean. If it has ended, or does not cover the cell, "
        "you are refused rather than rated openly.",
    )


def _level() -> serializers.ChoiceField:
    return serializers.ChoiceField(EffectLevel.choices, required=False, allow_null=True)


class IndividualRatingSerializer(serializers.Serializer):
    rater = serializers.IntegerField(allow_null=True, help_text="Null, like the name, from an anonymous round.")
    name = serializers.CharField(allow_null=True)
    weight = serializers.FloatField()
    value = serializers.FloatField()
    reason = serializers.CharField()
    asked = serializers.BooleanField(help_text="It is the lowest or the highest, whose reason is wanted.")
    older = serializers.BooleanField(help_text="Its rater was absent from the cell's latest round.")
    example = serializers.BooleanField(help_text="Made up for the demo.")


class CellSerializer(serializers.Serializer):
    value = serializers.FloatField(allow_null=True, help_text="What counts: agreed, else aggregate, else imported.")
    agreed = serializers.FloatField(allow_null=True)
    challenged = serializers.BooleanField(help_text="Someone has rated it otherwise since it was agreed.")
    accepted = serializers.BooleanField(help_text="A facilitator has accepted the aggregate of these ratings.")
    reason = serializers.CharField()
    aggregate = serializers.FloatField(allow_null=True)
    imported = serializers.FloatField(allow_null=True)
    count = serializers.IntegerField(help_text="How many have rated.")
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    deviation = serializers.FloatField(allow_null=True, help_text="The sample standard deviation.")
    round = serializers.IntegerField(allow_null=True, help_text="The id of the round that is open on it.")
    mine = serializers.FloatField(allow_null=True, help_text="Your rating; in an open round, your ballot.")
    answered = serializers.BooleanField(help_text="You have rated it, or abstained, in the open round.")
    my_reason = serializers.CharField(required=False, help_text="Left out of `rows/` and `worksheet/`.")
    raters = IndividualRatingSerializer(many=True, required=False, help_text="Left out of `rows/` and `worksheet/`.")


class EffectSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    text = serializers.CharField(allow_null=True)
    level = _level()
    component = serializers.CharField(allow_null=True)
    function = serializers.CharField(allow_null=True)
    severity = serializers.FloatField(allow_null=True)
    rating = CellSerializer()


class CauseRatingsSerializer(serializers.Serializer):
    occurrence = CellSerializer()
    detection = CellSerializer()


class RowSerializer(ScoredSerializer):
    position = serializers.IntegerField(required=False, help_text="From 1. Left out of `worksheet/`.")
    order = serializers.ListField(child=serializers.FloatField(), help_text="Sorting by this gives worksheet order.")
    mode_id = serializers.IntegerField()
    component_id = serializers.IntegerField(allow_null=True)
    function_id = serializers.IntegerField(allow_null=True)
    effects = EffectSerializer(many=True)
    cause_component = serializers.CharField(allow_null=True)
    cause_function = serializers.CharField(allow_null=True)
    prevention_control = serializers.CharField(allow_null=True)
    detection_control = serializers.CharField(allow_null=True)
    special_class = serializers.CharField(allow_null=True)
    remarks = serializers.CharField(allow_null=True)
    extra = serializers.DictField(child=serializers.CharField())
    ratings = CauseRatingsSerializer()
    open_threads = serializers.IntegerField(help_text="Comment threads that are not resolved.")
    actions = BriefActionSerializer(many=True)
    predicted = RiskSerializer(allow_null=True, help_text="The row's risk if its actions do what is expected.")
    verified = RiskSerializer(allow_null=True, help_text="Its risk as rated after completed actions.")
    verified_by = ActionNumberSerializer(many=True, help_text="Other rows' actions that re-rated an effect it shares.")
    outdated = serializers.BooleanField(help_text="An initial rating has risen since it was verified.")
    no_action = NoActionSerializer(allow_null=True, help_text="Why its risk is accepted.")


class OneRowSerializer(RowSerializer):
    version = serializers.IntegerField(help_text="The analysis's.")


class WorksheetSerializer(serializers.Serializer):
    version = serializers.IntegerField()
    modes = serializers.ListField(
        child=serializers.IntegerField(),
        allow_null=True,
        help_text="`rows` replace all the rows of these failure modes. Null: they replace the whole worksheet.",
    )
    rows = RowSerializer(many=True)


class TextsSerializer(serializers.Serializer):
    component = text_field(help_text="By name. One that the system lacks is added to it.")
    component_id = IdField(required=False, allow_null=True, help_text="For when two components share a name.")
    function = text_field()
    failure_mode = text_field()
    effect = text_field()
    effect_level = _level()
    effect_component = text_field(help_text="Where the effect is felt: the next higher level.")
    effect_function = text_field()
    cause = text_field()
    cause_component = text_field(help_text="Where the cause lies: the next lower level.")
    cause_function = text_field()
    prevention_control = text_field()
    detection_control = text_field()
    special_class = text_field()
    remarks = text_field()
    extra = serializers.DictField(child=text_field(), required=False, help_text="By the extra column's name.")


class RowChangeSerializer(TextsSerializer):
    effect_id = IdField(required=False, help_text="Which effect is meant, when the row has several.")
    leads_to = serializers.ListField(
        child=IdField(), required=False, allow_null=True, help_text="Ids of its mode's effects; null for all."
    )
    base_version = IdField(required=False, help_text="Answer 409 if a given field changed after this version.")
    reason = serializers.CharField(
        required=False, allow_blank=True, max_length=TEXT_LIMIT, help_text="For the history."
    )


class PlaceSerializer(serializers.Serializer):
    after = IdField(required=False, help_text="A row's id.")
    before = IdField(required=False, help_text="A row's id.")


class NewRowSerializer(PlaceSerializer, TextsSerializer):
    starts = serializers.ChoiceField(
        STARTS,
        required=False,
        help_text="What is new; anything wider is shared with the neighbour. By default, the widest that is given.",
    )


class ExtentSerializer(serializers.Serializer):
    whole_mode = serializers.BooleanField(default=False, help_text="The failure mode, with all its rows.")


class MoveSerializer(PlaceSerializer, ExtentSerializer):
    pass


class RowDeletionSerializer(ExtentSerializer, DryRunSerializer):
    pass


class NewEffectSerializer(serializers.Serializer):
    text = serializers.CharField(required=False, allow_blank=True, max_length=TEXT_LIMIT)
    level = _level()


class MyRatingSerializer(RatingSerializer):
    reason = serializers.CharField(required=False, allow_blank=True, max_length=TEXT_LIMIT)
    round = round_field()


class ReasonSerializer(serializers.Serializer):
    factor = factor_field()
    effect = IdOrTextField(required=False, allow_null=True)
    reason = serializers.CharField(allow_blank=True, max_length=TEXT_LIMIT)
    round = IdField(
        source="meant_for",
        required=False,
        allow_null=True,
        help_text="Which of your ratings: that of this round, or with null the one that counts. "
        "By default, the latest.",
    )


class SettlementSerializer(serializers.Serializer):
    take = serializers.ChoiceField(TAKES)
    factor = factor_field(required=False, allow_null=True, help_text="Null: all that are rated and still unsettled.")
    effect = IdOrTextField(required=False, allow_null=True)


class AgreementSerializer(RatingSerializer):
    reason = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=TEXT_LIMIT,
        help_text="Needed if any rating differs from the value.",
    )
