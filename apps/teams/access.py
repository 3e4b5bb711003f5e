"""Who may do what. Fetching and authorising are one step: outsiders get 404, members without the right 403."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import F, Model, QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _

from apps.teams.models import Membership, Role, Team, User

Owned = TypeVar("Owned", bound=Model)


class Right(Enum):
    READ = frozenset(Role)
    COMMENT = frozenset(Role) - {Role.VIEWER}
    ACT = COMMENT
    APPROVE = frozenset({Role.OWNER, Role.MANAGER})
    CONTRIBUTE = frozenset({Role.OWNER, Role.FACILITATOR, Role.EXPERT})
    FACILITATE = frozenset({Role.OWNER, Role.FACILITATOR})
    ADMINISTER = frozenset({Role.OWNER})


class SignedInRequest(HttpRequest):
    user: User


@dataclass(frozen=True)
class Rights:
    role: str

    @property
    def comment(self) -> bool:
        return self.role in Right.COMMENT.value

    @property
    def act(self) -> bool:
        return self.role in Right.ACT.value

    @property
    def contribute(self) -> bool:
        return self.role in Right.CONTRIBUTE.value

    @property
    def facilitate(self) -> bool:
        return self.role in Right.FACILITATE.value

    @property
    def administer(self) -> bool:
        return self.role in Right.ADMINISTER.value

    def require(self, right: Right) -> None:
        if self.role not in right.value:
            allowed = ", ".join(str(role.label) for role in Role if role in right.value)
            raise PermissionDenied(
                _("Your role in this team is %(role)s. This needs one of: %(allowed)s.")
                % {"role": Role(self.role).label, "allowed": allowed}
            )


def visible(queryset: QuerySet[Owned], user: User, team_path: str = "team") -> QuerySet[Owned]:
    """Narrow a query to the user's teams; `team_path` leads from its model to the team."""
    members = "memberships" if team_path == "pk" else f"{team_path}__memberships"
    own: QuerySet[Any] = queryset.filter(**{f"{members}__user": user})
    return own.annotate(viewer_role=F(f"{members}__role"))


def fetch(queryset: QuerySet[Owned], user: User, right: Right, team_path: str = "team", **lookup: int) -> Owned:
    # SQLite overflows on a larger key.
    in_range = all(key < 2**63 for key in lookup.values())
    instance = next(iter(visible(queryset.order_by(), user, team_path).filter(**lookup)), None) if in_range else None
    if instance is None:
        raise Http404
    rights(instance).require(right)
    return instance


def rights(instance: Model) -> Rights:
    """The rights of the user for whom `instance` was fetched."""
    return Rights(vars(instance)["viewer_role"])


def get_team(user: User, team_id: int, right: Right = Right.READ) -> Team:
    return fetch(Team.objects.all(), user, right, "pk", pk=team_id)


def get_membership(user: User, team_id: int, member_id: int, right: Right) -> Membership:
    return fetch(Membership.objects.select_related("team", "user"), user, right, team_id=team_id, pk=member_id)


def get_membership_to_end(user: User, team_id: int, member_id: int) -> Membership:
    """Anyone may leave; only an owner may remove someone else."""
    membership = get_membership(user, team_id, member_id, Right.READ)
    if membership.user != user:
        rights(membership).require(Right.ADMINISTER)
    return membership


# Called with the teams in which someone has just lost access, so that their open streams end.
on_access_ended: list[Callable[[Iterable[Any]], None]] = []


def access_ended(teams: Iterable[Any]) -> None:
    for listener in on_access_ended:
        listener(teams)


def require_admin(user: User) -> None:
    if not user.is_admin:
        raise PermissionDenied(_("Only the site's administrator may do this."))


def team_page(team: Team, fetched: Model, section: str, **context: Any) -> dict[str, Any]:
    """The context of a page under a team's tabs."""
    return {"frame": "teams/frame.html", "team": team, "can": rights(fetched), "section": section, **context}
