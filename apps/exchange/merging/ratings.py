"""What one person's rating sheet changes, when it comes back."""

from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.selectors import Row
from apps.exchange.merging.plan import Difference, Plan, label_of
from apps.exchange.reader.mark import spell_rating_reference
from apps.exchange.reader.own import Table, same
from apps.exchange.writer.lines import own_ratings


def compare_ratings(plan: Plan, table: Table, base: dict[str, Any], rows: list[Row]) -> None:
    cells = {
        spell_rating_reference(factor, key): (row, factor, key, text, mine)
        for row, factor, key, text, mine in own_ratings(rows)
    }
    # In a round, every value on the sheet is a ballot, even one that repeats an earlier rating.
    unanswered = {
        spell_rating_reference(factor, key)
        for row in rows
        for factor, key, cell in [
            *(("severity", e["id"], e["rating"]) for e in row["effects"]),
            *((f, row["id"], c) for f, c in row["ratings"].items()),
        ]
        if cell["round"] and not cell["answered"]
    }
    base = {reference: None if reference in unanswered else value for reference, value in base.items()}
    seen: dict[str, int] = {}
    for number, reference, value in table.own_ratings():
        if same(value, base.get(reference)):
            continue
        if reference not in cells or reference not in base or seen.setdefault(reference, number) != number:
            plan.warnings.append(
                _("Line %(line)d was left out: it is new or a copy, or its row has been deleted.") % {"line": number}
            )
            continue
        row, factor, key, text, mine = cells[reference]
        if not same(value, mine):
            subject = "effect" if factor == "severity" else "row"
            rated = Difference(
                "changed",
                (subject, key, factor),
                label_of(row["failure_mode"], text),
                number,
                base[reference],
                value,
                row_id=row["id"],
            )
            if not same(mine, base[reference]):
                rated.conflict, rated.theirs = True, mine
            plan.differences.append(rated)
