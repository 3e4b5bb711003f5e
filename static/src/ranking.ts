import { byId, closest } from "./page/dom";
import { watchPanel } from "./page/panel";
import { watchWeights } from "./ranking/weights";

const form = byId<HTMLFormElement>("options");
let pressed: string | undefined;

document.addEventListener("click", (event) => {
  const button = closest<HTMLButtonElement>(event, "[data-set]");
  if (!button?.dataset.set) return;
  (form.elements.namedItem(button.dataset.set) as HTMLInputElement).value = button.value;
  pressed = `[data-set=${button.dataset.set}][value=${button.value}]`;
  form.requestSubmit();
});

document.addEventListener("htmx:afterSwap", (event) => {
  if (closest(event, "#panel")) return;
  // The server knows which options a method uses. A refused one must stay, to be corrected.
  const used = document.getElementById("method")?.dataset.used?.split(" ") ?? [];
  for (const group of form.querySelectorAll<HTMLElement>("[data-option]")) {
    group.hidden = !used.includes(group.dataset.option ?? "");
  }
  if (!form.elements.namedItem("revision")) sessionStorage.setItem(location.pathname, location.search);
  // The button that was pressed has been replaced with the results.
  if (pressed) document.querySelector<HTMLElement>(pressed)?.focus({ preventScroll: true });
  pressed = undefined;
});

// Coming back from the worksheet keeps the method and its options.
const remembered = sessionStorage.getItem(location.pathname);
if (location.search && !form.elements.namedItem("revision")) sessionStorage.setItem(location.pathname, location.search);
else if (remembered && !location.search) location.replace(remembered);

watchPanel();
if (document.getElementById("preset")) watchWeights();
