import secrets
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy, pgettext_lazy

INVITATION_LIFE = timedelta(days=14)


class User(AbstractBaseUser):
    email = models.EmailField(_("e-mail"), unique=True)
    name = models.CharField(_("name"), max_length=150, blank=True)
    is_active = models.BooleanField(default=True)
    # Whoever runs the site. It gives no sight of other teams' work.
    is_admin = models.BooleanField(default=False)
    daily_digest = models.BooleanField(
        _("send me a daily digest"),
        default=True,
        help_text=_("An e-mail on days when an action of yours is new, near or overdue, or a revision awaits you."),
    )
    language = models.CharField(
        _("language"), max_length=10, blank=True, choices=[("", _("As in my browser")), *settings.LANGUAGES]
    )
    # Where they last signed in, which is where the links in their digest lead, and in which language.
    site = models.TextField(blank=True)
    browser_language = models.CharField(max_length=10, blank=True)

    objects = BaseUserManager()
    USERNAME_FIELD = "email"

    def __str__(self) -> str:
        return self.name or self.email


class ApiToken(models.Model):
    credential = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="label")
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    read_only = models.BooleanField(_("it may only read"), default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]


class Role(models.TextChoices):
    OWNER = "owner", pgettext_lazy("role", "Owner")
    FACILITATOR = "facilitator", _("Facilitator")
    EXPERT = "expert", _("Expert")
    MANAGER = "manager", _("Manager")
    VIEWER = "viewer", _("Viewer")


class Team(models.Model):
    name = models.CharField(_("name"), max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("team", args=[self.pk])


class Seat(models.Model):
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.EXPERT)
    discipline = models.CharField(
        _("discipline"), max_length=100, blank=True, help_text=_("For example design, quality or maintenance.")
    )

    class Meta:
        abstract = True


class Membership(Seat):
    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")

    counted = ngettext_lazy("%(count)d membership", "%(count)d memberships", "count")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["team", "user"], name="one_membership_per_team")]


def new_invitation_key() -> str:
    return secrets.token_urlsafe(24)


def invitation_expiry() -> datetime:
    return timezone.now() + INVITATION_LIFE


class Invitation(Seat):
    """Deleted when it is accepted, so it works once."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="invitations")
    email = models.EmailField(_("e-mail"), blank=True)
    key = models.CharField(max_length=64, unique=True, default=new_invitation_key)
    expires_at = models.DateTimeField(default=invitation_expiry)

    class Meta:
        ordering = ["id"]

    def get_absolute_url(self) -> str:
        return reverse("join", args=[self.key])
