// The rectangle between the cursor and its anchor, and what a spreadsheet does with one.
import { toast } from "../page/toast";
import { fill } from "../page/words";
import type { Effect, Row } from "../rating/types";
import { COLUMNS, type Column, editable, factKey, type Spot, storedRating } from "./columns";
import { cursor } from "./cursor";
import { mayChange } from "./editor";
import { listing } from "./listing";
import { save, type Write } from "./saving";
import { store } from "./store";
import { table } from "./table";
import { offerUndo } from "./undo";

/** Indexes into the listing and the columns, both ends included. */
interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** It takes in the whole of the shared cells at its corners. */
export function range(): Range | null {
  const spot = cursor.spot;
  if (!spot) return null;
  const from = cursor.anchor ?? { row: spot.row.id, column: spot.column };
  const ends = [
    ...listing.span(cursor.index, spot.column.extent),
    ...listing.span(listing.indexOf(from.row) ?? cursor.index, from.column.extent),
  ];
  const sides = [COLUMNS.indexOf(spot.column), COLUMNS.indexOf(from.column)];
  return { top: Math.min(...ends), bottom: Math.max(...ends), left: Math.min(...sides), right: Math.max(...sides) };
}

/** One for each of the row's effects in the columns that have them, and otherwise one. */
export function spotsAt(row: Row, column: Column): Spot[] {
  return (column.extent === "effect" ? row.effects : row.effects.slice(0, 1)).map((effect) => ({
    row,
    column,
    effect,
  }));
}

/** Each stored fact once, in reading order. With no range, just the cursor's own effect. */
export function spotsIn({ top, bottom, left, right }: Range, only?: Effect): Spot[] {
  const columns = COLUMNS.slice(left, right + 1).filter(editable);
  const spots = listing.rows.slice(top, bottom + 1).flatMap((row) => columns.flatMap((column) => spotsAt(row, column)));
  const wanted = spots.filter(({ column, effect }) => !only || column.extent !== "effect" || effect.id === only.id);
  return [...new Map(wanted.map((spot) => [factKey(spot), spot])).values()];
}

export function selected(): Spot[] {
  const area = range();
  return area ? spotsIn(area, cursor.anchor ? undefined : cursor.spot?.effect) : [];
}

function differs({ spot, value }: Write): boolean {
  if (spot.column.kind === "rating" && store.view === "team" && value === null)
    return storedRating(spot).agreed !== null;
  return value !== store.value(spot);
}

/** Leaves out what would change nothing, and says how many cells did change. */
export async function writeCells(writes: Write[], more: Parameters<typeof save>[1], said: string): Promise<void> {
  const wanted = writes.filter(differs);
  if (!wanted.every(({ spot }) => mayChange(spot))) return;
  if (wanted.length === 0 && !more?.new_rows) return;
  if (await save(wanted, more)) offerUndo(fill(said, { count: wanted.length }));
}

export function clear(): void {
  const writes = selected().map((spot) => ({ spot, value: spot.column.kind === "rating" ? null : "" }));
  void writeCells(writes, { kind: "clear" }, gettext("Cleared."));
}

/** The top cell of each column goes into those below. With one cell's height selected, the one above does. */
export function fillDown(): void {
  const area = range();
  if (!area) return;
  const columns = COLUMNS.slice(area.left, area.right + 1).filter(editable);
  const oneHigh = columns.every(({ extent }) => listing.span(area.top, extent)[1] >= area.bottom);
  const source = listing.rows[oneHigh ? area.top - 1 : area.top];
  if (!source) {
    toast(gettext("Select the cell to copy and those below it."));
    return;
  }
  const writes = spotsIn(area).flatMap((spot) => {
    const sources = spotsAt(source, spot.column);
    if (sources.some((each) => factKey(each) === factKey(spot))) return [];
    return [{ spot, value: store.value((sources[spot.row.effects.indexOf(spot.effect)] ?? sources[0]) as Spot) }];
  });
  void writeCells(writes, { kind: "fill" }, gettext("Filled down."));
}

function paint(): void {
  const area = cursor.anchor && range();
  for (const cell of table.element.querySelectorAll(area ? ".cell" : ".cell[aria-selected]")) {
    const first = listing.indexOf(Number(cell.closest("tr")?.dataset.row)) ?? -1;
    const last = first + (cell.closest("td")?.rowSpan ?? 1) - 1;
    const column = COLUMNS.findIndex(({ id }) => id === (cell as HTMLElement).dataset.column);
    const inside = area && first <= area.bottom && last >= area.top && column >= area.left && column <= area.right;
    cell.ariaSelected = inside ? "true" : null;
  }
}

cursor.addEventListener("change", paint);
