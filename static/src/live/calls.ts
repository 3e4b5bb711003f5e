// Buttons and forms that call the API: `data-call="POST /api/…"`, with `data-body` as JSON and a form's own fields.
// `data-confirm` asks first. `data-done` is said afterwards. `details[data-asks]` holds a form until it is sent.
import { call } from "../page/api";
import { confirmed } from "../page/dialog";
import { closest } from "../page/dom";
import { toast } from "../page/toast";
import { answered } from "./regions";

export async function run(element: HTMLElement): Promise<void> {
  const { call: line = "", body = "{}", confirm, done } = element.dataset;
  const [method = "", url = ""] = line.split(" ");
  const form = element instanceof HTMLFormElement ? element : undefined;
  if (element.ariaBusy || (confirm && !(await confirmed(element.textContent?.trim() ?? "", confirm)))) return;
  const typed = form ? Object.fromEntries(new FormData(form)) : {};
  element.ariaBusy = "true";
  try {
    const answer = await call(method, url, method === "DELETE" ? undefined : { ...JSON.parse(body), ...typed });
    form?.reset();
    form?.closest("details[data-asks]")?.removeAttribute("open");
    if (done) toast(done);
    answered(element, answer);
  } catch (error) {
    toast((error as Error).message);
  } finally {
    element.ariaBusy = null;
  }
}

export function watchCalls(): void {
  // Or drawing the page again would take back what has been chosen but not yet sent.
  document.addEventListener("input", (event) => {
    closest(event, "form[data-call] select")?.setAttribute("data-unsaved", "");
  });
  document.addEventListener("reset", (event) => {
    for (const each of closest(event, "form[data-call]")?.querySelectorAll("select") ?? []) delete each.dataset.unsaved;
  });
  const ask = (event: Event) => closest(event, "details[data-asks][open]")?.querySelector("input")?.focus();
  document.addEventListener("toggle", ask, true);
  document.addEventListener("click", (event) => {
    const button = closest(event, "button[data-call]");
    if (button) void run(button);
  });
  document.addEventListener("submit", (event) => {
    const form = closest(event, "form[data-call]");
    if (!form) return;
    event.preventDefault();
    void run(form);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    closest<HTMLFormElement>(event, "form[data-call]")?.requestSubmit();
  });
}
