import { button, h } from "./dom";

interface Choice {
  label: string;
  tone?: "primary" | "danger";
}

/** Resolves with the index of the choice, or null when dismissed. Enter in a field makes the first choice.
 * With `dismiss` null, a choice must be made. */
export function ask(
  title: string,
  body: (Node | string)[],
  choices: Choice[],
  dismiss?: string | null,
): Promise<number | null> {
  const buttons = choices.map(({ label, tone }, value) =>
    h("button", { class: tone ? `btn btn-${tone}` : "btn", value }, label),
  );
  const cancel = button({ class: "btn btn-ghost-secondary" }, () => dialog.close(), dismiss ?? gettext("Cancel"));
  const dialog = h(
    "dialog",
    { class: "question", "aria-label": title },
    h(
      "form",
      { method: "dialog" },
      h("h2", { tabindex: dismiss === null ? -1 : undefined }, title),
      ...body,
      h("div", { class: "buttons" }, ...buttons, dismiss !== null && cancel),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  // It may open unasked, in the middle of typing, and a stray Enter or space must not answer it.
  if (dismiss === null) dialog.querySelector("h2")?.focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      if (dismiss === null && dialog.returnValue === "") return dialog.showModal();
      dialog.remove();
      resolve(dialog.returnValue === "" ? null : Number(dialog.returnValue));
    });
  });
}

export async function confirmed(action: string, question: string): Promise<boolean> {
  return (await ask(action, [h("p", {}, question)], [{ label: action, tone: "primary" }])) !== null;
}
