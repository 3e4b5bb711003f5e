// The grid's keys.
import { openMenu } from "../page/menu";
import { COLUMNS, editable } from "./columns";
import { addCommands, type Command, editCommands, openDetails, perform, rowCommands, running } from "./commands";
import { cursor } from "./cursor";
import { editor } from "./editor";
import { clear } from "./selection";
import { store } from "./store";
import { table } from "./table";
import { redo } from "./undo";

const PAGE = 10;
const ARROWS: Record<string, string> = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };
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

export function contextMenu(at?: { left: number; bottom: number }): void {
  const adding = addCommands().filter(({ keys }) => keys);
  const commands = [...adding.map((command) => ({ ...command, label: `+ ${command.label}` })), ...rowCommands()];
  if (at) showMenu(commands, at);
}

export function activate(): void {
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
  End: () => cursor.go(cursor.index, COLUMNS.findLast(editable)),
  "Ctrl+Home": () => cursor.go(0, COLUMNS.find(editable)),
  "Ctrl+End": () => cursor.go(Infinity, COLUMNS.findLast(editable)),
  "Ctrl+↑": () => cursor.go(0),
  "Ctrl+↓": () => cursor.go(Infinity),
  PageUp: () => cursor.go(cursor.index - PAGE),
  PageDown: () => cursor.go(cursor.index + PAGE),
};

function selectAll(): void {
  cursor.go(Infinity, COLUMNS.findLast(editable), 0, false);
  cursor.extend(() => cursor.go(0, COLUMNS[0], 0, false));
}

const ACTIONS: Record<string, () => unknown> = {
  "Ctrl+A": () => store.whenWhole(selectAll),
  "Ctrl+Shift+Z": redo,
  Escape: () => cursor.anchor && cursor.go(cursor.index, undefined, 0, false),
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
  const command = [...addCommands(), ...rowCommands(), ...editCommands()].find((each) => each.keys === keys);
  const [action, extension] = [MOVES[keys] ?? ACTIONS[keys], MOVES[keys.replace("Shift+", "")]];
  // The last row is not known until all have arrived, and keys typed meanwhile are meant for it.
  if (store.version === null && /^Ctrl\+(Shift\+)?(End|↓)$/.test(keys))
    void perform({ label: keys, run: () => store.reach(0).then(() => inGrid(event)) });
  else if (command) void perform(command);
  else if (action) action();
  else if (extension) cursor.extend(extension);
  else return isTyping(event) && !editor.open(true);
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

export function watchInput(): void {
  running.addEventListener("end", replay);
  table.scroller.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const waits = running.count > 0 && !/^F\d+$/.test(event.key);
    if (waits) typedAhead.push(event);
    if (waits || press(event)) event.preventDefault();
  });
}
