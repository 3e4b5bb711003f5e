from django import forms
from django.utils.translation import gettext_lazy as _


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"), help_text=_("A drawing, photo or document of up to 25 MB."))
