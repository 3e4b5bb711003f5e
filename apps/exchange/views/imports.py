from dataclasses import asdict
from pathlib import PurePath
from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.base.pages import form_page
from apps.exchange.forms import ReadingForm, UploadForm
from apps.exchange.reader import Options
from apps.exchange.reader.roles import REPEATABLE, parse_corrections
from apps.exchange.services.files import get_upload, read_upload, store_upload
from apps.exchange.services.imports import Preview, preview_import, start_import
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def upload(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        stored = store_upload(team, actor=request.user, name=data["file"].name, data=read_upload(data["file"]))
        return reverse("upload", args=[stored.pk])

    lead = _("Upload it as it is. You will see how it is read, and can correct that, before anything is imported.")
    context = team_page(team, team, "analyses", title=_("Import a worksheet"), lead=lead, submit=_("Continue"))
    return form_page(request, UploadForm, save, {**context, "back": team.get_absolute_url()})


def _corrections(posted: QueryDict) -> dict[str, str]:
    """Those made before, and each column whose box differs from the role that the page showed."""
    corrections = parse_corrections(posted.get("corrections", ""))
    for letter, shown in parse_corrections(posted.get("shown", "")).items():
        if (role := posted.get(f"column-{letter}", shown)) != shown:
            # The column that had this role gives it up.
            corrections = {key: old for key, old in corrections.items() if old != role or role in REPEATABLE}
            corrections[letter] = role
    return corrections


def _options(given: dict[str, Any], posted: QueryDict) -> Options:
    """Another sheet or header line starts afresh, since its columns are others."""
    options = {name: given.get(name) or None for name in ("sheet", "header_line", "scale_max", "encoding")}
    columns = _corrections(posted)
    if (options["sheet"] or "") != posted.get("shown_sheet", ""):
        options.update(header_line=None, scale_max=None)
        columns = {}
    elif str(options["header_line"] or "") != posted.get("shown_line", ""):
        columns = {}
    elif not posted.get("line_chosen"):
        options["header_line"] = None
    return Options(**options, columns=columns, split_lines=given.get("split_lines", False))


def _spelt(roles: dict[str, str]) -> str:
    return ",".join(f"{letter}={role}" for letter, role in roles.items() if "," not in role)


def preview(request: SignedInRequest, upload_id: int) -> HttpResponse:
    stored = get_upload(request.user, upload_id, to_merge=False)
    team, data = stored.team, bytes(stored.data)
    sent = ReadingForm(team, request.POST)
    sent.is_valid()
    given, options = sent.cleaned_data, Options()
    try:
        options = _options(given, request.POST)
        if sent.errors:
            name, errors = next(iter(sent.errors.items()))
            raise RefusedError(name, f"{sent[name].label}: {errors[0]}")
        # Enter in the box for the header's line also presses the button.
        if "import" in request.POST and request.POST.get("header_line", "") == request.POST.get("shown_line", ""):
            chosen = {"name": given["name"], "system": given["system"], **asdict(options)}
            return redirect(start_import(team, actor=request.user, source=stored.name, data=data, **chosen))
        found = preview_import(data, options)
    except RefusedError as refusal:
        found = Preview(error=refusal.message)

    initial = {**given, "sheet": found.sheet, "header_line": found.header_line, "scale_max": found.scale_max}
    initial["name"] = given.get("name") or found.header.get("name") or PurePath(stored.name).stem[:200]
    form = ReadingForm(team, initial=initial)
    form.offer(found)
    memory = {
        "corrections": _spelt(dict(options.columns)),
        "shown": _spelt({column["letter"]: column["role"] for column in found.columns}),
        "shown_sheet": found.sheet or "",
        "shown_line": found.header_line or "",
        "line_chosen": options.header_line or "",
    }
    context = team_page(team, stored, "analyses", upload=stored, preview=found, form=form, memory=memory.items())
    context["is_text"] = not data.startswith((b"PK", b"\xd0\xcf"))
    context["shown"] = {name: any(row[name] for row in found.rows) for name in (found.rows[0] if found.rows else ())}
    return render(request, "exchange/preview.html", context)
