// Find and replace, in the rows that are shown or in the range that was selected as the bar opened.
import { byId } from "../page/dom";
import { fill } from "../page/words";
import { COLUMNS, factKey, type Spot } from "./columns";
import { cursor } from "./cursor";
import { listing } from "./listing";
import { selected, spotsIn, writeCells } from "./selection";
import { store } from "./store";
import { table } from "./table";

const bar = byId<HTMLFormElement>("find-bar");
const [sought, replacement, exactCase] = ["find", "replacement", "match-case"].map((id) =>
  byId<HTMLInputElement>(id),
) as [HTMLInputElement, HTMLInputElement, HTMLInputElement];
let within: Set<string> | null = null;

function pattern(): RegExp {
  return new RegExp(sought.value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), exactCase.checked ? "gu" : "giu");
}

function texts(): Spot[] {
  const everything = { top: 0, bottom: listing.rows.length - 1, left: 0, right: COLUMNS.length - 1 };
  return spotsIn(everything).filter((spot) => spot.column.kind === "text" && (within?.has(factKey(spot)) ?? true));
}

function matching(spots: Spot[]): Spot[] {
  const wanted = pattern();
  const found = sought.value ? spots.filter((spot) => store.text(spot).search(wanted) >= 0) : [];
  const words = within
    ? ngettext("One cell of the selection", "%(count)s cells of the selection", found.length)
    : ngettext("One cell", "%(count)s cells", found.length);
  byId("found").textContent = sought.value && fill(words, { count: found.length });
  return found;
}

function next(): void {
  const all = texts();
  const here = cursor.spot && factKey(cursor.spot);
  const at = all.findIndex((spot) => factKey(spot) === here);
  const from = at >= 0 ? at + 1 : all.findIndex(({ row }) => (listing.indexOf(row.id) ?? 0) >= cursor.index);
  const [spot] = matching([...all.slice(from), ...all.slice(0, from)]);
  if (spot) cursor.goToRow(spot.row.id, spot.column, spot.row.effects.indexOf(spot.effect));
}

function replace(spots: Spot[]): void {
  const wanted = pattern();
  // A function, so that a $ in the new text stays a $.
  const writes = spots.map((spot) => ({
    spot,
    value: store
      .text(spot)
      .replace(wanted, () => replacement.value)
      .trim(),
  }));
  void writeCells(
    writes,
    { kind: "replace" },
    ngettext("Replaced in one cell.", "Replaced in %(count)s cells.", writes.length),
  );
}

export function openFind(): void {
  within = cursor.anchor ? new Set(selected().map(factKey)) : null;
  bar.hidden = false;
  sought.focus();
  sought.select();
  matching(texts());
}

function close(): void {
  bar.hidden = true;
  table.element.focus({ preventScroll: true });
}

export function watchFind(): void {
  bar.addEventListener("input", () => matching(texts()));
  bar.addEventListener("keydown", (event) => event.key === "Escape" && close());
  byId("find-close").addEventListener("click", close);
  bar.addEventListener("submit", (event) => {
    event.preventDefault();
    const action = (event.submitter as HTMLButtonElement | null)?.value;
    if (action === "all") replace(matching(texts()));
    if (action === "one")
      replace(
        matching(selected().filter((spot) => spot.column.kind === "text" && (within?.has(factKey(spot)) ?? true))),
      );
    if (action === "all") matching(texts());
    else next();
  });
}
