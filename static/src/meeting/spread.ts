// A cell's ratings as a distribution over the scale, with the reasons given for them.
import { type ComponentChild, h } from "preact";
import { fill, showNumber } from "../page/words";
import { config, FACTOR_NAMES } from "../rating/config";
import { raterName } from "../rating/story";
import type { Rating } from "../rating/types";
import type { Slot } from "./view";

/** Of those who are asked and have not answered, at each end. */
const MOST_ASKED = 3;

export const slotName = ({ factor, effect, row }: Slot): string =>
  FACTOR_NAMES[factor] + (row.effects.length > 1 && effect ? `: ${effect.text ?? gettext("Unnamed effect")}` : "");

export const ratedAt = (slot: Slot, level: number): Rating[] =>
  slot.cell.raters?.filter(({ value }) => Math.round(value) === level) ?? [];

export function distribution(slot: Slot): ComponentChild {
  const levels = config.levels[slot.factor].map(({ label }, index) => ({
    label,
    level: index + 1,
    here: ratedAt(slot, index + 1),
  }));
  const most = Math.max(3, ...levels.map(({ here }) => here.length));
  const columns = levels.map(({ label, level, here }) => {
    const title = [label, ...here.map(raterName)].join("\n");
    const bar = h("i", { style: { height: `${(100 * here.length) / most}%` } }, h("b", {}, here.length));
    return h("div", { title, "data-level": level }, h("div", {}, here.length > 0 && bar), h("span", {}, level));
  });
  const values = slot.cell.raters?.map(({ value }) => showNumber(value)).join(", ");
  return h("div", { class: "distribution", role: "img", "aria-label": `${slotName(slot)}: ${values}` }, columns);
}

/** With `asking`, also the lowest and highest who have yet to give theirs. */
export function reasons({ cell }: Slot, asking: boolean): ComponentChild {
  const line = (value: number, who: string, words: ComponentChild) =>
    h("li", {}, h("b", {}, showNumber(value)), h("span", {}, h("span", { class: "fw-medium" }, who), " ", words));
  const lines = [...new Set(cell.raters?.map(({ value }) => value))].flatMap((value) => {
    const here = cell.raters?.filter((rating) => rating.value === value) ?? [];
    const given = here
      .filter(({ reason }) => reason)
      .map((rating) => line(value, raterName(rating), h("q", {}, rating.reason)));
    const silent = here.filter(({ reason }) => !reason);
    if (!asking || silent.length === 0) return given;
    const more = fill(gettext("and %(count)s more"), { count: silent.length - MOST_ASKED });
    const names = [...silent.slice(0, MOST_ASKED).map(raterName), ...(silent.length > MOST_ASKED ? [more] : [])].join(
      ", ",
    );
    const question = value === cell.low ? gettext("Why so low?") : gettext("Why so high?");
    return [...given, line(value, names, silent[0]?.asked && h("span", { class: "asked" }, question))];
  });
  return lines.length > 0 && h("ul", { class: "reasons" }, lines);
}
