// The worksheet as a real table, so that the browser wraps text and spans rows.
// Its rows come in blocks, and only the blocks near the window are drawn.
import { button, byId, h, icon } from "../page/dom";
import type { Effect, Row } from "../rating/types";
import { contents } from "./cells";
import { COLUMNS, type Column, groupKey } from "./columns";
import { listing } from "./listing";
import { store } from "./store";
import { dragHandle, widths } from "./widths";

interface Block {
  element: HTMLTableSectionElement;
  start: number;
  rows: Row[];
  /** By `cellKey`, while the block is drawn. */
  cells: Map<string, HTMLElement> | null;
  markup?: string;
  height: number;
}

const GUESSED_ROW_HEIGHT = 48;

const cellKey = (row: Row, column: Column, effect: Effect) =>
  `${row.id}:${column.id}:${column.extent === "effect" ? effect.id : ""}`;

/** Blocks end where a shared cell would end anyway, if there is such a place soon enough. */
function split(rows: Row[]): Row[][] {
  const blocks: Row[][] = [];
  for (const row of rows) {
    const block = blocks.at(-1) ?? [];
    const last = block.at(-1);
    const extent = block.length < 40 ? "component" : block.length < 80 ? "mode" : "cause";
    if (!last || (block.length >= 16 && groupKey(last, extent) !== groupKey(row, extent))) blocks.push([row]);
    else block.push(row);
  }
  return blocks;
}

class Table extends EventTarget {
  readonly scroller = byId("grid");
  readonly element = h("table", {
    role: "grid",
    tabindex: 0,
    "aria-multiselectable": "true",
    "aria-label": gettext("Worksheet"),
  });
  readonly head = h("thead");
  private readonly columns = COLUMNS.map(() => h("col"));
  private sort: unknown;
  private blocks: Block[] = [];
  private readonly observer = new IntersectionObserver((entries) => this.scrolled(entries), {
    root: this.scroller,
    rootMargin: "900px 0px",
  });

  constructor() {
    super();
    this.element.append(h("colgroup", {}, ...this.columns), this.head);
    this.scroller.append(this.element);
    new ResizeObserver(() => this.fit()).observe(this.scroller);
    listing.addEventListener("change", () => this.holdingStill(() => this.update()));
    listing.addEventListener("settle", () => this.scroller.scrollTo({ top: 0 }));
    store.addEventListener("patch", (event) => this.holdingStill(() => this.patch((event as CustomEvent).detail)));
  }

  fit(): void {
    const fitted = widths(this.scroller.clientWidth);
    const { style } = this.element;
    for (const [index, column] of this.columns.entries()) column.style.width = `${fitted[index]}px`;
    style.width = `${fitted.reduce((a, b) => a + b)}px`;
    style.setProperty("--rating-width", `${fitted[COLUMNS.findIndex(({ id }) => id === "severity")] ?? 0}px`);
    style.setProperty("--head-height", `${this.head.offsetHeight}px`);
  }

  private drawHead(): void {
    const cells = COLUMNS.map((column) => {
      const sort = listing.sort?.column === column ? listing.sort : null;
      const arrow = sort && (sort.descending ? icon("arrow-down") : icon("arrow-up"));
      const sorter = button(
        { tabindex: -1, title: column.title },
        () => listing.cycleSort(column),
        column.label,
        arrow,
      );
      const order = sort ? (sort.descending ? "descending" : "ascending") : undefined;
      return h(
        "th",
        { scope: "col", class: column.kind, "aria-sort": order },
        sorter,
        dragHandle(column, () => this.fit()),
      );
    });
    this.head.replaceChildren(h("tr", { "aria-rowindex": 1 }, ...cells));
    this.sort = listing.sort;
    this.fit();
  }

  /** Keeps the first row in view where it is, whatever happens above it. */
  private holdingStill(change: () => void): void {
    const edge = this.scroller.getBoundingClientRect().top + this.head.offsetHeight;
    const lines = this.scroller.scrollTop > 0 ? [...this.element.querySelectorAll<HTMLElement>("tr[data-row]")] : [];
    const held = lines
      .map((line) => ({ id: Number(line.dataset.row), top: line.getBoundingClientRect().top }))
      .find(({ id, top }) => top >= edge && listing.indexOf(id) !== undefined);
    change();
    const row = held && store.row(held.id);
    if (row && this.cell(row, COLUMNS[0] as Column, row.effects[0] as Effect, true)) {
      this.scroller.scrollTop += (this.line(row)?.getBoundingClientRect().top ?? held.top) - held.top;
    }
    this.dispatchEvent(new Event("draw"));
  }

