import { type ComponentChild, h } from "preact";
import { giveReason } from "./answers";
import { redraw, type Slot } from "./view";

/** It saves on Enter, and when it is left. Redrawing never touches what is being typed. */
export function reasonBox(slot: Slot, label: string): ComponentChild {
  const onChange = (event: Event) => {
    giveReason(slot, (event.target as HTMLInputElement).value.trim());
    redraw();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter" || event.key === "Escape") (event.target as HTMLInputElement).blur();
  };
  const attributes = {
    class: "form-control reason-box",
    placeholder: label,
    "aria-label": label,
    enterkeyhint: "done",
  };
  const key = `${slot.cell.round}:${slot.key}`;
  return h("input", {
    ...attributes,
    key,
    "data-key": key,
    defaultValue: slot.cell.my_reason ?? "",
    onChange,
    onKeyDown,
  });
}

/** The box that someone is typing in. Taking it away would lose their words, and turn their next keys into ratings. */
export const boxInUse = (): HTMLInputElement | null => document.querySelector(".reason-box:focus");
