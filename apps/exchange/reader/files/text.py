"""CSV and TSV."""

import codecs
import csv
import io
import re
from collections import Counter

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.grid import MOST_CELLS, Grid
from apps.exchange.reader.vocabulary import read_label

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")


def _unmarked(data: bytes) -> tuple[str, list[str]]:
    start = data[:200]
    for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > len(zeros) * 0.6:
            return data.decode(name), []
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if not strays:
        return text, []
    if strays * 2 < len(text) - len(text.encode("ascii", "ignore")) - strays:
        line = text.count("\n", 0, _STRAY.search(text).start()) + 1  # type: ignore[union-attr]
        mended = _STRAY.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, [
            _("Line %(line)d has bytes that are not UTF-8. They were read as Windows-1252.") % {"line": line}
        ]
    # Statistical detectors take Portuguese for Czech. Chinese is told by the headings that it would spell.
    chinese = data[:4000].decode("gb18030", "ignore")
    is_chinese = any("failure" in read_label(run).concepts for run in re.findall("[\u4e00-\u9fff]{2,}", chinese))
    name, shown = ("gb18030", "GB 18030") if is_chinese else ("cp1252", "Windows-1252")
    warning = _("The file is not UTF-8, and was read as %(name)s. If letters look wrong, give its encoding.")
    return data.decode(name), [warning % {"name": shown}]


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    try:
        text, warnings = (data.decode(known), []) if known else _unmarked(data)
        text.encode()
    except (UnicodeError, LookupError, ValueError) as error:
        if not isinstance(error, UnicodeError):
            raise RefusedError("encoding", _("There is no encoding called “%(name)s”.") % {"name": encoding}) from None
        message = _("The file is not a workbook, nor text in %(name)s. If it is text, give its encoding.")
        raise RefusedError("file", message % {"name": known or "UTF-8, Windows-1252"}) from None
    return text.removeprefix("\ufeff"), warnings


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        return declared[1]
    lines = re.sub(r'"[^"]*"', "", text[:50_000]).splitlines()[:100]

    def regularity(separator: str) -> tuple[int, int]:
        """How many lines have the same number of it. Decimal commas are not in the header, so they lose by one."""
        counts = Counter(count for line in lines if (count := line.count(separator)))
        return max(((lines * min(count, 2), count) for count, lines in counts.items()), default=(0, 0))

    return max(",;\t|", key=regularity)


def read_grid(data: bytes, encoding: str | None) -> Grid:
    if data.startswith(b"%PDF"):
        raise RefusedError("file", _("This is a PDF. Import the workbook that it was printed from."))
    text, warnings = _decode(data, encoding)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.I):
        raise RefusedError(
            "file", _("This is a web page or XML, whatever its name says. Open it in Excel, and save it as XLSX.")
        )
    if len(re.findall("[\0-\x08]", text[:2000])) > 20:
        raise RefusedError("file", _("The file is not a workbook, nor plain text."))
    # A table copied with the fence that stood around it.
    text = re.sub(r"\A```\w*(?=\r?\n)|(?<=\n)```\s*\Z", "", text) if text.startswith("```") else text
    separator = _separator(text)

    def parse(*, strict: bool) -> list[list[str]]:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
        rows: list[list[str]] = []
        widest = 1
        try:
            for row in reader:
                rows.append(row)
                widest = max(widest, len(row))
                if len(rows) * widest > MOST_CELLS or len(rows) > MOST_CELLS // 10:
                    raise RefusedError("file", _("The file has over a million lines or 10 million cells."))
        except csv.Error as error:
            if strict and "expected after" in str(error):
                warnings.append(
                    _("Line %(line)d has a stray quotation mark. Check its text.") % {"line": len(rows) + 1}
                )
                return parse(strict=False)
            message = _("Line %(line)d opens a quotation that does not end, or holds a field that is too long.")
            raise RefusedError("file", message % {"line": len(rows) + 1}) from None
        return rows

    rows = parse(strict=True)
    lengths = list(map(len, rows))
    width = max(lengths, default=0)
    if rows and rows[0] and rows[0][0].startswith("sep="):
        rows[0] = []
    for row in rows:
        if len(row) < width:
            row += [""] * (width - len(row))
    return Grid("", rows, lengths=lengths, warnings=warnings)
