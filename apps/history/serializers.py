from rest_framework import serializers

from apps.history import wording
from apps.history.models import Change, Item


class ItemSerializer(serializers.ModelSerializer):
    class Meta:
        model = Item
        fields = ["subject", "subject_id", "label", "field", "qualifier", "old", "new"]


class ChangeSerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor_name")
    description = serializers.SerializerMethodField()
    items = ItemSerializer(many=True)

    class Meta:
        model = Change
        fields = ["version", "at", "actor", "action", "description", "reason", "items"]

    def get_description(self, change: Change) -> str:
        return wording.describe_action(change.action)
