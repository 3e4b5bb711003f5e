// Saves cells: shown at once, and never dropped without asking.
import { type CellEdit, type Edits, keeping, leftOver, sendEdits } from "../live/edits";
import type { ApiError } from "../page/api";
import { ask } from "../page/dialog";
import { h } from "../page/dom";
import { pause } from "../page/pacing";
import { toast } from "../page/toast";
import { fill, showNumber } from "../page/words";
import { config, FACTOR_NAMES } from "../rating/config";
import { COLUMNS, type Spot, storedRating } from "./columns";
import { listing } from "./listing";
import { store } from "./store";
import { remember } from "./undo";

export interface Write {
  spot: Spot;
  value: string | number | null;
  /** The text that was there when the typing began. By default, the one that is there now. */
  was?: string;
}

const MOST_QUOTED = 5;
const QUIET_FOR = 400;

function cellEdit({ spot, value, was }: Write): CellEdit {
  const { row, column, effect } = spot;
  const which = column.extent === "effect" ? { effect: effect.id } : {};
  const round = (store.view === "mine" && column.kind === "rating" && storedRating(spot).round) || undefined;
  if (column.kind !== "text") return { row: row.id, field: column.factor, value, round, ...which };
  const extra = column.field === "extra" ? { column: column.label } : {};
  return { row: row.id, field: column.field, value, was: was ?? store.text(spot), ...which, ...extra };
}

function spotOf(cell: CellEdit): Spot | undefined {
  const row = store.row(cell.row);
  const column = COLUMNS.find(({ id, label }) =>
    cell.column ? id.startsWith("extra") && label === cell.column : id === cell.field,
  );
  const effect = row?.effects.find(({ id }) => id === (cell.effect ?? id));
  return row && column && effect && { row, column, effect };
}

function quoted(label: string, text: CellEdit["value"]): HTMLElement {
  const lines = h("div", { class: "lines" }, String(text ?? "") || gettext("empty"));
  return h("div", { class: "version" }, h("b", {}, label), lines);
}

function whereIs(cell: CellEdit): string {
  const spot = spotOf(cell);
  const words = spot && { position: store.position(spot.row), column: spot.column.title ?? spot.column.label };
  return words ? fill(gettext("Row %(position)s, %(column)s"), words) : gettext("Yours");
}

async function afterConflict(edits: Edits, error: ApiError): Promise<void> {
  const found = (error.body.current as { cells: { index: number; value: string }[] }).cells;
  const theirs = new Map(found.map(({ index, value }) => [edits.cells[index] as CellEdit, value]));
  const versions = [...theirs].slice(0, MOST_QUOTED).flatMap(([cell, value]) => {
    return [
      h("p", { class: "fw-medium mt-3 mb-0" }, whereIs(cell)),
      quoted(gettext("Theirs"), value),
      quoted(gettext("Yours"), cell.value),
    ];
  });
  const title = ngettext(
    "Someone else changed this cell meanwhile",
    "Someone else changed %(count)s of these cells meanwhile",
    theirs.size,
  );
  const keep = [{ label: gettext("Keep mine"), tone: "primary" as const }, { label: gettext("Keep theirs") }];
  const mine = (await keeping(edits, () => ask(fill(title, { count: theirs.size }), versions, keep, null))) === 0;
  const cells = edits.cells.flatMap((cell) =>
    !theirs.has(cell) ? [cell] : mine ? [{ ...cell, was: theirs.get(cell) }] : [],
  );
  if (cells.length || edits.new_rows) await submit({ ...edits, cells });
}

/** A question that opened in the middle of the next cell's typing would swallow the keys. */
async function lull(): Promise<void> {
  do await pause(QUIET_FOR);
  while (document.querySelector(".editor:not([hidden]), dialog[open]"));
}

async function afterFailure(edits: Edits, error: ApiError): Promise<void> {
  await keeping(edits, lull);
  if (error.status === 409) return afterConflict(edits, error);
  const typed = edits.cells.filter(({ was }) => was !== undefined);
  if ((edits.kind ?? "edit") !== "edit" || typed.length === 0) {
    return toast(
      error.message,
      error.status === 400 ? undefined : { label: gettext("Try again"), run: () => submit(edits) },
    );
  }
  const choices = [{ label: gettext("Try again"), tone: "primary" as const }, { label: gettext("Discard") }];
  const body = [h("p", {}, error.message), quoted(gettext("Yours"), typed[0]?.value ?? "")];
  if ((await keeping(edits, () => ask(gettext("Not saved"), body, choices, null))) === 0) await submit(edits);
}

