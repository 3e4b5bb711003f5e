// Offers members' names after an @ in a comment.
import { closest, h } from "../page/dom";
import { folded } from "../page/words";

const list = h("div", { class: "dropdown-menu show floating-menu", role: "listbox", "aria-label": gettext("Members") });
let open: { box: HTMLTextAreaElement; from: number; names: string[]; chosen: number } | null = null;

function close(): void {
  open = null;
  list.remove();
}

function draw(): void {
  if (!open) return;
  const { box, names, chosen } = open;
  const option = (name: string, at: number) =>
    h(
      "div",
      {
        class: `dropdown-item${at === chosen ? " active" : ""}`,
        role: "option",
        "aria-selected": String(at === chosen),
      },
      name,
    );
  list.replaceChildren(...names.map(option));
  document.body.append(list);
  const { left, top, bottom } = box.getBoundingClientRect();
  list.style.left = `${left}px`;
  list.style.top = `${bottom + list.offsetHeight > innerHeight ? top - list.offsetHeight : bottom}px`;
}

function offer(box: HTMLTextAreaElement): void {
  const typed = box.value.slice(0, box.selectionStart).match(/(?<=^|[\s(])@([^@\n]{0,40})$/)?.[1];
  const members: string[] = JSON.parse(box.closest<HTMLElement>("[data-members]")?.dataset.members ?? "[]");
  const names = typed === undefined ? [] : members.filter((name) => ` ${folded(name)}`.includes(` ${folded(typed)}`));
  close();
  if (typed === undefined || names.length === 0) return;
  open = { box, from: box.selectionStart - typed.length, names: names.slice(0, 6), chosen: 0 };
  draw();
}

function accept(index: number): void {
  open?.box.setRangeText(`${open.names[index]} `, open.from, open.box.selectionStart, "end");
  close();
}

function press(event: KeyboardEvent): void {
  if (!open || event.ctrlKey || event.metaKey) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) open.chosen = (open.chosen + step + open.names.length) % open.names.length;
  else if (event.key === "Enter" || event.key === "Tab") accept(open.chosen);
  else if (event.key === "Escape") close();
  else return;
  draw();
  event.preventDefault();
  event.stopPropagation();
}

export function watchMentions(): void {
  document.addEventListener("input", (event) => {
    const box = closest<HTMLTextAreaElement>(event, "[data-members] textarea");
    if (box) offer(box);
  });
  document.addEventListener("keydown", press, true);
  document.addEventListener("focusout", close);
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    const index = [...list.children].indexOf(event.target as Element);
    if (index >= 0) accept(index);
  });
}
