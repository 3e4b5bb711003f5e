"""Reads a worksheet file, for the page, the API and `fmea rank` alike. No Django here."""

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.columns import find_header
from apps.exchange.reader.files import open_grids
from apps.exchange.reader.lines import read_lines
from apps.exchange.reader.sheet import Sheet
from apps.exchange.reader.structure import build_modes
from apps.scales.factors import check_scale_max


def read_worksheet(
    data: bytes,
    *,
    sheet: str | None = None,
    scale_max: int = 10,
    encoding: str | None = None,
    split_lines: bool = False,
) -> Sheet:
    check_scale_max(scale_max)
    for grid in open_grids(data, sheet=sheet, encoding=encoding):
        if header := find_header(grid):
            warnings = [*grid.warnings, *header.warnings]
            if lines := read_lines(grid, header, scale_max, warnings):
                modes = build_modes(lines, split_lines=split_lines)
                return Sheet(grid.name, scale_max, modes, list(header.extras), header.rated, warnings)
    message = _("No FMEA was found. It needs a header line with a “Failure mode” or “Cause” column, and rows below it.")
    raise RefusedError("file", message)
