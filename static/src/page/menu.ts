import { button, h } from "./dom";

interface MenuItem {
  label: string;
  keys?: string;
  run: () => void;
}

/** Focus goes to `after` when the menu closes. */
export function openMenu(items: MenuItem[], at: { left: number; bottom: number }, after: HTMLElement): void {
  const close = () => after.focus({ preventScroll: true });
  const buttons = items.map((item) => {
    const choose = () => {
      close();
      item.run();
    };
    return button(
      { class: "dropdown-item", role: "menuitem" },
      choose,
      item.label,
      item.keys && h("kbd", {}, item.keys),
    );
  });
  const menu = h("div", { class: "dropdown-menu show floating-menu", role: "menu" }, ...buttons);
  menu.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) buttons.at((buttons.indexOf(event.target as HTMLButtonElement) + step) % buttons.length)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  // Safari does not focus a pressed button, and the menu would close before the click.
  menu.addEventListener("mousedown", (event) => event.preventDefault());
  menu.addEventListener("focusout", (event) => {
    if (!menu.contains(event.relatedTarget as Node)) menu.remove();
  });
  document.body.append(menu);
  menu.style.left = `${Math.max(4, Math.min(at.left, innerWidth - menu.offsetWidth - 4))}px`;
  menu.style.top = `${Math.max(4, Math.min(at.bottom + 2, innerHeight - menu.offsetHeight - 4))}px`;
  buttons[0]?.focus();
}
