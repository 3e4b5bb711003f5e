// The active cell. Inside a shared cell it remembers its own row, so that moving sideways keeps to it.

import type { Effect, Row } from "../rating/types";
import { COLUMNS, type Column, columnNamed, type Spot } from "./columns";
import { listing } from "./listing";
import { table } from "./table";

const clamp = (value: number, most: number) => Math.max(0, Math.min(value, most));

class Cursor extends EventTarget {
  index = 0;
  /** The other corner of the selected range, if there is one. */
  anchor: { row: number; column: Column } | null = null;
  private extending = false;
  private rowId = 0;
  private column = columnNamed("component");
  private effectIndex = 0;
  private element: HTMLElement | undefined;

  constructor() {
    super();
    table.addEventListener("draw", () => this.paint());
  }

  get spot(): Spot | null {
    // If its row has gone, the cursor stays where that was.
    this.index = listing.indexOf(this.rowId) ?? clamp(this.index, listing.rows.length - 1);
    const row = listing.rows[this.index];
    if (!row) return null;
    this.rowId = row.id;
    this.effectIndex = clamp(this.effectIndex, row.effects.length - 1);
    return { row, column: this.column, effect: row.effects[this.effectIndex] as Effect };
  }

  private paint(draw = false): void {
    const spot = this.spot;
    const element = spot ? table.cell(spot.row, spot.column, spot.effect, draw) : undefined;
    if (element !== this.element) {
      this.element?.removeAttribute("id");
      this.element = element;
      element?.setAttribute("id", "active-cell");
      table.element.removeAttribute("aria-activedescendant");
      if (element) table.element.setAttribute("aria-activedescendant", "active-cell");
    }
    const line = spot && table.line(spot.row);
    if (!line?.classList.contains("active-row"))
      table.element.querySelector(".active-row")?.classList.remove("active-row");
    line?.classList.add("active-row");
    this.dispatchEvent(new Event("change"));
  }

  /** Scrolls to the cursor's own row, since a shared cell may be taller than the window. */
  reveal(): HTMLElement | undefined {
    this.paint(true);
    const spot = this.spot;
    if (!spot || !this.element) return undefined;
    const cell = this.element.getBoundingClientRect();
    const line = (this.element.tagName === "TD" && table.line(spot.row)?.getBoundingClientRect()) || cell;
    const { scroller } = table;
    const { top, left } = scroller.getBoundingClientRect();
    const above = line.top - top - table.head.offsetHeight;
    scroller.scrollTop += Math.min(above, Math.max(0, line.bottom - top - scroller.clientHeight));
    scroller.scrollLeft += Math.min(cell.left - left, Math.max(0, cell.right - left - scroller.clientWidth));
    return this.element;
  }

  go(index: number, column: Column = this.column, effectIndex = 0, reveal = true): void {
    if (!this.extending) this.anchor = null;
    this.index = clamp(index, listing.rows.length - 1);
    this.rowId = listing.rows[this.index]?.id ?? 0;
    this.column = column;
    this.effectIndex = effectIndex;
    if (reveal) this.reveal();
    else this.paint();
  }

  /** Makes a move that grows or shrinks the range. */
  extend(move: () => unknown): void {
    const spot = this.spot;
    if (!spot) return;
    this.anchor ??= { row: spot.row.id, column: spot.column };
    this.extending = true;
    move();
    this.extending = false;
    if (this.anchor.row === this.rowId && this.anchor.column === this.column) this.anchor = null;
    this.paint();
  }

  goToRow(id: number, column: Column = this.column, effectIndex = 0): void {
    this.go(listing.indexOf(id) ?? this.index, column, effectIndex);
  }

  vertically(step: 1 | -1): void {
    const spot = this.spot;
    if (!spot) return;
    if (spot.column.extent === "effect" && spot.row.effects[this.effectIndex + step]) {
      this.go(this.index, spot.column, this.effectIndex + step);
      return;
    }
    const [first, last] = listing.span(this.index, spot.column.extent);
    const next = step > 0 ? last + 1 : first - 1;
    if (listing.rows[next]) this.go(next, spot.column, step > 0 || spot.column.extent !== "effect" ? 0 : Infinity);
  }

  sideways(step: 1 | -1): void {
    this.go(this.index, COLUMNS[COLUMNS.indexOf(this.column) + step], this.effectIndex);
  }

  /** A row's cells in reading order, leaving out those that it only shares with the row above. */
  private stops(index: number): [Column, number][] {
    const own = (column: Column) => listing.span(index, column.extent)[0] === index;
    const paired = COLUMNS.filter((column) => column.extent === "effect");
    return COLUMNS.filter(own).flatMap((column): [Column, number][] => {
      if (column.extent !== "effect") return [[column, 0]];
      const effects = column === paired[0] ? (listing.rows[index] as Row).effects : [];
      return effects.flatMap((_effect, at) => paired.map((each): [Column, number] => [each, at]));
    });
  }

  /** To the next or previous wanted cell in reading order. False at either end of the worksheet. */
  onward(step: 1 | -1, wanted: (column: Column) => boolean): boolean {
    if (!this.spot) return false;
    const place = (column: Column, effect: number) => {
      const paired = column.extent === "effect";
      return (
        COLUMNS.indexOf(paired ? columnNamed("effect") : column) +
        (paired ? (2 * effect + Number(column.kind === "rating")) / 1e6 : 0)
      );
    };
    const here = place(this.column, this.effectIndex);
    for (let index = this.index; listing.rows[index]; index += step) {
      const stops = this.stops(index).filter(
        ([column, effect]) => wanted(column) && (index !== this.index || (place(column, effect) - here) * step > 0),
      );
      const stop = step > 0 ? stops[0] : stops.at(-1);
      if (stop) {
        this.go(index, ...stop);
        return true;
      }
    }
    return false;
  }
}

export const cursor = new Cursor();
