from django import template

from apps.comments.mentions import split_mentions
from apps.comments.models import Comment
from apps.teams.models import Team, User

register = template.Library()


@register.filter
def pieces(comment: Comment) -> list[tuple[str, list[User]]]:
    return split_mentions(comment.text, comment.mentioned.all())


@register.filter
def member_names(team: Team) -> list[str]:
    return sorted(str(membership.user) for membership in team.memberships.select_related("user"))
