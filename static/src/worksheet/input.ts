// The grid's keys and clicks.
import { closest } from "../page/dom";
import { openMenu } from "../page/menu";
import { closePanel } from "../page/panel";
import { showNumber } from "../page/words";
import { COLUMNS, type Column, columnNamed, onPhone } from "./columns";
import { addCommands, type Command, offerUndo, openDetails, perform, rowCommands, running } from "./commands";
import { cursor } from "./cursor";
import { editor, mayChange } from "./editor";
import { listing } from "./listing";
import { saveRating, saveText, spotsUnder } from "./saving";
import { store } from "./store";
import { table } from "./table";

const PAGE = 10;
const ARROWS: Record<string, string> = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };
const editable = (column: Column) => column.kind === "text" || column.kind === "rating";
const typedAhead: KeyboardEvent[] = [];
let leaving = false;

function chord(event: KeyboardEvent): string {
  // On a Mac, Alt turns a letter into a symbol.
  const key = event.altKey && event.code.startsWith("Key") ? event.code.slice(3) : (ARROWS[event.key] ?? event.key);
  const held = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  return [...held.filter(Boolean), key.length === 1 ? key.toUpperCase() : key].join("+").replace("Backspace", "Delete");
}

/** AltGr, with which many keyboards type symbols, arrives as Ctrl and Alt together. */
function isTyping(event: KeyboardEvent): boolean {
  const character = [...event.key].length === 1 || ["Dead", "Process"].includes(event.key);
  return character && !event.metaKey && (!event.ctrlKey || event.altKey);
}

export function showMenu(commands: Command[], at: { left: number; bottom: number }): void {
  const items = commands.map((command) => ({ ...command, run: () => perform(command) }));
  if (items.length) openMenu(items, at, table.element);
}

function contextMenu(at?: { left: number; bottom: number }): void {
  const adding = addCommands().filter(({ keys }) => keys);
  const commands = [...adding.map((command) => ({ ...command, label: `+ ${command.label}` })), ...rowCommands()];
  if (at) showMenu(commands, at);
}

function clear(): void {
  const spot = cursor.spot;
  if (!spot || !mayChange(spot)) return;
  const text = store.text(spot);
  if (spot.column.kind === "rating") void saveRating(spot, null);
  else if (text) {
    const spots = spotsUnder(spot);
    saveText(spots, "", store.version ?? 0);
    offerUndo(gettext("Cleared."), () => saveText(spots, text, store.version ?? 0));
  }
}

function activate(): void {
  const spot = cursor.spot;
  if (spot && editable(spot.column)) editor.open(false);
  else if (spot) void openDetails(spot);
  else if (store.rows.length === 0) for (const command of addCommands()) void perform(command);
}

const MOVES: Record<string, () => unknown> = {
  "↑": () => cursor.vertically(-1),
  "↓": () => cursor.vertically(1),
  "←": () => cursor.sideways(-1),
  "→": () => cursor.sideways(1),
  Home: () => cursor.go(cursor.index, COLUMNS.find(editable)),
  End: () => cursor.go(cursor.index, COLUMNS.at(-1)),
  "Ctrl+Home": () => cursor.go(0, COLUMNS.find(editable)),
  "Ctrl+End": () => cursor.go(Infinity, COLUMNS.at(-1)),
  "Ctrl+↑": () => cursor.go(0),
  "Ctrl+↓": () => cursor.go(Infinity),
  PageUp: () => cursor.go(cursor.index - PAGE),
  PageDown: () => cursor.go(cursor.index + PAGE),
  Enter: activate,
  F2: activate,
  Delete: clear,
  "Shift+F10": () => contextMenu(cursor.reveal()?.getBoundingClientRect()),
};

/** True if the key is dealt with, and the browser should leave it alone. */
function inGrid(event: KeyboardEvent): boolean {
  const keys = chord(event);
  const wasLeaving = leaving;
  if (event.key !== "Shift") leaving = keys === "Escape";
  if (event.key === "Tab") return !wasLeaving && cursor.onward(event.shiftKey ? -1 : 1, editable);
  const command = [...addCommands(), ...rowCommands()].find((each) => each.keys === keys);
  if (command) void perform(command);
  else if (MOVES[keys]) MOVES[keys]();
  else return (isTyping(event) || keys === "Ctrl+V") && !editor.open(true);
  return true;
}

function inEditor(event: KeyboardEvent): boolean {
  const keys = chord(event);
  const isRating = editor.spot?.column.kind === "rating";
  if (keys === "Escape") editor.close();
  else if (keys === "Alt+Enter" || keys === "Shift+Enter") editor.type(isRating ? "" : "\n");
  else if (keys === "Enter") {
    if (!editor.commit()) return true;
    if (isRating) cursor.onward(1, (column) => column.kind === "rating");
    else cursor.vertically(1);
  } else if (event.key === "Tab" || keys === "Ctrl+Enter" || (isRating && event.key in ARROWS)) {
    if (editor.commit()) inGrid(event);
  } else return (keys === "↓" || keys === "↑") && editor.step(keys === "↓" ? 1 : -1);
  return true;
}

function press(event: KeyboardEvent): boolean {
  return editor.spot ? inEditor(event) : inGrid(event);
}

function replay(): void {
  while (!running.count && typedAhead.length) {
    const event = typedAhead.shift() as KeyboardEvent;
    if (press(event) || !editor.spot) continue;
    if (event.key === "Backspace") editor.input.value = editor.input.value.slice(0, -1);
    else if (isTyping(event) && [...event.key].length === 1) editor.type(event.key);
  }
}

function pointAt(event: MouseEvent): boolean {
  const cell = closest(event, ".cell");
  const first = listing.indexOf(Number(cell?.closest("tr")?.dataset.row));
  if (!cell || first === undefined) return false;
  // In a shared cell, the row that is level with the pointer.
  const rows = listing.rows.slice(first, first + (cell.closest("td")?.rowSpan ?? 1));
  const offset = rows.findLastIndex((row) => (table.line(row)?.getBoundingClientRect().top ?? 0) <= event.clientY);
  const effect = rows[0]?.effects.findIndex(({ id }) => id === Number(cell.dataset.effect));
  cursor.go(first + Math.max(0, offset), columnNamed(cell.dataset.column ?? ""), effect, false);
  return true;
}

export function watchInput(): void {
  running.addEventListener("end", replay);
  table.scroller.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const waits = running.count > 0 && !/^F\d+$/.test(event.key);
    if (waits) typedAhead.push(event);
    if (waits || press(event)) event.preventDefault();
  });

  let wasActive = false;
  table.element.addEventListener("mousedown", (event) => {
    wasActive = closest(event, "#active-cell") !== null;
    if (!pointAt(event)) return;
    event.preventDefault();
    if (!closest(event, "a")) closePanel();
    table.element.focus({ preventScroll: true });
  });
  table.element.addEventListener("click", (event) => {
    if (closest(event, "th")) table.element.focus({ preventScroll: true });
    else if (closest(event, "a") && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      activate();
    } else if (onPhone && wasActive && cursor.spot?.column.kind === "text") activate();
  });
  table.element.addEventListener("dblclick", (event) => closest(event, ".cell") && activate());
  table.element.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    const pointer = { left: event.clientX, bottom: event.clientY };
    contextMenu(event.button === 2 ? pointer : cursor.reveal()?.getBoundingClientRect());
  });
  document.addEventListener("copy", (event) => {
    const spot = cursor.spot;
    if (!spot || document.activeElement !== table.element) return;
    const text = spot.column.kind === "rating" ? showNumber(store.rating(spot)) : store.text(spot);
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  });
}
