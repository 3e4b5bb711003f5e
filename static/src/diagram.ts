// The editor of fault trees, fishbones and networks. The server draws it; the address holds what is chosen.
import { lightUp, moveFrom, reveal, watchCanvas } from "./diagram/canvas";
import { refreshNow } from "./live/regions";
import { byId, closest } from "./page/dom";

const editor = byId("editor");
const canvas = () => byId("canvas");
const asked = (name: string) => new URLSearchParams(location.search).get(name) ?? "";
let loading = Promise.resolve();
let polling = 0;
let adding = false;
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

editor.addEventListener("answered", async (event) => {
  event.preventDefault();
  const source = event.target as HTMLElement;
  const { id, parts, part } = (event as CustomEvent<{ id?: number; parts?: unknown; part?: string }>).detail;
  if (parts && String(id) !== editor.dataset.diagram) return location.assign(`../${id}/`);
  const { under = "", then } = source.dataset;
  const solving = source.id === "solve";
  const renamed = source.matches("[name=name]") && source.id === `name-${asked("part") || editor.dataset.chosen}`;
  solvesAgain ||= solving;
  adding ||= then === "label";
  if ("removes" in source.dataset) await show({ part: under, under: "" });
  else await show(part && (then || renamed) ? { part, ...(renamed ? {} : { under }) } : {});
  adding &&= then !== "label";
  if (then) reveal(chosen());
  if (then === "label") focusOn("label");
  else if (document.activeElement === document.body) canvas().focus({ preventScroll: true });
  if (solvesAgain && !solving) editor.querySelector<HTMLElement>("#solve[data-quick]:enabled")?.click();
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

editor.addEventListener("keydown", async (event) => {
  const done = event.key === "Escape" || (event.key === "Enter" && !event.shiftKey);
  if (done && closest(event, "#inspector [data-saves] :is(input, textarea)")) {
    event.preventDefault();
    event.stopPropagation();
    return canvas().focus({ preventScroll: true });
  }
  if (event.target !== canvas() || event.altKey) return;
  const key = (event.ctrlKey || event.metaKey ? "Control+" : "") + event.key.replace(/^.$/, (e) => e.toUpperCase());
  const pressed = () => editor.querySelector<HTMLElement>(`[aria-keyshortcuts~="${CSS.escape(key)}"]`);
  if (!(key.startsWith("Arrow") || key === "Enter" || pressed())) return;
  event.preventDefault();
  if (key.startsWith("Arrow")) return choose(moveFrom(chosen(), key));
  // Letters that are typed too early for a new part's label are no commands.
  if (adding || editor.querySelector("[data-then=label][aria-busy]")) return;
  await loading;
  if (key === "Enter") focusOn("label");
  else pressed()?.click();
});

watchCanvas(editor);
settle();
reveal(chosen(), true);
