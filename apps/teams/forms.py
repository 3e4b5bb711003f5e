from django import forms
from django.utils.translation import gettext_lazy as _

from apps.teams.models import ApiToken, Invitation, Membership, Team, User


class AccountForm(forms.Form):
    name = forms.CharField(label=_("Your name"), max_length=150, widget=forms.TextInput({"autocomplete": "name"}))
    email = forms.EmailField(label=_("E-mail"), widget=forms.EmailInput({"autocomplete": "username"}))
    password = forms.CharField(
        label=_("Password"),
        help_text=_("At least 8 characters."),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class InvitedAccountForm(AccountForm):
    email = forms.EmailField(label=_("E-mail"), disabled=True, widget=forms.EmailInput({"autocomplete": "username"}))


class ProfileForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["name", "language", "daily_digest"]


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ["name", "read_only"]
        labels = {"name": _("What is the token for?")}


class TeamForm(forms.ModelForm):
    class Meta:
        model = Team
        fields = ["name"]
        labels = {"name": _("Team name")}


class InvitationForm(forms.ModelForm):
    class Meta:
        model = Invitation
        fields = ["email", "role", "discipline"]
        help_texts = {"email": _("Leave it empty for a link that any one person can use.")}


class MemberForm(forms.ModelForm):
    class Meta:
        model = Membership
        fields = ["role", "discipline"]
