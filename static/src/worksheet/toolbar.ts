import { ask } from "../page/dialog";
import { byId, h } from "../page/dom";
import { fill } from "../page/words";
import { addCommands, editCommands, perform, rowCommands } from "./commands";
import { showMenu } from "./input";
import { listing } from "./listing";
import { store } from "./store";
import { table } from "./table";

function showKeys(): void {
  const keys = [
    ["← ↑ → ↓", gettext("Move from cell to cell")],
    ["Tab", gettext("Save, and go to the next cell")],
    ["Enter", gettext("Edit the cell, or just type. Again: save and go down, or to the next rating")],
    ["Alt+Enter", gettext("A new line inside the cell")],
    ["Esc", gettext("Drop the edit. Then Tab leaves the grid")],
    ["Delete", gettext("Clear the cell, or withdraw the rating")],
    [
      "Ctrl+Enter",
      gettext("Add another of what the cursor is on: a cause, effect, failure mode, function or component"),
    ],
    ["Shift+← ↑ → ↓", gettext("Select a range, as does dragging. Ctrl+A selects all")],
    ["Ctrl+C, X, V", gettext("Copy, cut and paste, to and from a spreadsheet too")],
    ...[...editCommands(), ...rowCommands()].flatMap(({ keys, label }) => (keys ? [[keys, label]] : [])),
    ["Ctrl+F", gettext("Filter rows")],
    ["Shift+F10", gettext("The row's menu")],
  ];
  const lines = keys.flatMap(([key, words]) => [h("dt", {}, h("kbd", {}, key)), h("dd", {}, words)]);
  void ask(gettext("Keys"), [h("dl", { class: "facts" }, ...lines)], [], gettext("Close"));
}

function showCount(): void {
  const [shown, count] = [listing.rows.length, store.rows.length];
  const words =
    shown < count ? gettext("%(shown)s of %(count)s rows") : ngettext("%(count)s row", "%(count)s rows", count);
  byId("count").textContent = fill(words, { shown, count });
  byId("empty").hidden = count > 0;
  byId("no-match").hidden = shown > 0 || count === 0;
}

export function watchToolbar(): void {
  const search = byId<HTMLInputElement>("search");
  const subset = document.querySelector<HTMLSelectElement>("#subset");
  const filter = () => listing.filter(search.value, subset?.value ?? "all");
  search.addEventListener("input", filter);
  subset?.addEventListener("change", filter);
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    table.element.focus({ preventScroll: true });
  });
  // The browser's own search would miss the rows that are not drawn.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "f" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    search.focus();
    search.select();
  });

  for (const [id, commands] of Object.entries({
    "add-menu": addCommands,
    "edit-menu": editCommands,
    "row-menu": rowCommands,
  })) {
    const opener = document.getElementById(id);
    opener?.addEventListener("click", () => showMenu(commands(), opener.getBoundingClientRect()));
  }
  // After a click, typing should go on in the grid. The arrow keys, which also "click", stay with the switch.
  document.getElementById("view")?.addEventListener("click", (event) => {
    if (event.detail) setTimeout(() => table.element.focus({ preventScroll: true }));
  });
  document.getElementById("first-row")?.addEventListener("click", () => {
    table.element.focus();
    for (const command of addCommands()) void perform(command);
  });
  byId("keys").addEventListener("click", showKeys);
  listing.addEventListener("change", showCount);
}
