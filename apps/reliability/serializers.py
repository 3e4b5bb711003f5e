from typing import Any

from rest_framework import serializers

from apps.base.api import IdField, IdOrTextField, NumberField, number_field
from apps.reliability.models import DiagramKind, TieKind
from apps.reliability.words import NODE_KINDS

NODE_KEYS = list(NODE_KINDS)


def _name(help_text: str | None = None, **options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=100, help_text=help_text, **{"required": False, **options})


def _label() -> Any:
    return serializers.CharField(max_length=1000, required=False, allow_blank=True)


def _node(help_text: str | None = None) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, min_value=1, max_value=10**6, help_text=help_text)


def _strings(help_text: str | None = None, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text, **options)


def _effect() -> IdOrTextField:
    return IdOrTextField(
        required=False, trim_whitespace=False, help_text="An effect's words, or the id that a row gives it."
    )


class _Titled(serializers.Serializer):
    name = serializers.CharField(max_length=200, required=False)


class _Timed(_Titled):
    mission_time = NumberField(required=False, help_text="In hours. The default is 8,760.")


class RevisionQuerySerializer(serializers.Serializer):
    revision = IdField(required=False, help_text="A revision's number, for the diagram as it was then.")


class DiagramListQuerySerializer(RevisionQuerySerializer):
    deleted = serializers.BooleanField(default=False, help_text="Those that can be brought back.")


class DiagramBriefSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(DiagramKind.choices)
    name = serializers.CharField()


class DiagramSerializer(DiagramBriefSerializer):
    analysis = serializers.IntegerField()
    version = serializers.IntegerField(help_text="The analysis's.")
    settings = serializers.DictField(
        help_text="A tree's `top`, `mission_time` and `effect`; a network's `source`, `sink` and `mission_time`; a "
        "fishbone's `label`, `effect` and `mode`."
    )
    parts = serializers.ListField(
        child=serializers.DictField(), help_text="Its nodes, branches or blocks, each with its `name`."
    )
    part = serializers.CharField(required=False, help_text="The name of the one that a request added or changed.")
    warnings = _strings(required=False)


class DiagramChangeSerializer(_Timed):
    label = _label()


class DrawingQuerySerializer(RevisionQuerySerializer):
    format = serializers.ChoiceField(["svg", "pdf"], default="svg")
    view = serializers.ChoiceField(
        ["diagram", "curve", "event_tree", "reduced_event_tree"],
        default="diagram",
        help_text="The last three need results.",
    )
    root = _name("Of a tree: the gate to start from.", allow_blank=True)  # type: ignore[assignment]
    toggled = serializers.CharField(
        required=False, allow_blank=True, help_text="Of a tree: gates to collapse, parted by commas."
    )
    by_probability = serializers.BooleanField(default=False, help_text="Of a tree: the likeliest inputs first.")


class _Based(serializers.Serializer):
    base_version = IdField(required=False, help_text="409 if someone else has changed these fields since.")


class _Node(serializers.Serializer):
    name = _name()
    kind = serializers.ChoiceField(NODE_KEYS, required=False)
    label = _label()
    k = serializers.IntegerField(
        required=False, allow_null=True, min_value=1, max_value=10**6, help_text="Of `atleast`."
    )
    probability = number_field()
    rate = number_field("Per hour, in place of a probability.")
    on = serializers.BooleanField(required=False, help_text="Of a house event.")
    tree = IdField(required=False, allow_null=True, help_text="Of a transfer: another tree of the analysis.")


class NodeChangeSerializer(_Node, _Based):
    pass


class ListedNodeSerializer(_Node):
    name = _name(required=True)
    inputs = _strings(required=False)


class NewNodeSerializer(_Node):
    under = _name("The gate whose input it is.")
    above = _name("A node over which this new gate goes.")
    repeats = _name("A node that there is already, to be an input of `under` too.")


class OccurrenceSerializer(serializers.Serializer):
    under = _name("The gate that it is an input of, if it is of several.")


class NodeMoveSerializer(OccurrenceSerializer):
    to = _name("Another gate.")
    position = serializers.IntegerField(required=False, min_value=1, max_value=10**6, help_text="Among its inputs.")


class NewTreeSerializer(_Timed):
    effect = _effect()
    top = _name("The default is the first node.")
    nodes = ListedNodeSerializer(many=True, required=False)


class TreeFileSerializer(serializers.Serializer):
    file = serializers.FileField()
    top = serializers.CharField(required=False)
    mission_time = NumberField(required=False)


class TreeChangeSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`added`, `removed`, `reworded`, `rate`, or `kept` by a gate of your own.")
    about = serializers.CharField()


class TreeUpdateSerializer(serializers.Serializer):
    changes = TreeChangeSerializer(many=True)


class CutSetSerializer(serializers.Serializer):
    events = _strings()
    probability = serializers.FloatField(allow_null=True)


class _Solved(serializers.Serializer):
    mission_time = serializers.FloatField()
    cut_set_count = serializers.IntegerField(allow_null=True)
    cut_sets = CutSetSerializer(many=True, help_text="The 500 most probable.")
    warnings = _strings()


