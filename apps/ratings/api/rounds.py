from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, reading
from apps.base.api import Endpoint, operation
from apps.base.pages import site_of
from apps.ratings import serializers as shapes
from apps.ratings.selectors.agreement import current_agreement
from apps.ratings.selectors.rounds import get_round
from apps.ratings.services import rounds as services
from apps.ratings.services.reminders import ask_for_reminders
from apps.teams.access import Right


class RemindedSerializer(serializers.Serializer):
    raters = serializers.IntegerField(help_text="How many have ratings left.")


class Rounds(Endpoint):
    @operation("An analysis's rounds, newest first", shapes.RoundSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        return self.many(shapes.RoundSerializer, get_analysis(self.user, analysis_id).rounds.all())

    @operation(
        "Open a round",
        shapes.OneRoundSerializer,
        body=shapes.NewRoundSerializer,
        status=201,
        description="While it is open, `my-rating/` casts ballots in its cells. One round is open at a time.",
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.FACILITATE)
        opened = services.open_round(
            analysis, actor=self.user, site=site_of(request), **self.body(shapes.NewRoundSerializer)
        )
        return self.one(shapes.OneRoundSerializer, opened, 201)


class OneRound(Endpoint):
    @operation("A round, and how much each rater has answered", shapes.OneRoundSerializer)
    def get(self, request: Request, round_id: int) -> Response:
        return self.one(shapes.OneRoundSerializer, get_round(self.user, round_id))

    @operation("Move a round's deadline", shapes.OneRoundSerializer, body=shapes.DeadlineSerializer)
    def patch(self, request: Request, round_id: int) -> Response:
        found = get_round(self.user, round_id, Right.FACILITATE)
        services.change_round(found, actor=self.user, **self.body(shapes.DeadlineSerializer))
        return self.one(shapes.OneRoundSerializer, found)


class Reveal(Endpoint):
    @operation("Reveal a round: its ballots become the ratings that count", shapes.OneRoundSerializer)
    def post(self, request: Request, round_id: int) -> Response:
        services.reveal_round(found := get_round(self.user, round_id, Right.FACILITATE), actor=self.user)
        return self.one(shapes.OneRoundSerializer, found)


class Cancel(Endpoint):
    @operation("Cancel a round: its ballots are deleted unseen", shapes.OneRoundSerializer)
    def post(self, request: Request, round_id: int) -> Response:
        services.cancel_round(found := get_round(self.user, round_id, Right.FACILITATE), actor=self.user)
        return self.one(shapes.OneRoundSerializer, found)


class Remind(Endpoint):
    @operation("E-mail those who have ratings left", RemindedSerializer, status=202)
    def post(self, request: Request, round_id: int) -> Response:
        return Response({"raters": ask_for_reminders(get_round(self.user, round_id, Right.FACILITATE))}, status=202)


class Agreement(Endpoint):
    @operation("How far the ratings that count agree, per factor", shapes.FactorAgreementSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        with reading(analysis := get_analysis(self.user, analysis_id)):
            return self.many(shapes.FactorAgreementSerializer, current_agreement(analysis))
