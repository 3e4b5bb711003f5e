// Shows which cell each other person is in, and tells them ours.
import { moveTo, others } from "../live/presence";
import { COLUMNS } from "./columns";
import { cursor } from "./cursor";
import { store } from "./store";
import { table } from "./table";

function paint(): void {
  const names = new Map<HTMLElement, Set<string>>();
  for (const place of others.list) {
    const row = store.row(place.row ?? 0);
    const column = COLUMNS.find(({ id }) => id === place.column);
    const effect = row?.effects.find(({ id }) => id === place.effect) ?? row?.effects[0];
    const cell = row && column && effect && table.cell(row, column, effect);
    if (cell) names.set(cell, (names.get(cell) ?? new Set<string>()).add(place.name));
  }
  for (const cell of table.element.querySelectorAll<HTMLElement>("[data-people]")) {
    if (!names.has(cell)) delete cell.dataset.people;
  }
  for (const [cell, here] of names) {
    const [first = "", ...rest] = here;
    const label = rest.length ? `${first} +${rest.length}` : first;
    if (cell.dataset.people !== label) cell.dataset.people = label;
  }
}

export function watchOthers(): void {
  others.addEventListener("change", paint);
  table.addEventListener("draw", paint);
  cursor.addEventListener("change", () => {
    const spot = cursor.spot;
    if (spot) moveTo({ row: spot.row.id, column: spot.column.id, effect: spot.effect.id });
  });
}
