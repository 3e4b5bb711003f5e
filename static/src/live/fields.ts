// Fields that are saved as they are changed. The nearest `data-saves="PATCH /api/…"` says where, with its `data-body`.
// With `data-together`, all the fields inside it are sent at once. A field's `data-version` is its `base_version`.
import { ApiError, call } from "../page/api";
import { closest } from "../page/dom";
import { toast } from "../page/toast";
import { answered } from "./regions";

type Field = HTMLInputElement | HTMLSelectElement;

// In turn, or an earlier value could overtake a later one.
let saving = Promise.resolve();

const THOUSANDS = (0.5).toLocaleString(document.documentElement.lang).includes(",") ? "." : ",";

/** The server refuses whatever else is no number, and says so. */
function typed(field: Field): string | boolean | null {
  if (field.type === "checkbox") return (field as HTMLInputElement).checked;
  if ("optional" in field.dataset) return field.value || null;
  if (!("number" in field.dataset)) return field.value;
  const text = field.value.trim();
  if (new RegExp(`^[1-9]\\d{0,2}[${THOUSANDS}]\\d{3}$`).test(text)) {
    throw new Error(gettext("This could be thousands or a fraction. Write it without a mark for thousands."));
  }
  return text.replace(",", ".").replace(/^([\d.]+)\s*%$/, "$1e-2") || null;
}

async function save(field: Field, holder: HTMLElement): Promise<void> {
  const [method = "", url = ""] = (holder.dataset.saves ?? "").split(" ");
  const fields = "together" in holder.dataset ? [...holder.querySelectorAll<Field>("[name]")] : [field];
  const sent = new Map(fields.map((each) => [each, each.value]));
  try {
    const values = Object.fromEntries(fields.map((each) => [each.name, typed(each)]));
    const base_version = field.dataset.version;
    const answer = await call(method, url, { ...JSON.parse(holder.dataset.body ?? "{}"), ...values, base_version });
    for (const each of fields) {
      each.ariaInvalid = null;
      each.removeAttribute("title");
      if (sent.get(each) === each.value) delete each.dataset.unsaved;
    }
    const refused = document.querySelector("[data-unsaved][aria-invalid]");
    toast(refused ? gettext("Saved, but the field in red is not.") : gettext("Saved"));
    answered(field, answer);
  } catch (error) {
    if (error instanceof ApiError && error.status === 409) field.dataset.version = String(error.body.version);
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
    saving = saving.then(() => save(field, holder));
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
