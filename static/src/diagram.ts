// The editor of fault trees, fishbones and networks. The server draws it; the address holds what is chosen.
import { lightUp, moveFrom, reveal, watchCanvas } from "./diagram/canvas";
import { run } from "./live/calls";
import { refreshNow } from "./live/regions";
import { byId, closest } from "./page/dom";

const editor = byId("editor");
const canvas = () => byId("canvas");
const asked = (name: string) => new URLSearchParams(location.search).get(name) ?? "";
let loading = Promise.resolve();
let polling = 0;
let following = Promise.resolve();
// Once it has been solved here, it is solved again after each edit.
let solvesAgain = !!document.getElementById("results");

function chosen(): SVGElement | undefined {
  const part = asked("part") || editor.dataset.chosen;
  const marks = [...canvas().querySelectorAll<SVGElement>("[data-part]")].filter((each) => each.dataset.part === part);
  return marks.find((each) => each.dataset.under === asked("under")) ?? marks[0];
}

function mark(): void {
  for (const each of canvas().querySelectorAll(".chosen")) each.classList.remove("chosen");
  chosen()?.classList.add("chosen");
}

function show(changes: Record<string, string>): Promise<void> {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`);
  mark();
  // Until the answer comes, its buttons and fields are another part's.
  if ("part" in changes && changes.part !== editor.dataset.chosen) byId("inspector").inert = true;
  loading = refreshNow([editor]);
  return loading;
}

function choose(target: SVGElement | undefined): void {
  if (!target) return;
  reveal(target);
  void show({ part: target.dataset.part ?? "", under: target.dataset.under ?? "" });
}

function toggle(gate: string): void {
  const toggled = new Set(asked("toggled").split(",").filter(Boolean));
  if (!toggled.delete(gate)) toggled.add(gate);
  void show({ toggled: [...toggled].join(",") }).then(() => reveal(chosen()));
}

function focusOn(name: string): void {
  const field = editor.querySelector<HTMLInputElement>(`#inspector [data-saves] [name=${name}]`);
  field?.focus({ preventScroll: true });
  field?.select();
}

function settle(): void {
  mark();
  lightUp();
  clearTimeout(polling);
  if (document.getElementById("solving")) polling = setTimeout(() => refreshNow([editor]), 300);
}

editor.addEventListener("refreshed", settle);

async function follow(event: Event): Promise<void> {
  const source = event.target as HTMLElement;
  const { id, parts, part } = (event as CustomEvent<{ id?: number; parts?: unknown; part?: string }>).detail;
  if (parts && String(id) !== editor.dataset.diagram) return location.assign(`../${id}/`);
  const { under = "", then } = source.dataset;
  const solving = source.id === "solve";
  const renamed = source.matches("[name=name]") && source.id === `name-${asked("part") || editor.dataset.chosen}`;
  solvesAgain ||= solving;
  if ("removes" in source.dataset) await show({ part: under, under: "" });
  else await show(part && (then || renamed) ? { part, ...(renamed ? {} : { under }) } : {});
  if (then) reveal(chosen());
  if (then === "label") focusOn("label");
  else if (document.activeElement === document.body) canvas().focus({ preventScroll: true });
  if (solvesAgain && !solving) editor.querySelector<HTMLElement>("#solve[data-quick]:enabled")?.click();
}

editor.addEventListener("answered", (event) => {
  event.preventDefault();
  following = follow(event);
});

editor.addEventListener("click", (event) => {
  choose(closest<HTMLElement & SVGElement>(event, "#canvas [data-part]") ?? undefined);
  const button = closest<HTMLButtonElement>(event, "button[data-sets]");
  const { sets = "" } = button?.dataset ?? {};
  if (!button) return;
  if (sets === "toggled") toggle(button.value);
  else void show({ [sets]: button.value }).then(() => reveal(chosen()));
  if (sets === "part") canvas().scrollIntoView({ block: "nearest" });
});

editor.addEventListener("dblclick", async (event) => {
  if (!closest(event, "#canvas")) return;
  await loading;
  if (chosen()?.dataset.collapsed !== undefined) toggle(editor.dataset.chosen ?? "");
  else focusOn("label");
});

const shortcut = (key: string) => editor.querySelector<HTMLElement>(`[aria-keyshortcuts~="${CSS.escape(key)}"]`);

/** Each key waits for the one before it, so that a label can be typed before its part has been drawn. */
async function press(key: string, command: string): Promise<void> {
  if (document.activeElement?.matches("#inspector textarea")) {
    if (key === "Enter") canvas().focus({ preventScroll: true });
    // Unlike setting the value, this counts as the user's own change.
    else if (key.length === 1 && !command.startsWith("Control+")) document.execCommand("insertText", false, key);
    else if (key === "Backspace") document.execCommand("delete");
    return;
  }
  if (command.startsWith("Arrow")) return choose(moveFrom(chosen(), key));
  await loading;
  const target = shortcut(command);
  if (key === "Enter") focusOn("label");
  else if (target?.matches("[data-call]:enabled")) await run(target).then(() => following);
  else target?.click();
}

let pressing = Promise.resolve();
let waiting = 0;

editor.addEventListener("keydown", (event) => {
  const { key } = event;
  const done = key === "Escape" || (key === "Enter" && !event.shiftKey);
  if (done && closest(event, "#inspector [data-saves] :is(input, textarea)")) {
    event.preventDefault();
    event.stopPropagation();
    return canvas().focus({ preventScroll: true });
  }
  const control = event.ctrlKey || event.metaKey;
  const command = (control ? "Control+" : "") + (key.length === 1 ? key.toUpperCase() : key);
  const early = waiting && !control && (key.length === 1 || key === "Backspace");
  if (event.target !== canvas() || event.altKey) return;
  if (!(early || command.startsWith("Arrow") || key === "Enter" || shortcut(command))) return;
  event.preventDefault();
  waiting++;
  pressing = pressing.then(() => press(key, command).finally(() => waiting--));
});

watchCanvas(editor);
settle();
reveal(chosen(), true);