  private patch(modes: Set<number>): void {
    for (const block of this.blocks)
      if (block.cells && block.rows.some((row) => modes.has(row.mode_id))) this.draw(block);
  }

  private update(): void {
    if (this.sort !== listing.sort) this.drawHead();
    this.element.setAttribute("aria-rowcount", String(listing.rows.length + 1));
    const parts = split(listing.rows);
    for (const gone of this.blocks.splice(parts.length)) {
      this.observer.unobserve(gone.element);
      gone.element.remove();
    }
    let start = 0;
    for (const [index, rows] of parts.entries()) {
      const block = this.blocks[index] ?? this.addBlock();
      const resized = block.rows.length !== rows.length;
      Object.assign(block, { start, rows }, resized && { height: rows.length * GUESSED_ROW_HEIGHT });
      if (block.cells) this.draw(block);
      else if (resized) this.blank(block);
      start += rows.length;
    }
  }

  private addBlock(): Block {
    const block = { element: h("tbody"), start: 0, rows: [], cells: null, height: 0 };
    this.blocks.push(block);
    this.element.append(block.element);
    this.observer.observe(block.element);
    return block;
  }

  private scrolled(entries: IntersectionObserverEntry[]): void {
    for (const { target, isIntersecting, boundingClientRect } of entries) {
      const block = this.blocks.find(({ element }) => element === target);
      if (block && isIntersecting && !block.cells) this.draw(block);
      if (block?.cells && !isIntersecting) {
        block.height = boundingClientRect.height;
        this.blank(block);
      }
    }
    this.dispatchEvent(new Event("draw"));
  }

  private blank(block: Block): void {
    const line = h("tr", { "aria-hidden": "true" }, h("td", { colspan: COLUMNS.length }));
    line.style.height = `${block.height}px`;
    block.cells = null;
    block.element.replaceChildren(line);
  }

  private draw(block: Block): void {
    const cells = new Map<string, HTMLElement>();
    const cell = (tag: "td" | "div", rows: Row[], column: Column, effect: Effect) => {
      const row = rows[0] as Row;
      const attributes = { role: "gridcell", class: `cell ${column.kind}`, "data-column": column.id };
      const element = h(tag, { ...attributes, "data-effect": effect.id }, contents({ row, column, effect }));
      for (const each of rows) cells.set(cellKey(each, column, effect), element);
      return element;
    };
    const lines = block.rows.map((row, index) => {
      const previous = block.rows[index - 1];
      const line = h("tr", { "data-row": row.id, "aria-rowindex": block.start + index + 2 });
      for (const column of COLUMNS) {
        const key = groupKey(row, column.extent);
        if (previous && groupKey(previous, column.extent) === key) continue;
        const end = block.rows.findIndex((other, at) => at > index && groupKey(other, column.extent) !== key);
        const rows = block.rows.slice(index, end < 0 ? undefined : end);
        let element: HTMLElement;
        if (column.extent !== "effect" || row.effects.length === 1) {
          element = cell("td", rows, column, row.effects[0] as Effect);
        } else if (column.kind === "text") {
          // Several effects share one table cell with their severities, so that each stays beside its own.
          const pair = COLUMNS.filter(({ extent }) => extent === "effect");
          const inner = row.effects.flatMap((effect) => pair.map((each) => cell("div", rows, each, effect)));
          const list = h("div", { class: pair.length > 1 ? "rated" : undefined }, ...inner);
          element = h("td", { class: "effects", colspan: pair.length, role: "presentation" }, list);
        } else continue;
        element.setAttribute("rowspan", String(rows.length));
        const below = listing.rows[block.start + index + rows.length];
        if (below?.mode_id !== rows.at(-1)?.mode_id) element.classList.add("ends-mode");
        line.append(element);
      }
      return line;
    });
    // Replacing rows that have not changed would swallow a click in progress, and lose the scroll anchor.
    const markup = lines.map((line) => line.outerHTML).join("");
    if (block.cells && markup === block.markup) return;
    Object.assign(block, { cells, markup });
    block.element.replaceChildren(...lines);
  }

  /** With `draw`, even a cell far from the window is found. */
  cell(row: Row, column: Column, effect: Effect, draw = false): HTMLElement | undefined {
    const index = listing.indexOf(row.id) ?? -1;
    const block = this.blocks.findLast(({ start }) => start <= index);
    if (block && !block.cells && draw) this.draw(block);
    return block?.cells?.get(cellKey(row, column, effect));
  }

  line(row: Row): HTMLElement | null {
    return this.element.querySelector(`tr[data-row="${row.id}"]`);
  }
}

export const table = new Table();