/** Resolves with whether it went in as it was. */
async function submit(edits: Edits): Promise<boolean> {
  const shown = edits.cells.flatMap((cell) => {
    const spot = spotOf(cell);
    return spot ? [{ spot, key: store.key(spot, edits.agreed ? "team" : "mine"), unsent: { value: cell.value } }] : [];
  });
  const modes = shown.map(({ spot }) => spot.row.mode_id);
  const first = shown[0]?.spot;
  const ballots = edits.cells.filter(({ round }) => round).length;
  const onlyBallots = !edits.new_rows && ballots === edits.cells.length;
  for (const { key, unsent } of shown) store.unsent.set(key, unsent);
  store.patched(modes);
  let failure: ApiError | undefined;
  try {
    const at = first && { row: first.row.id, column: first.column };
    await store.reach(
      await sendEdits(
        edits,
        (made) => made && remember({ version: onlyBallots ? null : made, at, ballots: ballots > 0 }),
      ),
    );
  } catch (error) {
    failure = error as ApiError;
  }
  for (const { key, unsent } of shown) if (store.unsent.get(key) === unsent) store.unsent.delete(key);
  store.patched(modes);
  if (failure) await afterFailure(edits, failure);
  return !failure;
}

export function sendLeftOver(): void {
  for (const edits of leftOver) void submit(edits);
}

/** A spot for each failure mode under a cell. A component or function may be shared by several. */
export function spotsUnder(spot: Spot): Spot[] {
  const index = listing.indexOf(spot.row.id);
  if (index === undefined || !["component", "function"].includes(spot.column.extent)) return [spot];
  const [first, last] = listing.span(index, spot.column.extent);
  const byMode = new Map(listing.rows.slice(first, last + 1).map((row) => [row.mode_id, row]));
  return [...byMode.values()].map((row) => ({ ...spot, row }));
}

/** Null if the facilitator thinks better of it. */
async function reasonFor(ratings: Write[]): Promise<string | null> {
  const overriding = ratings.filter(({ spot, value }) => {
    const { count, low, high } = storedRating(spot);
    return value !== null && count > 0 && !(low === value && high === value);
  });
  if (!overriding[0]) return "";
  const [{ spot, value }, count] = [overriding[0], overriding.length];
  const cell = storedRating(spot);
  const input = h("input", { class: "form-control", required: true, pattern: ".*\\S.*", value: cell.reason });
  const figures = { factor: FACTOR_NAMES[spot.column.factor], value: showNumber(Number(value)), count };
  const range = { low: showNumber(cell.low), high: showNumber(cell.high) };
  const about = spot.column.factor === "severity" ? spot.effect.text : spot.row.cause;
  const overridden =
    cell.low === cell.high ? gettext("It is rated %(low)s.") : gettext("It is rated from %(low)s to %(high)s.");
  const lead = [
    h("p", { class: "fw-medium" }, [spot.row.failure_mode, about].filter(Boolean).join(" › ")),
    h("p", {}, fill(overridden, range)),
  ];
  const title = ngettext("%(factor)s: agree on %(value)s", "Agree %(count)s values that override ratings", count);
  const body = [...(count > 1 ? [] : lead), h("label", { class: "form-label" }, gettext("Reason"), input)];
  const asked = ask(fill(title, figures), body, [{ label: gettext("Agree"), tone: "primary" }]);
  input.select();
  return (await asked) === null ? null : input.value;
}

/** As one entry of the log. Ratings are one's own, or in "Team values" agreed ones. */
export async function save(writes: Write[], more: Partial<Edits> = {}): Promise<boolean> {
  const ratings = writes.filter(({ spot }) => spot.column.kind === "rating");
  const edits: Edits = { cells: writes.map(cellEdit), ...more };
  if (store.view === "team" && config.canAgree && (ratings.length || more.new_rows)) {
    const reason = await reasonFor(ratings);
    if (reason === null) return false;
    Object.assign(edits, { agreed: true, reason });
  }
  return submit(edits);
}

export function canRate(): boolean {
  return store.view === "mine" ? config.canEdit : config.canAgree;
}
