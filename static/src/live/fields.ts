// Fields that are saved as they are changed. The nearest `data-saves="PATCH /api/…"` says where, with its `data-body`.
// With `data-together`, all the fields inside it are sent at once.
import { call } from "../page/api";
import { closest } from "../page/dom";
import { toast } from "../page/toast";
import { refresh } from "./regions";

type Field = HTMLInputElement | HTMLSelectElement;

// In turn, or an earlier value could overtake a later one.
let saving = Promise.resolve();

/** The server refuses what is no number, and says so. */
function typed(field: Field): string | null {
  return "number" in field.dataset ? field.value.trim().replace(",", ".") || null : field.value;
}

async function save(field: Field, holder: HTMLElement, values: object): Promise<void> {
  const [method = "", url = ""] = (holder.dataset.saves ?? "").split(" ");
  try {
    await call(method, url, { ...JSON.parse(holder.dataset.body ?? "{}"), ...values });
    field.ariaInvalid = null;
    field.removeAttribute("title");
    delete field.dataset.unsaved;
    toast(gettext("Saved"));
    refresh([...document.querySelectorAll<HTMLElement>("[data-live]")].filter((region) => region.contains(field)));
  } catch (error) {
    field.ariaInvalid = "true";
    field.title = (error as Error).message;
    toast(`${field.ariaLabel}: ${field.title}`);
  }
}

export function watchFields(): void {
  document.addEventListener("input", (event) => {
    const field = closest<Field>(event, "[data-saves] [name]");
    if (field) field.dataset.unsaved = "";
  });
  document.addEventListener("change", (event) => {
    const field = closest<Field>(event, "[data-saves] [name]");
    const holder = field?.closest<HTMLElement>("[data-saves]");
    if (!field || !holder) return;
    const fields = "together" in holder.dataset ? [...holder.querySelectorAll<Field>("[name]")] : [field];
    const values = Object.fromEntries(fields.map((each) => [each.name, typed(each)]));
    saving = saving.then(() => save(field, holder, values));
  });
  // Enter goes down the column, as in a spreadsheet.
  document.addEventListener("keydown", (event) => {
    const field = closest<HTMLInputElement>(event, "[data-saves] input[name]");
    if (!field || event.key !== "Enter") return;
    const column = [...document.querySelectorAll<HTMLInputElement>(`[data-saves] input[name=${field.name}]`)];
    const next = column[column.indexOf(field) + (event.shiftKey ? -1 : 1)];
    next?.focus();
    next?.select();
  });
  addEventListener("beforeunload", (event) => {
    if (document.querySelector("[data-unsaved][aria-invalid]")) event.preventDefault();
  });
}
