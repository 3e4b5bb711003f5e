from rest_framework.request import Request
from rest_framework.response import Response

from apps.actions.serializers import ActionSerializer
from apps.analyses.api import AnalysisSerializer
from apps.analyses.selectors import get_analysis, reading
from apps.base.api import PAGING, Endpoint, operation
from apps.revisions import serializers as shapes
from apps.revisions.comparison import compare
from apps.revisions.gaps import find_gaps
from apps.revisions.selectors import get_revision, state_of
from apps.revisions.services import revisions as services
from apps.revisions.services.copying import copy_revision
from apps.revisions.services.restoring import restore_revision
from apps.revisions.snapshots import Snapshot, snapshot_of
from apps.teams.access import Right, rights
from apps.worksheet.serializers import RowSerializer


class Revisions(Endpoint):
    @operation("An analysis's revisions, newest first", shapes.RevisionSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        found = get_analysis(self.user, analysis_id).revisions.prefetch_related("signatures")
        return self.many(shapes.RevisionSerializer, found)

    @operation("Freeze the analysis as it is", shapes.RevisionSerializer, body=shapes.NewRevisionSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        given = self.body(shapes.NewRevisionSerializer)
        if not given.keys() & {"approvers", "gaps_reason"}:
            return self.one(shapes.RevisionSerializer, services.save_revision(analysis, actor=self.user, **given), 201)
        rights(analysis).require(Right.FACILITATE)
        revision = services.save_and_submit(analysis, actor=self.user, **{"approvers": [], **given})
        return self.one(shapes.RevisionSerializer, revision, 201)


class OneRevision(Endpoint):
    @operation("A revision, with the header and settings as they were", shapes.WholeRevisionSerializer)
    def get(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number)
        vars(revision)["frozen"] = Snapshot(revision.analysis, revision).analysis
        return self.one(shapes.WholeRevisionSerializer, revision)


class RevisionRows(Endpoint):
    @operation("A revision's rows as they were, with each rater's values", RowSerializer(many=True))
    def get(self, request: Request, analysis_id: int, number: int) -> Response:
        snapshot = snapshot_of(get_analysis(self.user, analysis_id), number)
        return self.get_paginated_response(snapshot.with_raters(self.page_of(snapshot["rows"])))


class RevisionActions(Endpoint):
    @operation("A revision's actions as they were", ActionSerializer(many=True))
    def get(self, request: Request, analysis_id: int, number: int) -> Response:
        snapshot = snapshot_of(get_analysis(self.user, analysis_id), number)
        return self.get_paginated_response(self.page_of(snapshot["actions"]))


class Submit(Endpoint):
    @operation("Send a revision to its approvers", shapes.RevisionSerializer, body=shapes.SubmissionSerializer)
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number, Right.FACILITATE)
        services.submit(revision, actor=self.user, **self.body(shapes.SubmissionSerializer))
        return self.one(shapes.RevisionSerializer, revision)


class Withdraw(Endpoint):
    @operation("Take a revision out of review; its signatures lapse", shapes.RevisionSerializer)
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number, Right.FACILITATE)
        services.withdraw(revision, actor=self.user)
        return self.one(shapes.RevisionSerializer, revision)


class Sign(Endpoint):
    decision = ""

    @operation(
        "Approve or return a revision, as its approver", shapes.RevisionSerializer, body=shapes.SigningSerializer
    )
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number, Right.APPROVE)
        services.sign(revision, self.decision, actor=self.user, **self.body(shapes.SigningSerializer))
        return self.one(shapes.RevisionSerializer, revision)


class Restore(Endpoint):
    @operation(
        "Bring back a revision's header, settings, rows and ratings, as a new version",
        shapes.RestoredSerializer,
        body=shapes.RestoreSerializer,
        description="The system, actions and comments stay as they are. It is refused while a round is open.",
    )
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number, Right.FACILITATE)
        kept = restore_revision(revision, actor=self.user, **self.body(shapes.RestoreSerializer))
        return Response({"number": number, "version": revision.analysis.version, "kept_as": kept and kept.number})


class Copy(Endpoint):
    @operation(
        "Start an analysis as a copy of an approved revision",
        AnalysisSerializer,
        body=shapes.CopySerializer,
        status=201,
    )
    def post(self, request: Request, analysis_id: int, number: int) -> Response:
        revision = get_revision(self.user, analysis_id, number, Right.CONTRIBUTE)
        copy = copy_revision(revision, actor=self.user, **self.body(shapes.CopySerializer))
        return self.one(AnalysisSerializer, copy, 201)


class Approval(Endpoint):
    @operation("Whether the analysis is a draft, in review or approved, and its next review", shapes.StateSerializer)
    def get(self, request: Request, analysis_id: int) -> Response:
        return self.one(shapes.StateSerializer, state_of(get_analysis(self.user, analysis_id)))


class Gaps(Endpoint):
    @operation("The check before approval", shapes.GapSerializer(many=True), query=[shapes.GapQuerySerializer])
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            found = find_gaps(snapshot_of(analysis, self.query(shapes.GapQuerySerializer).get("revision")))
        return self.get_paginated_response(self.page_of(found))


class Comparison(Endpoint):
    @operation(
        "What differs between two revisions, or one and the present",
        shapes.ComparisonSerializer,
        query=[shapes.ComparisonQuerySerializer, *PAGING],
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis, query = get_analysis(self.user, analysis_id), self.query(shapes.ComparisonQuerySerializer)
        with reading(analysis):
            old, new = (snapshot_of(analysis, query.pop(name, None)) for name in ("old", "new"))
            found = compare(old, new, **query)
        page = self.get_paginated_response(self.page_of(found.pop("rows"))).data
        return Response({**found, **page})
