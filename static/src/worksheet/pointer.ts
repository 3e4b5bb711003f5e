// The grid's clicks and drags.
import { closest } from "../page/dom";
import { closePanel } from "../page/panel";
import { columnNamed, onPhone } from "./columns";
import { cursor } from "./cursor";
import { activate, contextMenu } from "./input";
import { listing } from "./listing";
import { table } from "./table";

function pointAt(cell: HTMLElement | null | undefined, height: number): boolean {
  const first = listing.indexOf(Number(cell?.closest("tr")?.dataset.row));
  if (!cell || first === undefined) return false;
  // In a shared cell, the row that is level with the pointer.
  const rows = listing.rows.slice(first, first + (cell.closest("td")?.rowSpan ?? 1));
  const offset = rows.findLastIndex((row) => (table.line(row)?.getBoundingClientRect().top ?? 0) <= height);
  const effect = rows[0]?.effects.findIndex(({ id }) => id === Number(cell.dataset.effect));
  cursor.go(first + Math.max(0, offset), columnNamed(cell.dataset.column ?? ""), effect, false);
  return true;
}

/** Past the top or the bottom of the grid, it scrolls. */
function drag(): void {
  let at: MouseEvent | undefined;
  const follow = () => {
    if (!at) return;
    const { top, bottom } = table.scroller.getBoundingClientRect();
    const height = Math.max(top + table.head.offsetHeight + 2, Math.min(at.clientY, bottom - 20));
    table.scroller.scrollTop += (at.clientY - height) / 2;
    const cell = document.elementFromPoint(at.clientX, height)?.closest<HTMLElement>(".cell");
    if (cell?.id !== "active-cell") cursor.extend(() => pointAt(cell, height));
  };
  const move = (event: MouseEvent) => {
    at = event;
    follow();
  };
  const timer = setInterval(follow, 60);
  const drop = () => {
    clearInterval(timer);
    removeEventListener("mousemove", move);
  };
  addEventListener("mousemove", move);
  addEventListener("mouseup", drop, { once: true });
}

export function watchPointer(): void {
  let wasActive = false;
  table.element.addEventListener("mousedown", (event) => {
    const cell = closest(event, ".cell");
    if (!cell) return;
    wasActive = cell.id === "active-cell";
    event.preventDefault();
    if (event.shiftKey) cursor.extend(() => pointAt(cell, event.clientY));
    // The menu of a right click is for the range that it lands in.
    else if (!(event.button === 2 && cell.ariaSelected)) pointAt(cell, event.clientY);
    if (event.button === 0 && !closest(event, "a")) drag();
    if (!closest(event, "a")) closePanel();
    table.element.focus({ preventScroll: true });
  });
  table.element.addEventListener("click", (event) => {
    if (closest(event, "th")) table.element.focus({ preventScroll: true });
    else if (closest(event, "a") && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      if (!event.shiftKey) activate();
    } else if (onPhone && wasActive && cursor.spot?.column.kind === "text") activate();
  });
  table.element.addEventListener("dblclick", (event) => closest(event, ".cell") && activate());
  table.element.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    const pointer = { left: event.clientX, bottom: event.clientY };
    contextMenu(event.button === 2 ? pointer : cursor.reveal()?.getBoundingClientRect());
  });
}
