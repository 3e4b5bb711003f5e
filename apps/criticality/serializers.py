from typing import Any

from rest_framework import serializers

from apps.analyses.models import ProbabilityScale
from apps.base.api import ChartFormatField, IdField, number_field
from apps.base.spreadsheets import TEXT_LIMIT
from apps.criticality.assessment import LEVELS, UNITS
from apps.criticality.matrix import AXES
from apps.ranking.methods.criticality import NUMERALS

UNIT_KEYS, LEVEL_KEYS = list(UNITS), list(LEVELS)


def _text(most: int = TEXT_LIMIT, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=most, **options)


def _shown(field: type[serializers.Field] = serializers.FloatField, help_text: str | None = None) -> Any:
    return field(read_only=True, allow_null=True, help_text=help_text)


class AsItWasSerializer(serializers.Serializer):
    revision = IdField(required=False, help_text="A revision's number, for the analysis as it was then.")


class _Change(serializers.Serializer):
    base_version = IdField(required=False, write_only=True, help_text="409 if these fields have changed since.")


class FmecaSerializer(serializers.Serializer):
    probability_scale = serializers.ChoiceField(ProbabilityScale.choices, required=False)
    service_life = number_field("In hours. MIL-STD-882D's levels and the occurrence that field data imply use it.")
    version = serializers.IntegerField(read_only=True)
    phases = serializers.ListField(child=serializers.CharField(), read_only=True)
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)


class PhaseNameSerializer(serializers.Serializer):
    phase = _text(200, help_text="The mission phase. A mode may have one with no name.")


class PhaseChangeSerializer(PhaseNameSerializer, _Change):
    name = _text(200, help_text="A new name for it.")
    severity_class = serializers.ChoiceField(NUMERALS, required=False, allow_null=True, allow_blank=True)
    beta = number_field("The chance that the effect follows, from 0 to 1.")
    operating_time = number_field("In hours.")
    own_rate_per_hour = number_field("In place of the component's failure rate.")
    level = serializers.ChoiceField(
        LEVEL_KEYS, required=False, allow_null=True, allow_blank=True, help_text="It counts while there is no rate."
    )


class _Criticality(PhaseNameSerializer):
    severity_class = _shown(serializers.CharField)
    class_name = _shown(serializers.CharField)
    cr = _shown(help_text="The sum of Cm over the item's modes in this phase and class.")
    cr_partial = serializers.BooleanField(read_only=True, help_text="One of those modes has no Cm.")


class ItemCriticalitySerializer(_Criticality):
    pass


class PhaseSerializer(_Criticality):
    beta = _shown()
    operating_time = _shown()
    own_rate_per_hour = _shown()
    rate_per_hour = _shown(help_text="The rate that counts.")
    probability = _shown(help_text="What the level follows from, on the analysis's scale. Null if it is typed.")
    level = _shown(serializers.CharField)
    level_name = _shown(serializers.CharField)
    cm = _shown(help_text="β × α × λp × t.")


class _Mode(_Change):
    id = serializers.IntegerField(read_only=True, help_text="The `mode_id` of its rows.")
    rows = serializers.ListField(child=serializers.IntegerField(), read_only=True)
    component_id = _shown(serializers.IntegerField)
    component = _shown(serializers.CharField)
    function = _shown(serializers.CharField)
    failure_mode = _shown(serializers.CharField)
    local_effect = _text(allow_null=True)
    next_effect = _text(allow_null=True)
    end_effect = _text(allow_null=True)
    other_effects = _shown(serializers.CharField, "Those that have no level.")
    alpha = number_field("Its share of the item's failures, from 0 to 1.")
    detection_method = _text()
    detection_controls = _shown(serializers.CharField, "Its rows'. They stand in for a detection method.")
    compensating_provisions = _text()


class FmecaModeSerializer(_Mode):
    phases = PhaseSerializer(many=True, read_only=True)


class CriticalItemSerializer(_Mode, PhaseSerializer):
    pass


class RatedItemSerializer(_Change):
    component_id = _shown(serializers.IntegerField)
    component = _shown(serializers.CharField)
    failure_rate = number_field("In `unit`, which must be given with it.")
    unit = serializers.ChoiceField(UNIT_KEYS, required=False)
    unit_name = serializers.CharField(read_only=True)
    rate_per_hour = _shown()
    source = _text()  # type: ignore[assignment]
    criticality = ItemCriticalitySerializer(many=True, read_only=True)


class ModeFilterSerializer(AsItWasSerializer):
    severity_class = serializers.ChoiceField(NUMERALS, required=False)
    level = serializers.ChoiceField(LEVEL_KEYS, required=False)
    phase = serializers.CharField(required=False)
    component = IdField(required=False)
    cr_from = serializers.IntegerField(required=False, help_text="Its item's Cr is at least ten to this power.")
    cr_below = serializers.IntegerField(required=False)


class MatrixQuerySerializer(AsItWasSerializer):
    against = serializers.ChoiceField(AXES, default="level")
    phase = serializers.CharField(required=False)
    format = ChartFormatField()


class BandSerializer(serializers.Serializer):
    name = serializers.CharField()
    remark = serializers.CharField()


class MatrixCellSerializer(serializers.Serializer):
    severity_class = serializers.CharField()
    band = serializers.CharField()
    count = serializers.IntegerField()
    first = serializers.ListField(child=serializers.CharField(), help_text="The names of its worst three.")
    query = serializers.DictField(help_text="The filters by which `criticality/modes/` lists them.")


class MatrixSerializer(serializers.Serializer):
    against = serializers.ChoiceField(AXES)
    bands = BandSerializer(many=True)
    cells = MatrixCellSerializer(many=True)
    unplaced = serializers.IntegerField()
