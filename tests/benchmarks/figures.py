"""What a benchmark reports, and the table that it becomes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    # "s" for a time; a ratio has none.
    unit: str = "s"
    # The most that it should be.
    target: float | None = None

    def spell(self, value):
        value, unit = (1000 * value, "ms") if self.unit == "s" and value < 0.9995 else (value, self.unit)
        return f"{value:,.0f} {unit}".strip() if value >= 100 else f"{value:.3g} {unit}".strip()

    def __str__(self):
        missed = self.target is not None and self.value > self.target
        return self.spell(self.value) + ", **a miss**" * missed


def table(columns):
    """`columns` are lists of figures by heading, each of the same work."""
    lines = [["Work", "Target", *columns], ["---"] * (2 + len(columns))]
    for first, *others in zip(*columns.values(), strict=True):
        lines.append(
            [first.work, "" if first.target is None else first.spell(first.target), *map(str, (first, *others))]
        )
    return "\n".join(f"| {' | '.join(line)} |".replace("|  |", "| |") for line in lines)
