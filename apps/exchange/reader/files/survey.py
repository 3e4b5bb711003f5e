from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from apps.exchange.reader.grid import Span

# Stands for a formula that was saved without its result, which would otherwise pass for a blank.
UNCALCULATED = "=?"


@dataclass
class Survey:
    """What a sheet's XML says beyond its values."""

    spans: list[Span] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    # Errors and formulas without a result, by row and column.
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)


def walk(xml: IO[bytes], element: Callable[[str, dict[str, str]], None]) -> None:
    """Call `element` with each element's name and attributes. No workbook has a DTD, so none can define entities."""

    def refuse(*details: object) -> None:
        raise ValueError("DTD")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = element
    parser.ParseFile(xml)
