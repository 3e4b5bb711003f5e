from rest_framework import serializers

from apps.analyses.api import AnalysisSerializer, SinceSerializer
from apps.base.api import IdField, IdOrTextField
from apps.base.spreadsheets import TEXT_LIMIT
from apps.ranking.serializers import ChoiceOfMethodSerializer
from apps.revisions import comparison, gaps, log
from apps.revisions.models import Revision, RevisionStatus, Signature
from apps.revisions.services.copying import RATINGS


def _words(**options: str) -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, max_length=TEXT_LIMIT, help_text=options.get("about")
    )


class SignatureSerializer(serializers.ModelSerializer):
    class Meta:
        model = Signature
        fields = ["name", "decision", "comment", "signed_at"]


class RevisionFiguresSerializer(serializers.Serializer):
    rows = serializers.IntegerField()
    needing = serializers.IntegerField(help_text="Rows that need action, after what had been verified.")
    rpn = serializers.FloatField(help_text="The sum, likewise.")
    unfinished_actions = serializers.IntegerField()
    gaps = serializers.IntegerField()


class RevisionSerializer(serializers.ModelSerializer):
    signatures = SignatureSerializer(many=True)
    figures = RevisionFiguresSerializer()

    class Meta:
        model = Revision
        fields = [
            *("number", "label", "note", "version", "status", "created_by", "created_at"),
            *("gaps_reason", "approved_on", "signatures", "figures"),
        ]


class WholeRevisionSerializer(RevisionSerializer):
    analysis = AnalysisSerializer(source="frozen", help_text="The header and settings as they were.")

    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "analysis"]


class SubmissionSerializer(serializers.Serializer):
    approvers = serializers.ListField(child=IdOrTextField(), help_text="Owners or managers, by address or member id.")
    gaps_reason = _words(about="Needed if the check finds gaps.")


class NewRevisionSerializer(SubmissionSerializer):
    label = _words()  # type: ignore[assignment]
    note = _words(about="What changed, and why.")
    approvers = serializers.ListField(child=IdOrTextField(), required=False, help_text="Sends it for approval at once.")


class SigningSerializer(serializers.Serializer):
    comment = _words(about="Needed to return it.")


class RestoreSerializer(serializers.Serializer):
    reason = _words()
    label = _words(about="For the revision that keeps the present state.")  # type: ignore[assignment]


class RestoredSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    version = serializers.IntegerField(help_text="The analysis's new one.")
    kept_as = serializers.IntegerField(
        allow_null=True, help_text="The revision saved first, if no other held the state."
    )


class CopySerializer(serializers.Serializer):
    name = serializers.CharField()
    ratings = serializers.ChoiceField(list(RATINGS), default="initial")


class StateSerializer(serializers.Serializer):
    status = serializers.ChoiceField(RevisionStatus.choices, source="name", help_text="Of the analysis as it is now.")
    approved = serializers.IntegerField(source="approved.number", allow_null=True, help_text="The latest, by number.")
    in_review = serializers.IntegerField(source="in_review.number", allow_null=True)
    returned = serializers.IntegerField(source="returned.number", allow_null=True)
    next_review = serializers.DateField(allow_null=True)
    review_due = serializers.BooleanField()


class GapQuerySerializer(serializers.Serializer):
    revision = IdField(required=False, help_text="By default, the analysis as it is now.")


class GapSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(gaps.KEYS)
    about = serializers.CharField()
    rows = serializers.ListField(child=serializers.IntegerField())
    positions = serializers.ListField(child=serializers.IntegerField(), help_text="Those rows' places, from 1.")
    action = serializers.IntegerField(allow_null=True)


class ComparisonQuerySerializer(ChoiceOfMethodSerializer):
    old = IdField(help_text="A revision's number.")
    new = IdField(required=False, help_text="By default, the analysis as it is now.")


class ChangedCellSerializer(serializers.Serializer):
    field = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class ChangedSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(comparison.KINDS, help_text="`rank`: the same cells, at another rank.")
    about = serializers.CharField()
    cells = ChangedCellSerializer(many=True)


class ChangedRowSerializer(ChangedSerializer):
    old_position = serializers.IntegerField(allow_null=True)
    new_position = serializers.IntegerField(allow_null=True)
    old_rank = serializers.IntegerField(allow_null=True)
    new_rank = serializers.IntegerField(allow_null=True)


class ComparisonSerializer(serializers.Serializer):
    header = ChangedCellSerializer(many=True)
    summary = serializers.DictField(child=serializers.IntegerField(), help_text="Rows, by kind.")
    reordered = serializers.BooleanField(help_text="The rows that both have stand in another order.")
    actions = ChangedSerializer(many=True)
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)
    results = ChangedRowSerializer(many=True)


class LogFilterSerializer(SinceSerializer):
    actor = serializers.CharField(required=False, help_text="The name that the log shows.")
    kind = serializers.ChoiceField(list(log.KINDS), required=False)
    first_day = serializers.DateField(required=False)
    last_day = serializers.DateField(required=False)
    text = serializers.CharField(required=False, help_text="Words in a name, an old or new value, or the reason.")


class DeletedRowSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    component = serializers.CharField(allow_null=True)
    failure_mode = serializers.CharField(allow_null=True)
    effect = serializers.CharField(allow_null=True)
    cause = serializers.CharField(allow_null=True)
