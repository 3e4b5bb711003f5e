// Which rows are shown, in what order. Both are settled when chosen, so that a row never slips away as it is edited.
import { folded } from "../page/words";
import type { Row } from "../rating/types";
import { COLUMNS, type Column, type Extent, groupKey, storedText } from "./columns";
import { shownNumbers, store } from "./store";

const SUBSETS: Record<string, (row: Row) => boolean> = {
  all: () => true,
  action: (row) => row.need !== null,
  disputed: (row) => row.disputed,
  commented: (row) => row.open_threads > 0,
  unrated: (row) => row.rpn === null,
  "not-mine": (row) =>
    [...row.effects.map((effect) => effect.rating), ...Object.values(row.ratings)].some(
      (cell) => cell.mine === null && !cell.answered,
    ),
};

const collator = new Intl.Collator(document.documentElement.lang, { numeric: true, sensitivity: "base" });

function sortValue(row: Row, column: Column): string | number | null {
  if (column.kind === "text") return storedText(row, column) || null;
  if (column.kind === "actions") return row.actions[0]?.description ?? null;
  if (column.kind === "position") return store.position(row);
  return shownNumbers(row)[column.kind === "rpn" ? "rpn" : column.factor];
}

class Listing extends EventTarget {
  rows: Row[] = [];
  sort: { column: Column; descending: boolean } | null = null;
  private words: string[] = [];
  private subset = "all";
  private hidden = new Set<number>();
  private places = new Map<number, number>();
  private indexes = new Map<number, number>();

  get natural(): boolean {
    return !this.sort && this.hidden.size === 0;
  }

  filter(search: string, subset: string): void {
    this.words = folded(search).split(/\s+/).filter(Boolean);
    this.subset = subset;
    this.settle();
  }

  /** The worst first for numbers and A to Z for text; then the other way; then the worksheet's own order. */
  cycleSort(column: Column): void {
    const first = column.kind !== "text";
    if (column.kind === "position") this.sort = null;
    else if (this.sort?.column !== column) this.sort = { column, descending: first };
    else this.sort = this.sort.descending === first ? { column, descending: !first } : null;
    this.settle();
  }

  /** For rows that have only now arrived. */
  refilter(): void {
    if (this.sort || this.words.length || this.subset !== "all") this.settle();
  }

  private matches(row: Row): boolean {
    if (!SUBSETS[this.subset]?.(row)) return false;
    if (this.words.length === 0) return true;
    const text = folded(COLUMNS.map((column) => (column.kind === "text" ? storedText(row, column) : "")).join(" "));
    return this.words.every((word) => text.includes(word));
  }

  private settle(): void {
    this.hidden = new Set(store.rows.filter((row) => !this.matches(row)).map((row) => row.id));
    this.places.clear();
    if (this.sort) {
      const { column, descending } = this.sort;
      const keyed = store.rows.map((row) => ({ id: row.id, value: sortValue(row, column) }));
      keyed.sort(({ value: a }, { value: b }) => {
        if (a === null || b === null) return Number(a === null) - Number(b === null);
        return (typeof a === "string" ? collator.compare(a, String(b)) : a - Number(b)) * (descending ? -1 : 1);
      });
      this.places = new Map(keyed.map(({ id }, place) => [id, place]));
    }
    this.dispatchEvent(new Event("settle"));
    this.update();
  }

  update(): void {
    this.rows = store.rows.filter((row) => !this.hidden.has(row.id));
    if (this.sort) {
      // A row added since the sort stays under the row that it follows in the worksheet.
      let place = -1;
      for (const row of store.rows) {
        place = this.places.get(row.id) ?? place;
        this.places.set(row.id, place);
      }
      this.rows.sort((a, b) => (this.places.get(a.id) ?? 0) - (this.places.get(b.id) ?? 0));
    }
    this.indexes = new Map(this.rows.map((row, index) => [row.id, index]));
    this.dispatchEvent(new Event("change"));
  }

  indexOf(id: number): number | undefined {
    return this.indexes.get(id);
  }

  /** The first and last index of the rows that share a cell with the row at `index`. */
  span(index: number, extent: Extent): [number, number] {
    const key = groupKey(this.rows[index] as Row, extent);
    const shares = (row?: Row) => row !== undefined && groupKey(row, extent) === key;
    let [first, last] = [index, index];
    while (shares(this.rows[first - 1])) first--;
    while (shares(this.rows[last + 1])) last++;
    return [first, last];
  }
}

export const listing = new Listing();
store.addEventListener("change", () => listing.update());
