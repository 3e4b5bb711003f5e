"""These only describe the schema, except for the queries and `WorkSerializer`."""

from rest_framework import serializers

from apps.actions.models import Stage
from apps.actions.serializers import ActionSerializer, CoverageSerializer, StandingRowSerializer
from apps.comments.api import ThreadSerializer
from apps.meetings.api.rating import RoundLeftSerializer
from apps.meetings.serializers import SessionSerializer
from apps.overview.search import KINDS
from apps.revisions.models import RevisionStatus


class DueCountsSerializer(serializers.Serializer):
    unfinished = serializers.IntegerField()
    overdue = serializers.IntegerField()
    near = serializers.IntegerField(help_text="Due within 7 days.")
    later = serializers.IntegerField()
    none = serializers.IntegerField(help_text="With no due date.")


class ActionCountsSerializer(DueCountsSerializer):
    unverified = serializers.IntegerField(help_text="Completed, and not re-rated.")


class OwnerSerializer(DueCountsSerializer):
    owner = serializers.CharField(allow_null=True, help_text="For the filter `owner` of `actions/`.")
    name = serializers.CharField(allow_null=True)


class AnalysisFiguresSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    qualitative = serializers.BooleanField()
    status = serializers.ChoiceField(RevisionStatus.choices)
    next_review = serializers.DateField(allow_null=True)
    review_due = serializers.BooleanField()
    coverage = CoverageSerializer()
    open = serializers.IntegerField()
    needing = serializers.DictField(child=serializers.IntegerField(), help_text="Rows that need action, by stage.")
    rpn = serializers.DictField(child=serializers.FloatField(), help_text="The sum of RPN, by stage.")


class PointSerializer(serializers.Serializer):
    on = serializers.DateField()
    needing = serializers.IntegerField()


class MapCellSerializer(serializers.Serializer):
    severity = serializers.IntegerField()
    occurrence = serializers.IntegerField()
    rows = serializers.IntegerField()
    needing = serializers.IntegerField()


class MapSerializer(serializers.Serializer):
    scale_max = serializers.IntegerField()
    cells = MapCellSerializer(many=True)


class OverviewQuerySerializer(serializers.Serializer):
    stage = serializers.ChoiceField(Stage.choices, default="verified", help_text="For the maps.")


class OverviewSerializer(serializers.Serializer):
    actions = ActionCountsSerializer()
    owners = OwnerSerializer(many=True)
    open = serializers.IntegerField(help_text="Rows that need action after what is verified, and are not accepted.")
    accepted = serializers.IntegerField()
    top_risks = StandingRowSerializer(many=True)
    coverage = CoverageSerializer()
    analyses = AnalysisFiguresSerializer(many=True)
    over_time = PointSerializer(many=True, help_text="Today's rows, with the actions completed by each day.")
    stage = serializers.ChoiceField(Stage.choices)
    maps = MapSerializer(many=True)
    reviews = AnalysisFiguresSerializer(many=True, help_text="Due, or due within 60 days.")


class ToRateSerializer(serializers.Serializer):
    analysis = serializers.IntegerField(source="analysis.pk")
    analysis_name = serializers.CharField(source="analysis.name")
    round = serializers.IntegerField(source="round.pk", allow_null=True)
    left = serializers.IntegerField()


class AwaitingSerializer(serializers.Serializer):
    analysis = serializers.IntegerField(source="analysis.pk")
    analysis_name = serializers.CharField(source="analysis.name")
    number = serializers.IntegerField()
    label = serializers.CharField()  # type: ignore[assignment]


class ReviewSerializer(serializers.Serializer):
    analysis = serializers.IntegerField(source="analysis.pk")
    analysis_name = serializers.CharField(source="analysis.name")
    next_review = serializers.DateField()


class WorkSerializer(serializers.Serializer):
    actions = ActionSerializer(many=True, help_text="Your 200 most pressing unfinished ones.")
    action_count = serializers.IntegerField()
    unseen = serializers.ListField(child=serializers.IntegerField(), help_text="Ids of those newly assigned.")
    to_verify = ActionSerializer(many=True, help_text="Yours that are completed, and not re-rated.")
    to_rate = ToRateSerializer(many=True)
    to_approve = AwaitingSerializer(many=True)
    returned = AwaitingSerializer(many=True)
    reviews = ReviewSerializer(many=True)
    sessions = SessionSerializer(many=True, source="waiting.sessions")
    threads = ThreadSerializer(many=True, source="waiting.threads", help_text="Those that wait for your answer.")
    reasons = RoundLeftSerializer(many=True, source="waiting.reasons")


class SearchQuerySerializer(serializers.Serializer):
    q = serializers.CharField(help_text="Every word must occur. Case and accents do not matter.")


class HitSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(KINDS)
    id = serializers.IntegerField()
    analysis = serializers.IntegerField()
    analysis_name = serializers.CharField()
    title = serializers.CharField()
    excerpt = serializers.CharField()
    url = serializers.CharField(help_text="Its page's path.")


class HitsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)
    more = serializers.BooleanField(help_text="Over 500 of some kind match, and the rest are left out.")
    results = HitSerializer(many=True)
