// The side panel that shows one row.
import htmx from "htmx.org";
import { byId, closest } from "./dom";

let opener: Element | null = null;

export async function openPanel(url: string): Promise<void> {
  const frame = byId("panel-frame");
  if (!frame.contains(document.activeElement)) opener = document.activeElement;
  await htmx.ajax("get", url, { target: "#panel", swap: "innerHTML" });
  frame.hidden = false;
  frame.scrollTop = 0;
  frame.focus();
}

export function closePanel(): void {
  const frame = byId("panel-frame");
  if (frame.contains(document.activeElement) && opener instanceof HTMLElement) opener.focus({ preventScroll: true });
  frame.hidden = true;
}

export function watchPanel(): void {
  document.addEventListener("keydown", (event) => event.key === "Escape" && closePanel());
  document.addEventListener("click", (event) => {
    if (closest(event, ".panel-close")) closePanel();
    const link = closest(event, "[data-opens]")?.querySelector<HTMLAnchorElement>("a[data-panel]");
    if (link && !event.ctrlKey && !event.metaKey && getSelection()?.isCollapsed !== false) {
      event.preventDefault();
      link.focus();
      void openPanel(link.getAttribute("href") ?? "");
    }
  });
}
