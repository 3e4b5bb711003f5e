// Copy, cut and paste. A shared cell is copied onto each of its lines; several effects are the lines of one cell.
import { toast } from "../page/toast";
import { fill, parseNumber } from "../page/words";
import { config } from "../rating/config";
import type { Row } from "../rating/types";
import { COLUMNS, type Column, editable, factKey, type Spot } from "./columns";
import { cursor } from "./cursor";
import { editor, mayChange } from "./editor";
import { listing } from "./listing";
import type { Write } from "./saving";
import { clear, range, selected, spotsAt, writeCells } from "./selection";
import { shownNumbers, store } from "./store";
import { table } from "./table";
import { asHtml, asText, readCells, type Value } from "./tsv";

const MOST_CELLS = 10_000;
const MOST_NEW_ROWS = 1000;
// Actions are planned from a row's details, so their column is neither pasted into nor copied with others.
const WIDTH = COLUMNS.filter((column) => column.kind !== "actions").length;
const exact = new Intl.NumberFormat(navigator.language, {
  maximumSignificantDigits: 12,
  numberingSystem: "latn",
  useGrouping: false,
});

function copied(spots: Spot[]): Value {
  const { row, column } = spots[0] as Spot;
  const show = (value: number | null) => (value === null ? "" : exact.format(value));
  if (column.kind === "position") return { number: String(store.position(row)) };
  if (column.kind === "rpn") return { number: show(shownNumbers(row).rpn) };
  if (column.kind === "actions") return row.actions.map((action) => action.description).join("\n");
  if (column.kind === "text") return spots.map((spot) => store.text(spot)).join("\n");
  const numbers = spots.map((spot) => show(store.rating(spot))).join("\n");
  return spots.length > 1 ? numbers : { number: numbers };
}

function copy(event: ClipboardEvent): void {
  const [spot, area] = [cursor.spot, range()];
  if (!spot || !area) return;
  const columns = COLUMNS.slice(area.left, Math.min(area.right + 1, Math.max(WIDTH, area.left + 1)));
  const lines = cursor.anchor
    ? listing.rows.slice(area.top, area.bottom + 1).map((row) => columns.map((column) => copied(spotsAt(row, column))))
    : [[copied([spot])]];
  event.clipboardData?.setData("text/plain", asText(lines));
  event.clipboardData?.setData("text/html", asHtml(lines));
}

function refuse(message: string, words: Record<string, string | number>): never {
  throw new Error(`${fill(message, words)} ${gettext("Nothing was pasted.")}`);
}

function parsed(column: Column, text: string, line: number): Write["value"] {
  if (column.kind === "text") return text.trim();
  const [value, top] = [text.trim() ? parseNumber(text) : null, config.levels[column.factor].length];
  if (value === null || (value >= 1 && value <= top)) return value;
  const words = { line, factor: column.title ?? "", top, text: text.slice(0, 40) };
  return refuse(gettext("Line %(line)s: %(factor)s must be from 1 to %(top)s, not “%(text)s”."), words);
}

function ontoRows(lines: string[][], columns: Column[], top: number): Write[] {
  const writes = new Map<string, Write & { line: number }>();
  for (const [offset, fields] of lines.entries()) {
    const [row, line] = [listing.rows[top + offset] as Row, offset + 1];
    for (const [at, column] of columns.entries()) {
      const text = fields[at];
      if (text === undefined || !editable(column)) continue;
      // A merged cell is copied from a spreadsheet as its text, and then blanks.
      if (!text.trim() && offset > 0 && listing.span(top + offset, column.extent)[0] < top + offset) continue;
      const spots = spotsAt(row, column);
      const parts = spots.length > 1 && text.trim() ? text.split("\n") : spots.map(() => text);
      if (parts.length !== spots.length) {
        const words = { line, position: store.position(row), count: spots.length };
        refuse(
          gettext("Line %(line)s: row %(position)s has %(count)s effects, so its cell needs as many lines."),
          words,
        );
      }
      for (const [index, spot] of spots.entries()) {
        const value = parsed(column, parts[index] ?? "", line);
        const earlier = writes.get(factKey(spot));
        if (earlier && earlier.value !== value) {
          const words = { first: earlier.line, line, column: column.title ?? column.label };
          refuse(
            gettext("Lines %(first)s and %(line)s differ in “%(column)s”, where their rows share one cell."),
            words,
          );
        }
        writes.set(factKey(spot), earlier ?? { spot, value, line });
      }
    }
  }
  return [...writes.values()];
}

