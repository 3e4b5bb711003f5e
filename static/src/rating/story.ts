// A cell's ratings in words.
import { fill, showNumber } from "../page/words";
import { config } from "./config";
import type { Cell, Rating } from "./types";

export function raterName({ name, example, older }: Rating): string {
  const plain = name ?? gettext("Anonymous");
  if (older) return fill(gettext("%(name)s (older)"), { name: plain });
  return example ? fill(gettext("%(name)s (example)"), { name: plain }) : plain;
}

export function story(cell: Cell): string {
  const parts = [];
  if (cell.agreed !== null) {
    const agreed = fill(gettext("Agreed: %(value)s"), { value: showNumber(cell.agreed) });
    parts.push(agreed + (cell.reason && ` (${cell.reason})`));
  }
  if (cell.challenged) parts.push(gettext("Rated otherwise since it was agreed"));
  if (cell.accepted) parts.push(gettext("Accepted"));
  if (cell.count) {
    const figures = { how: config.aggregation, count: cell.count, value: showNumber(cell.aggregate) };
    parts.push(fill(ngettext("One rating: %(value)s", "%(how)s of %(count)s ratings: %(value)s", cell.count), figures));
  }
  if (cell.deviation) parts.push(fill(gettext("Standard deviation: %(value)s"), { value: showNumber(cell.deviation) }));
  if (cell.imported !== null) parts.push(fill(gettext("Imported: %(value)s"), { value: showNumber(cell.imported) }));
  return parts.map((part) => part.replace(/: (?=\d)/, ":\u00a0")).join(" · ") || gettext("Not rated yet");
}
