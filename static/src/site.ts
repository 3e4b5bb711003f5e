// What every page does.
import htmx from "htmx.org";
import { closest } from "./page/dom";
import { showLocalTimes, takeLocalTimes } from "./page/times";

Object.assign(htmx.config, {
  allowEval: false,
  allowScriptTags: false,
  includeIndicatorStyles: false,
  historyCacheSize: 0,
  refreshOnHistoryMiss: true,
  // A refused request is answered by the same page, with its message.
  responseHandling: [{ code: "200|400", swap: true }, ...htmx.config.responseHandling],
});

// Signed out, or deleted meanwhile: the whole page can say so better than a part of it.
document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr, isError } = (event as CustomEvent<{ xhr: XMLHttpRequest; isError: boolean }>).detail;
  if (isError || new URL(xhr.responseURL).searchParams.has("next")) {
    event.preventDefault();
    location.assign(xhr.responseURL);
  }
});

htmx.onLoad((content) => content instanceof Element && showLocalTimes(content));
takeLocalTimes();

// On a phone, the current tab may lie beyond the edge.
const tab = document.querySelector<HTMLElement>(".tab[aria-current=page]");
tab?.parentElement?.scrollTo({ left: tab.offsetLeft - innerWidth / 3 });

function isChanged(field: HTMLInputElement | HTMLSelectElement): boolean {
  if (field instanceof HTMLSelectElement) {
    return (
      field.selectedIndex !==
      Math.max(
        0,
        [...field.options].findIndex((option) => option.defaultSelected),
      )
    );
  }
  if (field.type === "checkbox" || field.type === "radio") return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

// Something may have been chosen while the scripts were still on their way.
addEventListener("load", () => {
  const chosenEarly = [...document.querySelectorAll<HTMLInputElement>("[hx-trigger] :is(input, select)[name]")].find(
    isChanged,
  );
  for (const name of ["input", "change"]) chosenEarly?.dispatchEvent(new Event(name, { bubbles: true }));
});

async function copy(button: HTMLElement): Promise<void> {
  const input = button.previousElementSibling as HTMLInputElement;
  input.select();
  // The clipboard API is missing on plain HTTP, which is how an office network often serves this.
  if (navigator.clipboard) await navigator.clipboard.writeText(input.value);
  else document.execCommand("copy");
  button.querySelector("span")?.replaceChildren(gettext("Copied"));
}

function closeMenus(except: Element | null): void {
  for (const menu of document.querySelectorAll<HTMLDetailsElement>("details.menu")) menu.open &&= menu === except;
}

document.addEventListener("click", (event) => {
  const button = closest(event, "[data-copy]");
  if (button) void copy(button);
  if (closest(event, "[data-print]")) print();
  closeMenus(closest(event, "details.menu"));
});
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));

document.addEventListener("change", (event) => {
  const all = closest<HTMLInputElement>(event, "[data-ticks]");
  for (const box of all?.form?.querySelectorAll<HTMLInputElement>(`[name=${all.dataset.ticks}]`) ?? []) {
    box.checked = all?.checked ?? false;
  }
});

// A double click must not make two of anything.
let submittedAt = -Infinity;
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || !(event.target as HTMLFormElement).matches("[method=post]")) return;
  if (event.timeStamp - submittedAt < 3000) event.preventDefault();
  else submittedAt = event.timeStamp;
});

// Uploading and reading a large file takes a while, and the page must not look idle meanwhile.
document.addEventListener("submit", ({ target, submitter }) => {
  if ((target as HTMLFormElement).enctype === "multipart/form-data") submitter?.classList.add("btn-loading");
});
addEventListener("pageshow", () => document.querySelector(".btn-loading")?.classList.remove("btn-loading"));

const form = document.querySelector("form[data-autofocus]");
if (form && !form.contains(document.activeElement)) {
  const first = form.querySelector(".is-invalid") ?? form.querySelector(":is(.form-control, .form-select):enabled");
  (first as HTMLElement | null)?.focus();
}
