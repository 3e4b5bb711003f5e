"""Bringing a stored table of a worksheet's rows up to date, by reading again only the failure modes that changed."""

from dataclasses import dataclass

import numpy as np
from django.db.models import QuerySet
from numpy.typing import ArrayLike, NDArray

from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import changed_modes, live_rows, rows_of_modes


@dataclass(frozen=True)
class Patch:
    # The rows to be read again.
    rows: QuerySet[Cause]
    # Of all rows, in worksheet order.
    ids: NDArray[np.int64]

    def places(self, fresh: ArrayLike, stored: ArrayLike) -> NDArray[np.intp] | None:
        """Where each row is among the ids `fresh` followed by `stored`. None if one is in neither."""
        known, first = np.unique(np.concatenate([np.array(fresh, np.int64), stored]), return_index=True)
        return first[np.searchsorted(known, self.ids)] if np.isin(self.ids, known).all() else None


def patch_since(analysis: Analysis, version: int) -> Patch | None:
    """None if all must be read again. Call inside `reading`."""
    if (modes := changed_modes(analysis, version)) is None:
        return None
    return Patch(rows_of_modes(modes), np.array(live_rows(analysis).values_list("pk", flat=True), np.int64))
