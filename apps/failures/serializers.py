from typing import Any

from rest_framework import serializers

from apps.base.api import ChartFormatField, IdField, IdOrTextField, NumberField, PageSerializer
from apps.failures.accepting import FIGURES
from apps.failures.findings import VERDICTS
from apps.failures.models import Failure, Period


def _number(help_text: str | None = None, **options: Any) -> NumberField:
    return NumberField(allow_null=True, help_text=help_text, **options)


def _words() -> serializers.CharField:
    return serializers.CharField(allow_null=True)


class _OfComponent(serializers.ModelSerializer):
    component = IdOrTextField(
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="Its id or its name; a new name adds a component. Null is the system as a whole.",
    )
    component_id = serializers.IntegerField(read_only=True, allow_null=True)


class FailureSerializer(_OfComponent):
    count = serializers.IntegerField(required=False, help_text="The default is 1.")
    repair_time = _number("In hours, of all its failures together.", required=False)

    class Meta:
        model = Failure
        fields = [
            *("id", "date", "component", "component_id", "failure_mode", "cause", "count", "repair_time"),
            *("left_out", "note", "entered_by", "file"),
        ]
        read_only_fields = ["entered_by", "file"]


class FailureBatchSerializer(serializers.Serializer):
    entries = FailureSerializer(many=True, allow_empty=False, max_length=1000)  # type: ignore[call-arg]


class PeriodSerializer(_OfComponent):
    hours = _number("Summed over all the items in service.", required=False)
    units = _number(required=False)

    class Meta:
        model = Period
        fields = ["id", "component", "component_id", "first_day", "last_day", "hours", "units", "note"]


class FailureFilterSerializer(serializers.Serializer):
    component = IdField(required=False, help_text="0 is the system as a whole.")
    text = serializers.CharField(required=False, help_text="Words of the mode, cause or note.")
    file = serializers.CharField(required=False, help_text="The name of the file that they were imported from.")
    left_out = serializers.BooleanField(required=False)
    first_day = serializers.DateField(required=False)
    last_day = serializers.DateField(required=False)


class FailureQuerySerializer(FailureFilterSerializer):
    format = serializers.ChoiceField(["json", "csv"], default="json")


class FailureDeletionSerializer(serializers.Serializer):
    file = serializers.CharField(help_text="The name of the file that they were imported from.")
    dry_run = serializers.BooleanField(default=False, help_text="Only say what would go.")


class FailureFileSerializer(serializers.Serializer):
    file = serializers.FileField()
    sheet = serializers.CharField(required=False)
    encoding = serializers.CharField(required=False)


class RelabellingSerializer(serializers.Serializer):
    component = IdField(required=False, allow_null=True, write_only=True)
    failure_mode = serializers.CharField(required=False, allow_null=True, allow_blank=True, write_only=True)
    to = IdField(write_only=True, help_text="The id of the failure mode that they are the same as.")
    entries = serializers.IntegerField(read_only=True)


class ChartQuerySerializer(serializers.Serializer):
    format = ChartFormatField()


class EstimateSerializer(serializers.Serializer):
    value = serializers.FloatField()
    low = serializers.FloatField(help_text="With `high`, its 90 % interval.")
    high = serializers.FloatField()


class ReliabilitySerializer(serializers.Serializer):
    failures = serializers.IntegerField()
    hours = _number()
    units = _number()
    rate_per_hour = EstimateSerializer(allow_null=True)
    rate_per_unit = EstimateSerializer(allow_null=True)
    mtbf = _number("In hours.")
    mttr = _number("In hours, over the failures that have a repair time.")
    availability = _number()


class _Component(serializers.Serializer):
    component_id = serializers.IntegerField(allow_null=True)
    component = _words()


class ObservedModeSerializer(serializers.Serializer):
    failure_mode = _words()
    failures = serializers.IntegerField()
    alpha = _number("Its share of the failures whose mode is known.")


class ObservedComponentSerializer(_Component, ReliabilitySerializer):
    modes = ObservedModeSerializer(many=True)


class FieldStatisticsSerializer(PageSerializer):
    system = ReliabilitySerializer()
    left_out = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())
    results = ObservedComponentSerializer(many=True)


class RowFindingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    cause = _words()
    occurrence = _number("The value that counts.")
    failures = serializers.IntegerField()
    shared = serializers.BooleanField(help_text="Some of them may be another cause's, so this is an upper bound.")
    rate = EstimateSerializer(allow_null=True, help_text="Failures per item, as the occurrence scale counts them.")
    level = serializers.IntegerField(allow_null=True, help_text="The occurrence that this implies.")
    verdict = serializers.ChoiceField(VERDICTS, allow_null=True, help_text="The whole interval is on this side.")
    offer = serializers.IntegerField(allow_null=True, help_text="That level, unless the row has it already.")


class ModeFindingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    failure_mode = _words()
    failures = serializers.IntegerField()
    alpha = _number("The team's.")
    observed_alpha = _number()
    offer = _number()
    rows = RowFindingSerializer(many=True)


class ItemFindingSerializer(_Component, ReliabilitySerializer):
    estimate = serializers.DictField(allow_null=True, help_text="The team's failure rate.")
    offer = _number("Per hour.")
    modes = ModeFindingSerializer(many=True)


class UnforeseenSerializer(_Component):
    failure_mode = _words()
    failures = serializers.IntegerField()


class ContradictedSerializer(RowFindingSerializer):
    component = _words()
    failure_mode = _words()


class FindingsSerializer(PageSerializer):
    version = serializers.IntegerField()
    lacking = serializers.CharField(
        allow_null=True, help_text="Why no occurrence follows: no `periods`, no service `life`, or no scale `rates`."
    )
    warnings = serializers.ListField(child=serializers.CharField())
    unforeseen = UnforeseenSerializer(many=True)
    contradicted = ContradictedSerializer(many=True)
    results = ItemFindingSerializer(many=True)


class OfferSerializer(serializers.Serializer):
    figure = serializers.ChoiceField(FIGURES)
    of = IdField(help_text="The id of the component, the mode or the row.")
    value = NumberField(required=False, help_text="The offer as you saw it: 409 if it has changed.")
