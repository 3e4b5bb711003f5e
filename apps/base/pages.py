"""The two shapes that most pages have: a form that calls a service, and a deletion to confirm."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from apps.base.deletion import Consequences
from apps.base.errors import ConflictError, RefusedError


def site_of(request: HttpRequest) -> str:
    """The address that links to this site start with, for use away from the request."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


def is_local(link: str) -> bool:
    return urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1")


def form_page(
    request: HttpRequest,
    form_class: Callable[..., forms.BaseForm],
    save: Callable[[dict[str, Any]], str],
    context: dict[str, Any],
    *,
    template: str = "base/form_page.html",
    initial: dict[str, Any] | None = None,
    done: str = "",
    atomic: bool = True,
) -> HttpResponse:
    """Show the form, or hand its data to `save`, which returns the address to go to.

    A `save` that mostly reads is not `atomic`: a transaction holds SQLite's one write lock.
    """
    posted = request.method == "POST"
    form = form_class(*((request.POST, request.FILES) if posted else ()), initial=initial, label_suffix="")
    if posted and form.is_valid():
        # Browsers send line breaks as CR LF.
        data = {k: v.replace("\r\n", "\n") if isinstance(v, str) else v for k, v in form.cleaned_data.items()}
        try:
            with transaction.atomic() if atomic else nullcontext():
                target = save(data)
        except RefusedError as error:
            form.add_error(error.field if error.field in form.fields else None, error.message)
        except ConflictError as error:
            form.add_error(None, f"{error.message} {_('Save again to replace that with yours.')}")
            form.data = MultiValueDict({**dict(request.POST.lists()), "base_version": [str(error.version)]})
        else:
            if done:
                messages.success(request, done)
            return redirect(target)
    for name in (request.FILES.keys() & form.fields.keys()) - form.errors.keys():
        form.add_error(name, _("Choose “%(name)s” again: it was not kept.") % {"name": request.FILES[name]})
    return render(request, template, {**context, "form": form}, status=400 if posted else 200)


def delete_page(
    request: HttpRequest,
    consequences: Consequences,
    delete: Callable[[], object],
    context: dict[str, Any],
    *,
    then: str,
) -> HttpResponse:
    def save(data: dict[str, Any]) -> str:
        delete()
        return then

    context = {"submit": _("Delete"), "back": then, **context, "consequences": consequences}
    return form_page(request, forms.Form, save, context, template="base/delete_page.html", done=_("Done."))


def read_filters(form: forms.BaseForm) -> dict[str, Any]:
    """What a form of filters, bound to a query, asks for. One that cannot be read shows its error, and is left out."""
    form.is_valid()
    return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
