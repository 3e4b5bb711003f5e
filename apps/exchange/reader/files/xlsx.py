"""Surveys an XLSX sheet. Searching its bytes takes a tenth of the time that parsing them would."""

import io
import re
import zipfile
from collections.abc import Callable

from apps.exchange.reader.files.survey import UNCALCULATED, Survey, walk
from apps.exchange.reader.grid import check_extent, column_number

_REFERENCE = re.compile(r"([A-Za-z]{1,7})(\d{1,12})")
# Cells up to AZ99999 always fit the limit. Only a sheet with others needs to be parsed.
_FAR_CELL = re.compile(rb'<c(?! r="A?[A-Z]\d{1,5}")[\s/>]')
_PREFIXED_CELL = re.compile(rb":c[\s>]")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_UNREADABLE = re.compile(rb"""t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>([^<]*)""")
_NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def _attributes(xml: bytes, position: int) -> tuple[bytes, dict[str, str]]:
    """The name and attributes of the tag that `position` is in."""
    start = xml.rfind(b"<", 0, position + 1)
    tag = xml[start + 1 : xml.find(b">", position)]
    pairs = re.findall(r"""(\w+)=["']([^"']*)""", tag.decode())
    return tag.split()[0].rpartition(b":")[2], dict(pairs)


def _place(reference: str) -> tuple[int, int]:
    found = _REFERENCE.fullmatch(reference)
    if not found:
        raise ValueError(reference)
    return int(found[2]) - 1, column_number(found[1])


def _check_extent(name: str, xml: bytes) -> None:
    if not _FAR_CELL.search(xml) and not _PREFIXED_CELL.search(xml):
        return
    row = column = -1
    last_row = last_column = 0

    def element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, last_row, last_column
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            row, column = _place(attributes["r"]) if "r" in attributes else (row, column + 1)
        elif tag in ("v", "is"):
            # Formatting alone, however far it goes, takes no room.
            last_row, last_column = max(last_row, row), max(last_column, column)
            check_extent(name, last_row, last_column)

    walk(io.BytesIO(xml), element)


def _survey(name: str, xml: bytes) -> Survey:
    _check_extent(name, xml)
    found = Survey()
    for hidden in _HIDDEN.finditer(xml):
        tag, attributes = _attributes(xml, hidden.start())
        if tag == b"col":
            found.hidden_columns.update(range(int(attributes["min"]) - 1, min(int(attributes["max"]), 16_384)))
        elif tag == b"row" and "r" in attributes:
            found.hidden_rows.add(int(attributes["r"]) - 1)
    for error in _UNREADABLE.finditer(xml) if b"<v>#" in xml else ():
        if reference := _attributes(xml, error.start())[1].get("r"):
            found.unreadable[_place(reference)] = error[1].decode()
    for formula in _NO_RESULT.finditer(xml) if b"</f>" in xml else ():
        attributes = _attributes(xml, xml.rfind(b"<c ", max(0, formula.start() - 10_000), formula.start()) + 1)[1]
        # A formula whose result is the empty text is a blank.
        if "r" in attributes and attributes.get("t") != "str":
            found.unreadable[_place(attributes["r"])] = UNCALCULATED
    return found


def surveyor(archive: zipfile.ZipFile) -> Callable[[str], Survey]:
    members = {name.lower(): name for name in archive.namelist()}
    targets, paths = {}, {}

    def relationship(tag: str, attributes: dict[str, str]) -> None:
        if "Target" in attributes:
            target = attributes["Target"].lower()
            targets[attributes["Id"]] = target[1:] if target.startswith("/") else f"xl/{target.removeprefix('xl/')}"

    def sheet(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == "sheet":
            paths[attributes["name"]] = next(targets[key] for name, key in attributes.items() if name.endswith(":id"))

    walk(archive.open(members["xl/_rels/workbook.xml.rels"]), relationship)
    walk(archive.open(members["xl/workbook.xml"]), sheet)
    return lambda name: _survey(name, archive.read(members[paths[name]]))
