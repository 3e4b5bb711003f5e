import { button, h } from "./dom";

const element = h("div", { class: "toast-line", id: "toast", role: "alert", hidden: true });
(document.querySelector(".grid-frame") ?? document.body).append(element);
let timer = 0;

export function hideToast(): void {
  element.hidden = true;
}

export function toast(message: string, offer?: { label: string; run: () => void }): void {
  const accept = () => {
    hideToast();
    document.querySelector<HTMLElement>("[role=grid]")?.focus({ preventScroll: true });
    offer?.run();
  };
  element.replaceChildren(h("span", {}, message), offer ? button({ class: "btn btn-sm" }, accept, offer.label) : "");
  element.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(hideToast, 8000);
}
