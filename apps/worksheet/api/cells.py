"""What a spreadsheet does: many cells at once, undo, and suggestions."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import CAUSE_TEXTS, MODE_TEXTS, get_analysis
from apps.base.api import Endpoint, IdField, NumberField, operation, text_field
from apps.base.spreadsheets import TEXT_LIMIT
from apps.scales.factors import FACTORS
from apps.teams.access import Right, rights
from apps.worksheet.api.rows import RowEndpoint
from apps.worksheet.edits import KINDS, TEXTS, edit_cells
from apps.worksheet.serializers import round_field
from apps.worksheet.suggestions import SOURCES, suggest
from apps.worksheet.undo import undo_change

MOST_CELLS, MOST_NEW_ROWS = 10_000, 1_000
_NUMBER, _TEXT = NumberField(allow_null=True), text_field()


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "number"}]})
class ValueField(serializers.JSONField):
    pass


class CellEditSerializer(serializers.Serializer):
    row = IdField()
    field = serializers.ChoiceField([*TEXTS, *FACTORS])
    value = ValueField(allow_null=True, help_text="A text, or a rating. Null clears or withdraws.")
    was = text_field(
        trim_whitespace=False, help_text="The text that you saw. If it is another by now, the answer is 409."
    )
    effect = IdField(required=False, help_text="For `effect` and `severity`, where the row has several.")
    column = serializers.CharField(required=False, trim_whitespace=False, help_text="For `extra`: the column's name.")
    round = round_field()

    def validate(self, cell: dict[str, Any]) -> dict[str, Any]:
        if cell["field"] not in FACTORS:
            was = {"was": cell["was"] or ""} if "was" in cell else {}
            return {**cell, "value": _TEXT.run_validation(cell["value"]) or "", **was}
        if "was" in cell:
            raise serializers.ValidationError(_("Only a text can have “was”."))
        return {**cell, "value": _NUMBER.run_validation(cell["value"])}


class PastedEffectSerializer(serializers.Serializer):
    text = serializers.CharField(default="", allow_blank=True, max_length=TEXT_LIMIT)
    severity = NumberField(default=None, allow_null=True)


class PastedRowSerializer(serializers.Serializer):
    effects = PastedEffectSerializer(many=True, required=False)
    occurrence = NumberField(required=False, allow_null=True)
    detection = NumberField(required=False, allow_null=True)
    extra = serializers.DictField(child=text_field(), required=False)

    def get_fields(self) -> dict[str, Any]:
        return {**{name: text_field() for name in (*MODE_TEXTS, "cause", *CAUSE_TEXTS)}, **super().get_fields()}


class EditsSerializer(serializers.Serializer):
    cells = serializers.ListField(child=CellEditSerializer(), required=False, max_length=MOST_CELLS)
    new_rows = serializers.ListField(
        child=PastedRowSerializer(),
        required=False,
        max_length=MOST_NEW_ROWS,
        help_text="Added at the end. A blank or repeated component, function, mode or effect continues the one above.",
    )
    kind = serializers.ChoiceField(list(KINDS), required=False, help_text="What the history calls it.")
    agreed = serializers.BooleanField(default=False, help_text="The ratings are agreed values, not your own.")
    reason = serializers.CharField(
        required=False, allow_blank=True, max_length=TEXT_LIMIT, help_text="For agreed values."
    )
    key = serializers.CharField(
        required=False, max_length=40, help_text="Any unique text. A repeat of it does nothing."
    )


class EditedSerializer(serializers.Serializer):
    change = serializers.IntegerField(allow_null=True, help_text="The version that it made. Null if nothing differed.")


class TypedSerializer(serializers.Serializer):
    field = serializers.ChoiceField(list(SOURCES))
    typed = serializers.CharField(default="", allow_blank=True, max_length=200)


class SuggestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    uses = serializers.IntegerField()


class Edits(RowEndpoint):
    @operation("Change many cells as one entry of the log, all or nothing", EditedSerializer, body=EditsSerializer)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = self.editable(analysis_id)
        given = self.body(EditsSerializer)
        if given["agreed"]:
            rights(analysis).require(Right.FACILITATE)
        return Response({"change": edit_cells(analysis, actor=self.user, **given)})


class Undo(RowEndpoint):
    @operation(
        "Undo an edit, a rating, a paste or a merge",
        None,
        status=204,
        description="409 if any part of it has been changed since. Undoing the undo is a redo.",
    )
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        analysis = self.editable(analysis_id)
        undo_change(analysis, number, actor=self.user, can=rights(analysis))
        return Response(status=204)


class Suggestions(Endpoint):
    @operation("Wording that the team already uses", SuggestionSerializer(many=True), query=[TypedSerializer])
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(SuggestionSerializer, suggest(analysis, **self.query(TypedSerializer)))
