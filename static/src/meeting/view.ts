// What the meeting's views share. Their state lives in plain variables, and `redraw` shows it.
import { type ComponentChild, type ComponentChildren, h } from "preact";
import { call } from "../page/api";
import { toast } from "../page/toast";
import { fill } from "../page/words";
import { config } from "../rating/config";
import type { Cell, Effect, Factor, Row } from "../rating/types";

export const redraws = new EventTarget();

let due = false;

/** Never inside a drawing, which can itself raise the events that ask for one. */
export function redraw(): void {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    redraws.dispatchEvent(new Event("change"));
  });
}

const DOUBLE_CLICK_WITHIN = 400;
const lastClicks = new Map<string, number>();

/** For a place where something else stands after the first click. */
export function isSecondClick(place: string, { timeStamp }: Event): boolean {
  const second = timeStamp - (lastClicks.get(place) ?? -Infinity) < DOUBLE_CLICK_WITHIN;
  if (!second) lastClicks.set(place, timeStamp);
  return second;
}

/** One thing to rate. */
export interface Slot {
  key: string;
  row: Row;
  factor: Factor;
  effect?: Effect;
  cell: Cell;
}

export function slotsOf(row: Row): Slot[] {
  const ofCause = (factor: "occurrence" | "detection"): Slot => ({
    key: `${factor}:${row.id}`,
    row,
    factor,
    cell: row.ratings[factor],
  });
  return [
    ...row.effects.map(
      (effect): Slot => ({ key: `severity:${effect.id}`, row, factor: "severity", effect, cell: effect.rating }),
    ),
    ofCause("occurrence"),
    ofCause("detection"),
  ];
}

export function icon(name: string): ComponentChild {
  return h(
    "svg",
    { class: "icon", "aria-hidden": "true" },
    h("use", { href: `${document.documentElement.dataset.icons}#${name}` }),
  );
}

/** The primary button keeps the focus as its action changes. */
export function button(style: string, action: () => unknown, ...children: ComponentChildren[]): ComponentChild {
  const primary = style.includes("primary");
  const onClick = (event: MouseEvent) => !(primary && isSecondClick("primary", event)) && action();
  return h(
    "button",
    { type: "button", key: primary ? "primary" : undefined, class: `btn ${style}`, onClick },
    ...children,
  );
}

/** Resolves with whether the server took it, having said why if not. */
export async function attempt(method: string, url: string, body: object = {}): Promise<boolean> {
  try {
    await call(method, url, body);
    return true;
  } catch (error) {
    toast((error as Error).message);
    return false;
  }
}

export const roundName = (round: { number: number }): string =>
  fill(gettext("Round %(number)s"), { number: round.number });

export function rowHead(row: Row, linked = true): ComponentChild {
  const fact = (label: string, text: string | null) => text && [h("dt", {}, label), h("dd", { class: "lines" }, text)];
  const position = fill(gettext("Row %(position)s"), { position: row.position ?? "" });
  const threads = fill(ngettext("One open comment thread", "%(count)s open comment threads", row.open_threads), {
    count: row.open_threads,
  });
  const details = `${config.page}rows/${row.id}/`;
  return h(
    "header",
    { class: "row-head" },
    h(
      "p",
      { class: "text-secondary" },
      linked ? h("a", { href: details, target: "_blank", title: gettext("Details and comments") }, position) : position,
      [row.component, row.function].filter(Boolean).map((text) => ` · ${text}`),
      linked &&
        row.open_threads > 0 &&
        h("a", { class: "chip ms-2", href: `${details}#comments`, target: "_blank" }, icon("message"), threads),
    ),
    h("h2", { class: "lines" }, row.failure_mode ?? gettext("Unnamed failure mode")),
    h(
      "dl",
      { class: "facts" },
      fact(gettext("Effects"), row.effects.flatMap(({ text }) => text ?? []).join(" · ")),
      fact(gettext("Cause"), row.cause),
      fact(gettext("Prevention controls"), row.prevention_control),
      fact(gettext("Detection controls"), row.detection_control),
    ),
  );
}
