"""From a file's bytes to grids of cells. The kind of file is told by its contents, not by its name."""

from collections.abc import Callable

from apps.base.sizes import check_size
from apps.exchange.reader.files import text, zipped
from apps.exchange.reader.grid import Grid

# Each sheet's name, and the way to load it. A text file has one, with no name.
Book = dict[str, Callable[[], Grid]]


def open_book(data: bytes, encoding: str | None) -> Book:
    check_size(len(data))
    if data.startswith(b"PK\x03\x04"):
        return zipped.open_book(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from apps.exchange.reader.files import xls

        return xls.open_book(data)
    return {"": lambda: text.read_grid(data, encoding)}
