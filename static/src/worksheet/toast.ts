import { button, byId, h } from "../page/dom";
import { table } from "./table";

const element = byId("toast");
let timer = 0;

export function hideToast(): void {
  element.hidden = true;
}

export function toast(message: string, offer?: { label: string; run: () => void }): void {
  const accept = () => {
    hideToast();
    table.element.focus({ preventScroll: true });
    offer?.run();
  };
  element.replaceChildren(h("span", {}, message), offer ? button({ class: "btn btn-sm" }, accept, offer.label) : "");
  element.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(hideToast, 8000);
}
