from celery import shared_task
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses import subjects
from apps.comments.models import Comment
from apps.teams.language import writing_to
from apps.teams.mail import mail


@shared_task
def mail_mentions(comment_id: int, site: str) -> None:
    for comment in Comment.objects.filter(pk=comment_id):
        thread = comment.thread
        names = {"author": comment.author, "analysis": thread.analysis}
        context = {
            **names,
            "text": comment.text,
            "row": subjects.of_row(thread.row).label,
            "link": site + reverse("row", args=[thread.analysis_id, thread.row_id]) + "#comments",
        }
        for person in comment.mentioned.exclude(pk=comment.author_id):
            with writing_to(person):
                subject = _("%(author)s mentioned you in %(analysis)s") % names
                mail(person.email, subject, "comments/mention.txt", context)
