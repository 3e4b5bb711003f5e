"""An analysis at one version, in named parts of plain JSON: as it is now, or as a revision stored it.

"structure", "cells" and "ratings" are the tables that a restore writes back, and no route gives them out: they know
whose an anonymous rating is. Ballots are in no part.
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Container
from functools import cached_property
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet
from django.utils import timezone

from apps.actions.selectors.actions import read_actions
from apps.actions.selectors.rows import skeleton_of
from apps.actions.selectors.standing import reratings_of
from apps.actions.stages import Overlay, Rerated
from apps.analyses.models import HEADER_FIELDS, RELIABILITY_FIELDS, SCALE_FIELDS, SETTINGS_FIELDS, Analysis, Link
from apps.analyses.selectors import CAUSE_TEXTS, Row, live_rows
from apps.criticality import selectors as criticality
from apps.ranking.methods.method import Numbers, Parameters, Table
from apps.ranking.methods.table import rank
from apps.ranking.sources import ModeHead, Source
from apps.ratings.models import Cell, Rating
from apps.ratings.selectors.raters import raters
from apps.ratings.selectors.scores import SCORED, bounds_by_place
from apps.ratings.services.cells import DECISION
from apps.reliability import selectors as reliability
from apps.revisions.models import Revision
from apps.worksheet.selectors import read_rated

# Stored revisions are never rewritten: a later format must still read this one.
FORMAT = 1
OWN_FIELDS = (*HEADER_FIELDS, *SETTINGS_FIELDS, *SCALE_FIELDS, *RELIABILITY_FIELDS, "extra_columns", "scenarios")
CELL_FIELDS = ("imported", *DECISION, *Cell.DERIVED)
RATING_FIELDS = ("cell_id", "rater_id", "value", "example", "reason", "older", "anonymous")
WHERE = ("component_id", "function_id")
Record = dict[str, Any]


def _table(found: QuerySet[Any], *fields: str) -> dict[str, Any]:
    return {"fields": fields, "lines": list(found.order_by("pk").values_list(*fields))}


def _head(analysis: Analysis) -> dict[str, Any]:
    system = analysis.system
    functions = system.functions.filter(archived=False, provisional=False)
    return {
        "format": FORMAT,
        "day": timezone.localdate().isoformat(),
        "analysis": {name: getattr(analysis, name) for name in (*OWN_FIELDS, "version", "changed_at", "copied_from")},
        "system": system.name,
        "parents": list(system.components.filter(parent__isnull=False).values_list("pk", "parent__name")),
        "functions": list(functions.values_list("pk", "component__name", "text")),
        "raters": [
            {"id": r.pk, "name": str(r), "ratings": vars(r)["rating_count"], "examples": vars(r)["example_count"]}
            for r in raters(analysis)
        ],
    }


def _rows(analysis: Analysis) -> list[Row]:
    rows = read_rated(analysis, live_rows(analysis), []).rows
    for position, row in enumerate(rows, 1):
        row.update(position=position, open_threads=0)
        for cell in (*row["ratings"].values(), *(effect["rating"] for effect in row["effects"])):
            cell["round"] = None
    return rows


def _structure(analysis: Analysis) -> dict[str, Any]:
    links = Link.objects.filter(mode__analysis=analysis)
    causes = ("id", "mode_id", "order", "text", *CAUSE_TEXTS, "extra", "link_ids", "deleted", *WHERE)
    return {
        "modes": _table(analysis.modes.all(), "id", "text", "order", *WHERE),
        "links": _table(links, "id", "mode_id", "effect__text", "level", "deleted", *WHERE),
        "causes": _table(analysis.causes.all(), *causes),
    }


def _ratings(analysis: Analysis) -> dict[str, Any]:
    return {
        "raters": _table(analysis.raters.all(), "id", "user_id", "name", "weight"),
        "ratings": _table(Rating.objects.filter(cell__analysis=analysis), *RATING_FIELDS),
    }


PARTS: dict[str, Callable[[Analysis], Any]] = {
    "head": _head,
    "rows": _rows,
    "actions": lambda analysis: read_actions(analysis.actions.filter(deleted=False).only("pk", "analysis")),
    "reratings": reratings_of,
    "structure": _structure,
    "cells": lambda a: {"cells": _table(a.cells.all(), "id", "factor", "link_id", "cause_id", *CELL_FIELDS)},
    "ratings": _ratings,
    reliability.PART: reliability.read_stored,
    criticality.PART: criticality.read_stored,
}


def pack(part: Any) -> bytes:
    return zlib.compress(json.dumps(part, cls=DjangoJSONEncoder, separators=(",", ":")).encode(), 3)


class Snapshot(Source):
    """Without a revision it is the present, and must be used inside `reading`."""

    def __init__(self, analysis: Analysis, revision: Revision | None = None) -> None:
        self.live, self.revision = analysis, revision
        self._parts: dict[str, Any] = {}
        super().__init__(self._as_it_was() if revision else analysis)

    def __getitem__(self, name: str) -> Any:
        if name not in self._parts:
            self._parts[name] = (
                json.loads(zlib.decompress(self.revision.parts.get(name=name).data))
                if self.revision
                else PARTS[name](self.live)
            )
        return self._parts[name]

    def _as_it_was(self) -> Analysis:
        """Its own fields are the revision's. It is never saved, and its relations lead to the present."""
        fields = {field.name: field for field in Analysis._meta.fields}
        values = {name: fields[name].to_python(value) for name, value in self["head"]["analysis"].items()}
        key = self.live.pk
        return Analysis(pk=key, id=key, team_id=self.live.team_id, system_id=self.live.system_id, **values)

    def records(self, part: str, table: str, **among: Container[Any]) -> list[Record]:
        found = self[part][table]
        lines = found["lines"]
        for name, wanted in among.items():
            at = found["fields"].index(name)
            lines = [line for line in lines if line[at] in wanted]
        return [dict(zip(found["fields"], line, strict=True)) for line in lines]

    @cached_property
    def by_id(self) -> dict[int, Row]:
        return {row["id"]: row for row in self["rows"]}

    def part(self, name: str, read: Callable[[Analysis], Any]) -> Any:
        return self[name]

    def all_rows(self) -> list[Row]:
        return self["rows"] if self.revision else super().all_rows()

    def modes(self) -> list[ModeHead]:
        heads = ((r["mode_id"], r["component_id"], r["component"], r["failure_mode"]) for r in self["rows"])
        return list(dict.fromkeys(heads))

    def rows_of(self, mode_ids: Collection[int]) -> list[Row]:
        return self["rows"]

    def _figures(self) -> Numbers:
        rows = ((row["mode_id"], row["component_id"]) for row in self["rows"])
        return criticality.Stored(self[criticality.PART]).for_ranking(rows)

    def texts(self, ids: list[int]) -> dict[int, Row]:
        """Whole rows."""
        return self.by_id

    def names(self, ids: list[int]) -> dict[int, list[Any]]:
        return {key: [row["component"], row["failure_mode"], row["cause"]] for key, row in self.by_id.items()}

    def _weighted(self) -> dict[int, list[tuple[float, float]]]:
        weights = {rater["id"]: rater["weight"] for rater in self.records("ratings", "raters")}
        found = defaultdict(list)
        for each in self.records("ratings", "ratings"):
            found[each["cell_id"]].append((each["value"], 1.0 if each["anonymous"] else weights[each["rater_id"]]))
        return found

    def table(self, parameters: Parameters) -> Table:
        if self.revision is None:
            return super().table(parameters)
        analysis, how = self.analysis, parameters.aggregate
        cells = [] if analysis.qualitative else self.records("cells", "cells")
        initial = bounds_by_place(
            ([cell[name] for name in SCORED] for cell in cells),
            analysis.rule,
            how,
            None if how == analysis.aggregation else self._weighted(),
        )
        overlay = Overlay(Rerated(*each) for each in self["reratings"])
        found = overlay.scores(list(map(skeleton_of, self["rows"])), initial, parameters.stage)
        disputed = analysis.rule.disputed(found.lowest, found.highest)
        return rank(found.ids, found.values, disputed, parameters, analysis.rule, self._figures)

    def with_raters(self, rows: list[Row]) -> list[Row]:
        """Adds each rater's values to the cells. Anonymous ones stay nameless, in an order that tells nothing."""
        shown = {("severity", e["id"]): e["rating"] for row in rows for e in row["effects"]}
        shown |= {(factor, row["id"]): cell for row in rows for factor, cell in row["ratings"].items()}
        cells = [
            *self.records("cells", "cells", link_id={key for factor, key in shown if factor == "severity"}),
            *self.records("cells", "cells", cause_id={row["id"] for row in rows}),
        ]
        places = {cell["id"]: (cell["factor"], cell["link_id"] or cell["cause_id"]) for cell in cells}
        names = {rater["id"]: rater["name"] for rater in self["head"]["raters"]}
        weights = {rater["id"]: rater["weight"] for rater in self.records("ratings", "raters")}
        own = defaultdict(list)
        for each in () if self.analysis.qualitative else self.records("ratings", "ratings", cell_id=places):
            if (place := places[each["cell_id"]]) in shown:
                rater, cell = None if each["anonymous"] else each["rater_id"], shown[place]
                own[place].append(
                    {
                        "rater": rater,
                        "name": names.get(rater),
                        "weight": weights.get(rater, 1.0),
                        **{name: each[name] for name in ("value", "reason", "older", "example")},
                        "asked": cell["low"] != cell["high"] and each["value"] in (cell["low"], cell["high"]),
                    }
                )

        def detailed(place: tuple[str, int]) -> dict[str, Any]:
            ordered = sorted(
                own[place],
                key=lambda r: (r["value"], not r["rater"], r["reason"], r["rater"] or 0, r["older"], r["example"]),
            )
            return {**shown[place], "raters": ordered}

        return [
            {
                **row,
                "effects": [{**e, "rating": detailed(("severity", e["id"]))} for e in row["effects"]],
                "ratings": {factor: detailed((factor, row["id"])) for factor in row["ratings"]},
            }
            for row in rows
        ]


def snapshot_of(analysis: Analysis, number: int | None) -> Snapshot:
    """None is the present."""
    return Snapshot(analysis, None if number is None else analysis.revisions.get(number=number))
