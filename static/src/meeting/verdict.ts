// A row's ratings laid open, and what a facilitator can make of them.
import { type ComponentChild, h } from "preact";
import { ask } from "../page/dialog";
import { h as element } from "../page/dom";
import { fill, parseNumber, showNumber } from "../page/words";
import { config, rowUrl } from "../rating/config";
import { story } from "../rating/story";
import type { Cell, Row } from "../rating/types";
import { reasonBox } from "./reason";
import { distribution, reasons, slotName } from "./spread";
import { attempt, button, icon, type Slot, slotsOf } from "./view";

export const isSettled = (cell: Cell): boolean => (cell.agreed === null ? cell.accepted : !cell.challenged);

export function straddles({ factor, cell }: Slot): boolean {
  return (
    factor === "severity" &&
    (cell.low ?? Infinity) < config.severityThreshold &&
    config.severityThreshold <= (cell.high ?? 0)
  );
}

async function agree(slot: Slot): Promise<void> {
  const { cell, factor } = slot;
  const top = config.levels[factor].length;
  const value = element("input", { class: "form-control", required: true, inputmode: "decimal" });
  const reason = element("input", { class: "form-control", pattern: ".*\\S.*", value: cell.reason });
  value.addEventListener("input", () => {
    const number = parseNumber(value.value);
    value.setCustomValidity(
      number >= 1 && number <= top ? "" : fill(gettext("Give a number from 1 to %(top)s."), { top }),
    );
    reason.required = cell.count > 0 && !(cell.low === number && cell.high === number);
  });
  const field = (label: string, input: Node) => element("label", { class: "form-label mt-2" }, label, input);
  const body = [
    element("p", { class: "text-secondary" }, story(cell)),
    field(gettext("Value"), value),
    field(gettext("Reason"), reason),
  ];
  const title = fill(gettext("Agree a value for %(factor)s"), { factor: slotName(slot) });
  // A refusal brings the question back, with what was typed.
  while ((await ask(title, body, [{ label: gettext("Agree"), tone: "primary" }])) !== null) {
    const given = { [factor]: parseNumber(value.value), effect: slot.effect?.id, reason: reason.value };
    if (await attempt("PUT", rowUrl(slot.row, "agreed/"), given)) return;
  }
}

function decisions(slot: Slot): ComponentChild {
  const { cell } = slot;
  const take = (what: string) => () =>
    attempt("POST", rowUrl(slot.row, "settle/"), { take: what, factor: slot.factor, effect: slot.effect?.id });
  const figures = { aggregate: showNumber(cell.aggregate), high: showNumber(cell.high) };
  return h(
    "div",
    { class: "buttons" },
    cell.count > 0 &&
      !cell.accepted &&
      !straddles(slot) &&
      button("btn-sm", take("aggregate"), fill(gettext("Accept %(aggregate)s"), figures)),
    cell.low !== cell.high &&
      cell.agreed !== cell.high &&
      button("btn-sm", take("highest"), fill(gettext("Take the highest, %(high)s"), figures)),
    button("btn-sm", () => agree(slot), gettext("Agree a value…")),
  );
}

function factor(slot: Slot, watching: boolean): ComponentChild {
  const { cell } = slot;
  const settled = isSettled(cell);
  const extreme =
    cell.round === null && cell.low !== cell.high && cell.mine !== null && [cell.low, cell.high].includes(cell.mine);
  const question =
    cell.mine === cell.low
      ? gettext("Your %(value)s is the lowest. Why?")
      : gettext("Your %(value)s is the highest. Why?");
  const prompt = fill(question, { value: showNumber(cell.mine) });
  const warning = fill(gettext("Some say %(threshold)s or more, so this must not be averaged away."), {
    threshold: showNumber(config.severityThreshold),
  });
  return h(
    "section",
    { key: slot.key, class: settled ? "verdict settled" : "verdict", "aria-label": slotName(slot) },
    h("h3", {}, h("span", {}, slotName(slot)), settled && icon("check"), h("b", {}, showNumber(cell.value) || "–")),
    cell.count > 0 && distribution(slot),
    h("p", { class: "text-secondary" }, story(cell)),
    straddles(slot) && cell.agreed === null && h("p", { class: "caution" }, warning),
    reasons(slot, true),
    !watching &&
      extreme &&
      config.canEdit &&
      h("label", { class: "asked-box" }, prompt, reasonBox(slot, gettext("Your reason"))),
    !watching && config.canAgree && decisions(slot),
  );
}

export function outcome(row: Row): ComponentChild {
  return h(
    "p",
    { class: "outcome" },
    row.rpn !== null && h("b", {}, fill(gettext("RPN %(value)s"), { value: showNumber(row.rpn) })),
    row.need === "action" && h("span", { class: "chip chip-action" }, icon("alert-triangle"), gettext("Needs action")),
    row.need === "decision" &&
      h("span", { class: "chip chip-decision" }, icon("help-circle"), gettext("Needs a decision")),
    row.disputed && h("span", { class: "chip chip-decision" }, icon("arrows-split"), gettext("Disputed")),
  );
}

/** With `watching`, nothing of the viewer's own is shown, since a room is looking on. */
export function verdicts(row: Row, watching = false): ComponentChild {
  return h(
    "div",
    { class: "verdicts" },
    slotsOf(row).map((slot) => factor(slot, watching)),
  );
}
