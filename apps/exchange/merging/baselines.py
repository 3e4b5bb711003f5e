"""What an analysis held when it was exported."""

import json
import secrets
import zlib
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import CAUSE_TEXTS, MODE_TEXTS, Row
from apps.base.errors import RefusedError
from apps.exchange.models import Baseline
from apps.exchange.reader.mark import Mark, spell_rating_reference
from apps.exchange.writer.form import header_values
from apps.exchange.writer.lines import own_ratings
from apps.teams.models import User

ROW_FIELDS = ("cause", *CAUSE_TEXTS, "occurrence", "detection")


def content_of(analysis: Analysis, rows: list[Row], *, personal: bool) -> dict[str, Any]:
    if personal:
        return {spell_rating_reference(factor, key): mine for _row, factor, key, _text, mine in own_ratings(rows)}
    return {
        "header": header_values(analysis),
        "rows": [
            {
                **{name: row[name] for name in ("id", "mode_id", "extra", *MODE_TEXTS, *ROW_FIELDS)},
                "effects": [{name: effect[name] for name in ("id", "text", "severity")} for effect in row["effects"]],
                **{name: row[name] for name in ("actions", "predicted", "verified", "verified_by", "no_action")},
            }
            for row in rows
        ],
    }


def baseline_for(analysis: Analysis, rows: list[Row], user: User | None) -> Baseline:
    """The one of this version, or a new one that is still to be saved."""
    found = analysis.baselines.defer("content").filter(version=analysis.version, user=user).first()
    if found:
        return found
    content = json.dumps(content_of(analysis, rows, personal=user is not None)).encode()
    return Baseline(
        analysis=analysis,
        version=analysis.version,
        user=user,
        token=secrets.token_hex(8),
        content=zlib.compress(content),
    )


def read_baseline(analysis: Analysis, mark: Mark, user: User, warnings: list[str]) -> dict[str, Any]:
    baseline = analysis.baselines.filter(
        token=mark.token[:32].replace("\0", ""), user__isnull=not mark.personal
    ).first()
    if baseline is None:
        raise RefusedError(
            "file", _("This file was exported from another analysis. Merge it there, or import it as a new one.")
        )
    if baseline.user not in (None, user):
        raise RefusedError(
            "file", _("This is the rating sheet of %(name)s, who must upload it.") % {"name": baseline.user}
        )
    ended = analysis.rounds.filter(blind=True, ended_version__gt=baseline.version) if baseline.user else None
    if ended is not None and (last := ended.filter(anonymous=True, opened_version__lte=baseline.version).first()):
        message = _("This sheet is from %(round)s, which was anonymous and has ended. Merging it would name you.")
        raise RefusedError("file", message % {"round": last})
    if ended is not None and (last := ended.first()):
        message = _(
            "%(round)s has ended since this sheet was exported. "
            "Outside an open round, its ratings count at once, under your name."
        )
        warnings.append(message % {"round": last})
    return json.loads(zlib.decompress(baseline.content))
