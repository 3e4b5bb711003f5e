// Column widths: from what the columns held when the page opened, or as the user dragged them.
import { h } from "../page/dom";
import type { Row } from "../rating/types";
import { COLUMNS, type Column, onPhone, storedText } from "./columns";

const REMEMBERED = `widths of ${location.pathname}`;
const NARROW = 80;
const dragged: Record<string, number> = JSON.parse(localStorage.getItem(REMEMBERED) ?? "{}");
const unused = new Set<Column>();

/** In a worksheet that is well under way, a column that is still empty gives its room to the others. */
export function noteUnused(rows: Row[]): void {
  for (const column of rows.length < 5 ? [] : COLUMNS) {
    if (column.kind === "text" && rows.every((row) => !storedText(row, column))) unused.add(column);
    if (column.kind === "actions" && rows.every((row) => !row.actions.length && !row.no_action)) unused.add(column);
  }
}

function fixedWidth(column: Column): number | undefined {
  if (onPhone && column.kind === "rating") return 42;
  return dragged[column.id] ?? (column.width < NARROW ? column.width : unused.has(column) ? NARROW + 6 : undefined);
}

export function widths(available: number): number[] {
  let [fixed, flexible] = [0, 0];
  for (const column of COLUMNS) {
    const width = fixedWidth(column);
    if (width === undefined) flexible += column.width;
    else fixed += width;
  }
  const stretch = Math.max(onPhone ? 0.5 : 1, (available - fixed) / flexible);
  return COLUMNS.map((column) => fixedWidth(column) ?? Math.floor(column.width * stretch));
}

/** For the edge of a heading. A double click goes back to the automatic width. */
export function dragHandle(column: Column, changed: () => void): HTMLElement {
  const handle = h("span", { class: "drag-handle" });
  const remember = () => localStorage.setItem(REMEMBERED, JSON.stringify(dragged));
  handle.addEventListener("pointerdown", (down) => {
    const offset = (handle.parentElement?.offsetWidth ?? 0) - down.clientX;
    const drag = (move: PointerEvent) => {
      dragged[column.id] = Math.max(40, move.clientX + offset);
      changed();
    };
    const drop = () => {
      removeEventListener("pointermove", drag);
      remember();
    };
    addEventListener("pointermove", drag);
    addEventListener("pointerup", drop, { once: true });
  });
  handle.addEventListener("dblclick", () => {
    delete dragged[column.id];
    remember();
    changed();
  });
  return handle;
}
