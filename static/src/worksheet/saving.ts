// Saves one cell: shown at once, and never dropped without asking.
import { type ApiError, call } from "../page/api";
import { ask } from "../page/dialog";
import { h } from "../page/dom";
import { fill, showNumber } from "../page/words";
import { FACTOR_NAMES, type Spot, storedRating, type TextColumn } from "./columns";
import { config, rowUrl } from "./config";
import { listing } from "./listing";
import { send } from "./outbox";
import { store } from "./store";
import { toast } from "./toast";
import type { View } from "./types";

/** The version of our own last write to each cell, which is no conflict for the next. */
const written = new Map<string, number>();

async function showing<Answer>(key: string, value: string | number | null, sent: Promise<Answer>): Promise<Answer> {
  const unsent = { value };
  store.unsent.set(key, unsent);
  store.changed();
  try {
    return await sent;
  } finally {
    if (store.unsent.get(key) === unsent) store.unsent.delete(key);
    store.changed();
  }
}

function quoted(label: string, text: string): HTMLElement {
  return h("div", { class: "version" }, h("b", {}, label), h("div", { class: "lines" }, text || gettext("empty")));
}

async function afterFailure(spot: Spot, column: TextColumn, text: string, error: ApiError): Promise<void> {
  const mine = quoted(gettext("Yours"), text);
  if (error.status !== 409) {
    const again = [{ label: gettext("Try again"), tone: "primary" as const }];
    const choice = await ask(gettext("Not saved"), [h("p", {}, error.message), mine], again, gettext("Discard"));
    if (choice !== null) await saveOne(spot, column, text, store.version ?? 0);
    return;
  }
  const current = Object.values(error.body.current as object)[0];
  const theirs: string = (column.field === "extra" ? current[column.label] : current) ?? "";
  await store.sync();
  if (theirs === text) return;
  const title = fill(gettext("Someone else changed “%(column)s” meanwhile"), { column: column.label });
  const keep = [{ label: gettext("Keep mine"), tone: "primary" as const }];
  const choice = await ask(title, [quoted(gettext("Theirs"), theirs), mine], keep, gettext("Keep theirs"));
  if (choice !== null) await saveOne(spot, column, text, error.body.version as number);
}

async function saveOne(spot: Spot, column: TextColumn, text: string, seen: number): Promise<void> {
  const key = store.key(spot);
  const change = column.field === "extra" ? { extra: { [column.label]: text } } : { [column.field]: text };
  const which = column.field === "effect" ? { effect_id: spot.effect.id } : {};
  const request = async () => {
    const base_version = Math.max(seen, written.get(key) ?? 0);
    const body = { ...change, ...which, base_version };
    written.set(key, (await call<{ version: number }>("PATCH", rowUrl(spot.row), body)).version);
  };
  try {
    await showing(key, text, send(request, true));
  } catch (error) {
    await afterFailure(spot, column, text, error as ApiError);
  }
}

/** A spot for each failure mode under a cell. A component or function may be shared by several. */
export function spotsUnder(spot: Spot): Spot[] {
  const index = listing.indexOf(spot.row.id);
  if (index === undefined || !["component", "function"].includes(spot.column.extent)) return [spot];
  const [first, last] = listing.span(index, spot.column.extent);
  const byMode = new Map(listing.rows.slice(first, last + 1).map((row) => [row.mode_id, row]));
  return [...byMode.values()].map((row) => ({ ...spot, row }));
}

/** `seen` is the version that was on screen when the typing began. */
export function saveText(spots: Spot[], text: string, seen: number): void {
  for (const spot of spots) if (spot.column.kind === "text") void saveOne(spot, spot.column, text, seen);
}

async function reasonFor(spot: Spot, value: number): Promise<string | null> {
  const cell = storedRating(spot);
  if (!cell.count || (cell.low === value && cell.high === value)) return "";
  const input = h("input", { class: "form-control", required: true, pattern: ".*\\S.*", value: cell.reason });
  const figures = { factor: FACTOR_NAMES[spot.column.factor], value: showNumber(value) };
  const range = { low: showNumber(cell.low), high: showNumber(cell.high) };
  const about = spot.column.factor === "severity" ? spot.effect.text : spot.row.cause;
  const overridden =
    cell.low === cell.high ? gettext("It is rated %(low)s.") : gettext("It is rated from %(low)s to %(high)s.");
  const body = [
    h("p", { class: "fw-medium" }, [spot.row.failure_mode, about].filter(Boolean).join(" › ")),
    h("p", {}, fill(overridden, range)),
    h("label", { class: "form-label" }, gettext("Reason"), input),
  ];
  const asked = ask(fill(gettext("%(factor)s: agree on %(value)s"), figures), body, [
    { label: gettext("Agree"), tone: "primary" },
  ]);
  input.select();
  return (await asked) === null ? null : input.value;
}

export async function saveRating(spot: Spot, value: number | null, view: View = store.view): Promise<void> {
  const reason = view === "team" && value !== null ? await reasonFor(spot, value) : "";
  if (reason === null) return;
  const body = { [spot.column.factor]: value, effect: spot.effect.id, ...(reason && { reason }) };
  const request = () => call("PUT", rowUrl(spot.row, view === "mine" ? "my-rating/" : "agreed/"), body);
  try {
    await showing(store.key(spot, view), value, send(request, true));
  } catch (error) {
    toast((error as Error).message, { label: gettext("Try again"), run: () => saveRating(spot, value, view) });
  }
}

export function canRate(): boolean {
  return store.view === "mine" ? config.canEdit : config.canAgree;
}
