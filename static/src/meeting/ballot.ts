// Rates one cell after another, with one key or tap for each.
import { type ComponentChild, h } from "preact";
import { fill, showNumber } from "../page/words";
import { config, QUESTIONS } from "../rating/config";
import { raterName } from "../rating/story";
import { answer, answerTo } from "./answers";
import { reasonBox } from "./reason";
import { ratedAt, reasons, slotName } from "./spread";
import { button, isSecondClick, redraw, type Slot } from "./view";

/** A 0 this soon after a 1 is the second digit of 10, and not the next cell's rating. */
const ONE_NUMBER_WITHIN = 450;
/** A key or tap this soon after the row was changed for everyone was meant for the row before. */
const TAKEN_IN_AFTER = 600;

export class Ballot {
  slots: Slot[] = [];
  private deafUntil = 0;
  private key: string | undefined;
  private last: { slot: Slot; digit: string; at: number } | undefined;
  private lastAnswered: string | undefined;

  /** `finished` is called when the last cell has been passed. */
  constructor(private readonly finished?: () => void) {
    document.addEventListener("keydown", (event) => {
      const busy = (event.target as Element).closest("input, textarea, select, dialog");
      if (busy || event.ctrlKey || event.metaKey || event.altKey || event.repeat || !this.press(event)) return;
      event.preventDefault();
      redraw();
    });
  }

  get active(): Slot | undefined {
    return this.slots.find(({ key }) => key === this.key);
  }

  get open(): Slot[] {
    return this.slots.filter((slot) => answerTo(slot) === undefined);
  }

  /** With `afresh`, or if the active cell has gone, it goes to the first that has no answer. */
  show(slots: Slot[], afresh: boolean): void {
    const had = this.key;
    this.slots = slots;
    if (afresh) this.last = this.lastAnswered = undefined;
    if (afresh || (had && !this.active)) this.go(this.open[0]);
  }

  interrupt(): void {
    this.deafUntil = performance.now() + TAKEN_IN_AFTER;
  }

  go(slot: Slot | undefined): void {
    this.key = slot?.key;
  }

  private step(by: 1 | -1): void {
    const index = this.active ? this.slots.indexOf(this.active) : this.slots.length;
    this.go(this.slots[Math.max(0, index + by)]);
    if (!this.active) this.finished?.();
  }

  private rate(slot: Slot, value: number | null): void {
    if (performance.now() < this.deafUntil) return;
    // Outside a round there is nothing to abstain from, so the cell is only passed over.
    if (value !== null || slot.cell.round !== null || answerTo(slot) !== undefined) answer(slot, value);
    if (answerTo(slot) !== undefined) this.lastAnswered = slot.key;
    const index = this.slots.indexOf(slot);
    this.go(this.open.find((each) => this.slots.indexOf(each) > index));
    if (!this.active) this.finished?.();
  }

  private digit(digit: string, at: number): boolean {
    const joins = digit === "0" && this.last?.digit === "1" && at - this.last.at < ONE_NUMBER_WITHIN;
    const [slot, value] = [joins ? this.last?.slot : this.active, Number(digit) || 10];
    if (!slot || at < this.deafUntil || value > config.levels[slot.factor].length) return false;
    this.last = { slot, digit, at };
    if (joins) answer(slot, value);
    else this.rate(slot, value);
    return true;
  }

  private press(event: KeyboardEvent): boolean {
    if (this.slots.length === 0) return false;
    // On a French keyboard, the digits' keys give other signs unless Shift is held.
    const digit = event.key.match(/^\d$/)?.[0] ?? event.code.match(/^Digit(\d)$/)?.[1];
    const key = event.key.toLowerCase();
    if (digit) return this.digit(digit, event.timeStamp);
    this.last = undefined;
    if (key === "arrowleft" || key === "backspace") this.step(-1);
    else if (key === "arrowright") this.step(1);
    else if (key === "a" && this.active) this.rate(this.active, null);
    else if (key === "r") document.querySelector<HTMLElement>(".ballot .reason-box")?.focus();
    else return false;
    return true;
  }

  private tabs(slots: Slot[]): ComponentChild {
    const tabs = slots.map((slot) => {
      const value = answerTo(slot);
      const onClick = () => [this.go(slot), redraw()];
      const shown = value === undefined ? "?" : value === null ? "–" : showNumber(value);
      return h(
        "button",
        { type: "button", key: slot.key, "aria-pressed": slot === this.active, onClick },
        h(
          "span",
          { title: slotName(slot) },
          slot.row.effects.length > 1 && slot.effect ? `${gettext("S")}: ${slot.effect.text ?? ""}` : slotName(slot),
        ),
        h("b", {}, shown),
      );
    });
    return h("div", { class: "slots", role: "group", "aria-label": gettext("Your ratings") }, tabs);
  }

  private scale(slot: Slot, earlier: boolean): ComponentChild {
    const levels = config.levels[slot.factor].map(({ label, description }, index) => {
      const here = earlier ? ratedAt(slot, index + 1) : [];
      const title = here.map(raterName).join(", ");
      const onClick = (event: Event) =>
        isSecondClick(`level ${index}`, event) || [this.rate(slot, index + 1), redraw()];
      return h(
        "button",
        { type: "button", value: index + 1, "aria-pressed": answerTo(slot) === index + 1, onClick },
        h("b", {}, index + 1),
        h("span", {}, h("span", { class: "fw-medium" }, label), " ", h("small", {}, description)),
        here.length > 0 &&
          h("span", { class: "votes", title }, here.length > 5 ? `${here.length} ●` : "●".repeat(here.length)),
      );
    });
    return h("div", { class: "scale", key: slot.key }, levels);
  }

  /** `slots` are the row's. With `earlier`, the group's spread and reasons so far are shown. */
  view(slots: Slot[], earlier: boolean): ComponentChild {
    const slot = this.active;
    // Having moved on by itself, it still takes a reason for what was just rated.
    const explained =
      slot && answerTo(slot) !== undefined ? slot : this.slots.find(({ key }) => key === this.lastAnswered);
    const why = explained && { factor: slotName(explained), value: showNumber(answerTo(explained)) || "–" };
    const skip = slot?.cell.round === null ? gettext("Skip") : gettext("Abstain");
    const hints = [
      config.levels.severity.length === 10
        ? ["1–9, 0", gettext("rate; 0 is 10")]
        : [`1–${config.levels.severity.length}`, gettext("rate")],
      ["A", skip.toLowerCase()],
      ["R", gettext("reason")],
      ["← →", gettext("back and on")],
    ];
    return h(
      "section",
      { class: "ballot" },
      this.tabs(slots),
      slot && [
        h(
          "div",
          { class: "question-line", key: "question" },
          h(
            "h3",
            { "aria-live": "polite" },
            QUESTIONS[slot.factor],
            slot.effect?.text && slot.row.effects.length > 1 && ` “${slot.effect.text}”`,
          ),
          earlier && slot.cell.count > 0 && h("span", { class: "text-secondary" }, gettext("● the group so far")),
          button("btn-sm", () => [this.rate(slot, null), redraw()], skip),
        ),
        earlier && reasons(slot, false),
        this.scale(slot, earlier),
      ],
      explained && why && reasonBox(explained, fill(gettext("Your reason for %(factor)s %(value)s, if you like"), why)),
      slot &&
        h(
          "p",
          { class: "hints wide-only" },
          hints.map(([keys, words]) => h("span", {}, h("kbd", {}, keys), ` ${words}`)),
        ),
    );
  }
}
