from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.base.pages import delete_page, form_page, site_of
from apps.teams import accounts, services, tokens
from apps.teams.access import SignedInRequest, require_admin
from apps.teams.forms import AccountForm, InvitedAccountForm, ProfileForm, TokenForm
from apps.teams.language import writing_to
from apps.teams.limits import count_attempt
from apps.teams.models import User


def _dead_link(request: HttpRequest, explanation: str) -> HttpResponse:
    return render(request, "teams/dead_link.html", {"explanation": explanation}, status=404)


@login_not_required
def setup(request: HttpRequest, key: str) -> HttpResponse:
    if not accounts.setup_is_open(key):
        return _dead_link(request, _("It creates the site's first account, and works once."))

    def save(data: dict[str, Any]) -> str:
        login(request, accounts.create_account(**data))
        return reverse("team-new")

    context = {
        "title": _("Create the first account"),
        "lead": _("You will administer this site. Everyone else joins by invitation."),
        "submit": _("Create account"),
    }
    return form_page(request, AccountForm, save, context, template="base/entrance_form.html")


@login_not_required
def join(request: HttpRequest, key: str) -> HttpResponse:
    count_attempt(request, "join")
    invitation = services.open_invitations().filter(key=key).first()
    if invitation is None:
        return _dead_link(request, _("An invitation works once, for 14 days. Ask the team's owner for a new one."))
    user = request.user

    def save(data: dict[str, Any]) -> str:
        if isinstance(user, User):
            services.accept_invitation(invitation, actor=user)
        else:
            login(request, services.join_with_new_account(invitation, **data))
        return invitation.team.get_absolute_url()

    context = {
        "title": _("Join %(team)s") % {"team": invitation.team},
        "lead": _("You are invited with the role %(role)s.") % {"role": invitation.get_role_display()},
        "submit": _("Join the team"),
    }
    form = forms.Form if user.is_authenticated else InvitedAccountForm if invitation.email else AccountForm
    return form_page(request, form, save, context, template="teams/join.html", initial={"email": invitation.email})


def account(request: SignedInRequest) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        accounts.change_account(request.user, **data)
        with writing_to(request.user):
            messages.success(request, _("Saved."))
        return request.path

    context = {"tokens": request.user.tokens.all()}
    initial = {name: getattr(request.user, name) for name in ProfileForm.base_fields}
    return form_page(request, ProfileForm, save, context, template="teams/account.html", initial=initial)


@never_cache
def new_token(request: SignedInRequest) -> HttpResponse:
    form = TokenForm(request.POST if request.method == "POST" else None, label_suffix="")
    if form.is_valid():
        # Shown in this response, because a redirect would have to store it somewhere.
        token, secret = tokens.create_token(request.user, **form.cleaned_data)
        return render(request, "teams/token.html", {"token": token, "secret": secret})
    context = {"form": form, "title": _("New API token"), "submit": _("Create token"), "back": reverse("account")}
    return render(request, "base/form_page.html", context, status=400 if form.is_bound else 200)


def revoke_token(request: SignedInRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=token_id)
    context = {"title": _("Revoke “%(name)s”?") % {"name": token.name}, "submit": _("Revoke")}
    return delete_page(
        request, tokens.revocation(), lambda: tokens.revoke_token(token), context, then=reverse("account")
    )


def site_accounts(request: SignedInRequest) -> HttpResponse:
    require_admin(request.user)
    return render(request, "teams/site_accounts.html", {"accounts": User.objects.order_by("email")})


@never_cache
@require_POST
def reset_link(request: SignedInRequest, user_id: int) -> HttpResponse:
    require_admin(request.user)
    user = get_object_or_404(User, pk=user_id)
    link = site_of(request) + accounts.reset_path(user)
    return render(request, "teams/reset_link.html", {"account": user, "link": link})
