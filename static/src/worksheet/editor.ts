// The box that a cell is typed in. It floats over the table, so that redrawing the table never disturbs it.
import { h } from "../page/dom";
import { hideToast, toast } from "../page/toast";
import { fill, parseNumber } from "../page/words";
import { config, FACTOR_NAMES } from "../rating/config";
import type { Spot } from "./columns";
import { cursor } from "./cursor";
import { canRate, save, spotsUnder } from "./saving";
import { store } from "./store";
import { type Suggestion, suggester } from "./suggestions";
import { table } from "./table";
import { showView } from "./views";

interface Edit {
  spot: Spot;
  before: string;
  replaces: boolean;
  suggest?: (typed: string) => Suggestion[];
}

/** Says why, if the cell cannot be changed. */
export function mayChange({ column }: Pick<Spot, "column">): boolean {
  if (column.kind !== "text" && column.kind !== "rating") return false;
  if (!config.canEdit) toast(gettext("Your role in this team lets you read, but not edit or rate."));
  else if (column.kind === "text" || canRate()) return true;
  else {
    const offer = { label: gettext("Go to My ratings"), run: () => showView("mine") };
    toast(gettext("Only a facilitator sets a team value. Give your own in “My ratings”."), offer);
  }
  return false;
}

/** Says "block", with the text, when several cells are pasted into it. */
class Editor extends EventTarget {
  readonly input = h("textarea", { rows: 1, "aria-controls": "suggestions" });
  private readonly list = h("div", { role: "listbox", id: "suggestions", "aria-label": gettext("Suggestions") });
  private readonly box = h("div", { class: "editor", hidden: true }, this.input, this.list);
  private edit: Edit | null = null;
  private suggestions: Suggestion[] = [];
  private chosen = -1;

  constructor() {
    super();
    table.scroller.append(this.box);
    table.addEventListener("draw", () => this.place());
    this.input.addEventListener("input", () => this.refresh());
    this.input.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      if (!text.trim().includes("\t") || this.changed) return;
      event.preventDefault();
      this.close();
      this.dispatchEvent(new CustomEvent("block", { detail: text }));
    });
    // Switching to another window is not the end of the edit.
    this.input.addEventListener("blur", () => document.hasFocus() && !this.commit(false) && this.close(false));
    this.list.addEventListener("mousedown", (event) => {
      event.preventDefault();
      this.chosen = [...this.list.children].findIndex((option) => option.contains(event.target as Node));
      this.commit();
    });
  }

  get spot(): Spot | null {
    return this.edit?.spot ?? null;
  }

  get changed(): boolean {
    return this.edit !== null && this.input.value.trim() !== this.edit.before;
  }

  /** With `replace`, the box starts empty, and the key being pressed lands in it. */
  open(replace: boolean): boolean {
    const spot = cursor.spot;
    if (!spot || !mayChange(spot) || !cursor.reveal()) return false;
    const isRating = spot.column.kind === "rating";
    const before = isRating ? String(store.rating(spot) ?? "") : store.text(spot);
    const edit: Edit = { spot, before, replaces: replace };
    this.edit = edit;
    this.input.value = replace ? "" : before;
    this.input.inputMode = isRating ? "decimal" : "text";
    this.input.setAttribute("aria-label", spot.column.title ?? spot.column.label);
    this.box.className = `editor ${spot.column.kind}`;
    this.box.hidden = false;
    this.refresh();
    this.input.focus({ preventScroll: true });
    if (isRating) this.input.select();
    edit.suggest = suggester(spot, () => this.edit === edit && this.chosen < 0 && this.refresh());
    return true;
  }

  private place(): void {
    if (!this.edit) return;
    const { row, column, effect } = this.edit.spot;
    const cell = table.cell(row, column, effect)?.getBoundingClientRect();
    if (!cell) return;
    const origin = table.element.getBoundingClientRect();
    const underHead = table.scroller.getBoundingClientRect().top + table.head.offsetHeight;
    const top = Math.max(cell.top, Math.min(underHead, cell.bottom - 32));
    const width = column.kind === "rating" ? cell.width : Math.max(cell.width, 220);
    const left = Math.min(cell.left - origin.left, origin.width - width);
    Object.assign(this.box.style, { left: `${left}px`, top: `${top - origin.top}px`, width: `${width}px` });
    this.input.style.height = "0";
    this.input.style.height = `${Math.max(this.input.scrollHeight + 4, Math.min(cell.bottom - top, 120))}px`;
  }

  private refresh(): void {
    this.suggestions = this.edit?.suggest?.(this.input.value.trim()) ?? [];
    this.input.removeAttribute("aria-invalid");
    this.choose(-1);
    this.place();
  }

  private choose(index: number): void {
    this.chosen = index;
    const options = this.suggestions.map(({ label, detail }, at) => {
      const attributes = { role: "option", id: `suggestion-${at}`, "aria-selected": String(at === index) };
      return h("div", attributes, label, detail && h("small", {}, detail));
    });
    this.list.replaceChildren(...options);
    this.list.hidden = options.length === 0;
    this.input.setAttribute("aria-activedescendant", index < 0 ? "" : `suggestion-${index}`);
  }

  /** False if there are no suggestions to step through. */
  step(by: 1 | -1): boolean {
    this.choose(Math.max(-1, Math.min(this.chosen + by, this.suggestions.length - 1)));
    return this.suggestions.length > 0;
  }

  type(text: string): void {
    this.input.setRangeText(text, this.input.selectionStart, this.input.selectionEnd, "end");
    this.refresh();
  }

  /** False if the value is refused, and the box stays open. */
  commit(refocus = true): boolean {
    if (!this.edit) return true;
    const { spot, before, replaces } = this.edit;
    const suggestion = this.suggestions[this.chosen];
    const text = suggestion?.label ?? this.input.value.trim();
    const value = text === "" ? null : parseNumber(text);
    const top = config.levels[spot.column.factor].length;
    if (spot.column.kind === "rating" && value !== null && !(value >= 1 && value <= top)) {
      const words = { factor: FACTOR_NAMES[spot.column.factor], top, text };
      toast(fill(gettext("%(factor)s must be from 1 to %(top)s, not “%(text)s”."), words));
      this.input.setAttribute("aria-invalid", "true");
      this.input.select();
      return false;
    }
    this.close(refocus);
    if (suggestion?.run) suggestion.run();
    else if (spot.column.kind === "text" && text !== before)
      void save(spotsUnder(spot).map((each) => ({ spot: each, value: text, was: before })));
    // Typing the very value that is shown still agrees it.
    else if (spot.column.kind === "rating" && (text !== before || replaces)) void save([{ spot, value }]);
    return true;
  }

  close(refocus = true): void {
    this.edit = null;
    if (refocus) hideToast();
    if (refocus) table.element.focus({ preventScroll: true });
    this.box.hidden = true;
  }
}

export const editor = new Editor();