function newRow(fields: string[], columns: Column[], line: number): Record<string, unknown> {
  const row: Record<string, unknown> = {};
  const extra: [string, string][] = [];
  let [effect, severities]: [string, Write["value"][]] = ["", [null]];
  for (const [at, column] of columns.entries()) {
    const text = fields[at]?.trim();
    if (!text || !editable(column)) continue;
    if (column.id === "effect") effect = text;
    else if (column.id === "severity")
      severities = (fields[at] ?? "").split("\n").map((each) => parsed(column, each, line));
    else if (column.id.startsWith("extra")) extra.push([column.label, text]);
    else row[column.id] = parsed(column, text, line);
  }
  const texts = severities.length > 1 ? effect.split("\n") : [effect];
  if (texts.length !== severities.length)
    refuse(gettext("Line %(line)s has not one severity for each effect."), { line });
  return {
    ...row,
    extra: Object.fromEntries(extra),
    effects: texts.map((text, at) => ({ text, severity: severities[at] })),
  };
}

function pasteBlock(lines: string[][], top: number, left: number): Promise<void> | undefined {
  const width = lines.reduce((most, fields) => Math.max(most, fields.findLastIndex((text) => text.trim()) + 1), 0);
  if (left + width > WIDTH) {
    refuse(gettext("That is %(width)s columns, and %(room)s are left from here."), {
      width,
      room: WIDTH - left,
    });
  }
  const columns = COLUMNS.slice(left);
  const room = listing.rows.length - top;
  const beyond = [...lines.entries()].slice(room).filter(([, fields]) => fields.some((text) => text.trim()));
  const writes = ontoRows(lines.slice(0, room), columns, top);
  if (writes.length > MOST_CELLS || beyond.length > MOST_NEW_ROWS) {
    const words = { cells: MOST_CELLS, rows: MOST_NEW_ROWS };
    refuse(gettext("One paste takes %(cells)s cells and %(rows)s new rows. Import a larger sheet instead."), words);
  }
  if (beyond.length && !listing.natural) refuse(gettext("Clear the sort and the filter before pasting new rows."), {});
  const filled = columns.filter((column, at) => editable(column) && beyond.some(([, fields]) => fields[at]?.trim()));
  if (!filled.every((column) => mayChange({ column }))) return;
  const added = beyond.map(([index, fields]) => newRow(fields, columns, index + 1));
  const said = ngettext("Pasted, with one new row.", "Pasted, with %(rows)s new rows.", added.length);
  if (added.length) return writeCells(writes, { kind: "paste", new_rows: added }, fill(said, { rows: added.length }));
  return writeCells(writes, { kind: "paste" }, gettext("Pasted."));
}

function paste(text: string): void {
  store.whenWhole(() => pasteNow(text));
}

function pasteNow(text: string): void {
  const lines = readCells(text);
  const [area, here] = [range(), cursor.spot];
  // Lines that fit into the effects from the cursor down go there, as they look on the screen.
  const effects =
    here && !cursor.anchor ? spotsAt(here.row, here.column).slice(here.row.effects.indexOf(here.effect)) : [];
  try {
    const [[first = "", ...beside] = [], ...below] = lines;
    if (area && beside.length + below.length === 0) {
      const writes = selected().map((spot) => ({ spot, value: parsed(spot.column, first, 1) }));
      void writeCells(writes, { kind: "paste" }, gettext("Pasted."));
    } else if (area && lines.every((fields) => fields.length === 1) && effects.length >= lines.length) {
      const writes = lines.map(([text = ""], at) => ({
        spot: effects[at] as Spot,
        value: parsed((effects[at] as Spot).column, text, at + 1),
      }));
      void writeCells(writes, { kind: "paste" }, gettext("Pasted."));
    } else void pasteBlock(lines, area?.top ?? 0, area?.left ?? COLUMNS.findIndex(editable));
  } catch (error) {
    toast((error as Error).message);
  }
}

export function watchClipboard(): void {
  editor.addEventListener("block", (event) => paste((event as CustomEvent).detail));
  const handlers: Record<string, (event: ClipboardEvent) => void> = {
    copy,
    cut: (event) => [copy(event), clear()],
    paste: ({ clipboardData }) =>
      clipboardData?.types.includes("text/plain") && paste(clipboardData.getData("text/plain")),
  };
  for (const [name, handler] of Object.entries(handlers)) {
    document.addEventListener(name, (event) => {
      if (document.activeElement !== table.element || event.defaultPrevented) return;
      event.preventDefault();
      handler(event as ClipboardEvent);
    });
  }
}