class TreeResultSerializer(_Solved):
    top = serializers.CharField()
    probability = serializers.FloatField(allow_null=True)
    exact = serializers.BooleanField()
    cut_sets_by_order = serializers.DictField(allow_null=True)
    single_points = _strings(allow_null=True)
    importance = serializers.DictField(
        help_text='By event: `birnbaum`, `criticality`, `raw` and `rrw`. Infinity is "inf".'
    )
    curve = serializers.ListField(child=serializers.DictField(), help_text="Empty if nothing depends on time.")
    gates = serializers.DictField(help_text="Each gate's probability. A large tree has only some.")


class NetworkResultSerializer(_Solved):
    reliability = serializers.FloatField(allow_null=True)
    unreliability = serializers.FloatField(allow_null=True)
    blocks = serializers.ListField(
        child=serializers.DictField(), help_text="`birnbaum`, and the reliability `if_working` and `if_failed`."
    )
    tie_set_count = serializers.IntegerField(allow_null=True)
    tie_sets = CutSetSerializer(many=True)
    connection_matrix = serializers.DictField(allow_null=True, help_text="An entry is a list of products of blocks.")
    eliminations = serializers.ListField(child=serializers.DictField(), allow_null=True)
    powers = serializers.ListField(child=serializers.DictField(), allow_null=True)
    event_tree = serializers.ListField(
        child=serializers.DictField(), allow_null=True, help_text="Null if it is too large."
    )
    reduced_event_tree = serializers.ListField(child=serializers.DictField(), allow_null=True)


class AnswersSerializer(RevisionQuerySerializer):
    yes = serializers.CharField(required=False, allow_blank=True, help_text="What has happened, parted by commas.")
    no = serializers.CharField(required=False, allow_blank=True, help_text="What has not.")


class NamedNodeSerializer(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    chance = serializers.FloatField(required=False, help_text="Given the symptom and the answers.")
    happened = serializers.BooleanField(required=False)


class DiagnosisSerializer(serializers.Serializer):
    symptom = NamedNodeSerializer()
    possible = serializers.BooleanField(help_text="False if the tree cannot explain the answers.")
    assumed = serializers.BooleanField(help_text="Some events have no probability, and were taken as equally rare.")
    answers = NamedNodeSerializer(many=True)
    suspects = NamedNodeSerializer(many=True, help_text="Ask about the first. None are left once it is explained.")
    causes = NamedNodeSerializer(many=True)
    ruled_out = NamedNodeSerializer(many=True)


class NewFishboneSerializer(_Titled):
    effect = _effect()
    mode = IdField(required=False)
    families = serializers.ListField(
        child=serializers.CharField(max_length=200),
        required=False,
        max_length=30,
        help_text="The default is the six Ms.",
    )
    from_causes = serializers.BooleanField(required=False, help_text="Draw the causes that the worksheet has.")


class BranchSerializer(serializers.Serializer):
    label = _label()
    parent = _name("With none, it is a family.", allow_null=True, allow_blank=True)  # type: ignore[assignment]
    key = serializers.BooleanField(required=False, help_text="A key cause.")


class BranchChangeSerializer(BranchSerializer, _Based):
    pass


class ToWorksheetSerializer(serializers.Serializer):
    mode = IdField(required=False, help_text="Needed unless the fishbone or the family is of a failure mode.")


class BlockSerializer(serializers.Serializer):
    name = _name()
    label = _label()
    component = IdField(required=False, allow_null=True, help_text="It gives the block its label and its failure rate.")
    start = _node()
    end = _node()
    both_ways = serializers.BooleanField(required=False)
    reliability = number_field()
    rate = number_field("Of failures per hour, in place of a reliability.")


class BlockChangeSerializer(BlockSerializer, _Based):
    pass


class NewBlockSerializer(BlockSerializer):
    after = _name("In series with this block.")
    beside = _name("In parallel with this block.")


class NewNetworkSerializer(_Timed):
    name = serializers.CharField(max_length=200)
    source = _node("The default is 1.")  # type: ignore[assignment]
    sink = _node("The default is the highest node.")
    blocks = BlockSerializer(many=True, required=False, max_length=300)  # type: ignore[call-arg]


class RewordingSerializer(serializers.Serializer):
    text = serializers.CharField(max_length=1000)


class DeeperCauseSerializer(RewordingSerializer):
    id = serializers.IntegerField(read_only=True)
    parent = IdField(required=False, allow_null=True, help_text="With none, the row's cause.")  # type: ignore[assignment]
    depth = serializers.IntegerField(read_only=True)


class NewLinkSerializer(serializers.Serializer):
    effect = _effect()
    row = IdField(required=False, help_text="In place of an effect: the row whose cause is that mode.")
    mode = IdField(help_text="A failure mode of another analysis.")


class AnalysisLinkSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(TieKind.choices)
    analysis = serializers.IntegerField(help_text="That of its effect or cause. The link belongs to it.")
    analysis_name = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    text = serializers.CharField(allow_null=True, help_text="Of the effect or cause. Null if it has been deleted.")
    mode = serializers.IntegerField()
    mode_row = serializers.IntegerField(allow_null=True)
    mode_analysis = serializers.IntegerField(allow_null=True)
    mode_analysis_name = serializers.CharField(allow_null=True)
    mode_text = serializers.CharField(allow_null=True)
    linked_as = _strings("What its two ends said when it was made or last confirmed.")
    drifted = serializers.BooleanField()


class LinkQuerySerializer(serializers.Serializer):
    format = serializers.ChoiceField(["json", "svg", "pdf"], default="json", help_text="`svg` and `pdf` draw the net.")
