import calendar
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import F, QuerySet
from django.utils import timezone

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis
from apps.revisions.models import Decision, Revision, RevisionStatus, Signature
from apps.teams.access import Right
from apps.teams.models import Membership, User


def get_revision(user: User, analysis_id: int, number: int, right: Right = Right.READ) -> Revision:
    """Its analysis carries the user's rights."""
    return get_analysis(user, analysis_id, right).revisions.get(number=number)


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def next_review(analysis: Analysis, approved: Revision | None) -> date | None:
    if approved and approved.approved_on and analysis.review_interval:
        return months_after(approved.approved_on, analysis.review_interval)
    return None


@dataclass(frozen=True)
class State:
    analysis: Analysis
    # The latest of each kind; a returned one only until another is submitted.
    approved: Revision | None
    in_review: Revision | None
    returned: Revision | None

    @property
    def changed(self) -> bool:
        return not self.approved or self.analysis.content_version > self.approved.version

    @property
    def name(self) -> str:
        if self.in_review:
            return RevisionStatus.IN_REVIEW.value
        return (RevisionStatus.DRAFT if self.changed else RevisionStatus.APPROVED).value

    @property
    def next_review(self) -> date | None:
        return next_review(self.analysis, self.approved)

    @property
    def review_due(self) -> bool:
        return not self.in_review and (self.next_review or date.max) <= timezone.localdate()


def states(analyses: Iterable[Analysis]) -> dict[int, State]:
    by_id = {analysis.pk: analysis for analysis in analyses}
    latest: dict[int, dict[str, Revision]] = defaultdict(dict)
    submitted = Revision.objects.filter(analysis__in=by_id).exclude(status=RevisionStatus.DRAFT)
    for revision in submitted.defer("note", "gaps_reason", "figures").order_by("number"):
        latest[revision.analysis_id].pop(RevisionStatus.RETURNED, None)
        latest[revision.analysis_id][revision.status] = revision
    kinds = (RevisionStatus.APPROVED, RevisionStatus.IN_REVIEW, RevisionStatus.RETURNED)
    return {key: State(analysis, *map(latest[key].get, kinds)) for key, analysis in by_id.items()}


def state_of(analysis: Analysis) -> State:
    return states([analysis])[analysis.pk]


def possible_approvers(analysis: Analysis) -> QuerySet[Membership]:
    return Membership.objects.filter(team=analysis.team_id, role__in=Right.APPROVE.value).select_related("user")


def awaited_signatures() -> QuerySet[Signature]:
    """From those who can still give them."""
    return Signature.objects.filter(
        decision=Decision.PENDING,
        revision__status=RevisionStatus.IN_REVIEW,
        revision__analysis__team__memberships__user=F("user"),
        revision__analysis__team__memberships__role__in=Right.APPROVE.value,
    )


def analyses_keeping(component_ids: list[int], function_id: int | None) -> QuerySet[Analysis]:
    """Those with a revision that could bring the part back into use."""
    part = {"functions": function_id} if function_id else {"components__in": component_ids}
    return Analysis.objects.filter(pk__in=Revision.objects.filter(**part).values("analysis"))
