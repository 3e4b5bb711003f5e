import { button, h } from "./dom";

export interface Choice {
  label: string;
  tone?: "primary" | "danger";
}

/** Resolves with the index of the choice, or null when dismissed. Enter in a field makes the first choice. */
export function ask(
  title: string,
  body: (Node | string)[],
  choices: Choice[],
  dismiss?: string,
): Promise<number | null> {
  const buttons = choices.map(({ label, tone }, value) => h("button", { class: `btn btn-${tone}`, value }, label));
  const cancel = button({ class: "btn btn-ghost-secondary" }, () => dialog.close(), dismiss ?? gettext("Cancel"));
  const dialog = h(
    "dialog",
    { class: "question", "aria-label": title },
    h("form", { method: "dialog" }, h("h2", {}, title), ...body, h("div", { class: "buttons" }, ...buttons, cancel)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "" ? null : Number(dialog.returnValue));
    });
  });
}
