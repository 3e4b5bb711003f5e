// What each cell shows.
import { h, icon } from "../page/dom";
import { fill, showNumber } from "../page/words";
import { config } from "../rating/config";
import type { Row } from "../rating/types";
import { onPhone, type Spot, storedRating } from "./columns";
import { shownNumbers, store } from "./store";

const LEVELS = { local: gettext("Local"), next: gettext("Next level"), end: gettext("End") };

function mark(drawing: SVGElement, words: string, style: string): HTMLElement {
  return h("span", { class: style, title: words, role: "img", "aria-label": words }, drawing);
}

function rating(spot: Spot): (Node | string)[] {
  const value = showNumber(store.rating(spot));
  const cell = storedRating(spot);
  if (store.view === "mine") {
    const blank = cell.answered ? h("small", {}, gettext("abstained")) : h("span", { class: "to-rate" });
    return [value || blank, cell.round ? mark(icon("eye-off"), gettext("In the open round"), "in-round") : ""];
  }
  const parts: (Node | string)[] = [value];
  if (cell.challenged)
    parts.push(mark(icon("exclamation-circle"), gettext("Rated otherwise since it was agreed"), "caution"));
  else if (cell.agreed !== null) parts.push(mark(icon("check"), gettext("Agreed"), "agreed"));
  else if (cell.accepted) parts.push(mark(icon("check"), gettext("Accepted"), "accepted"));
  if (cell.count) {
    const [low, high] = [showNumber(cell.low), showNumber(cell.high)];
    const title = ngettext("One rating", "%(count)s ratings, from %(low)s to %(high)s", cell.count);
    const range = low === high ? low : `${low}–${high}`;
    parts.push(h("small", { title: fill(title, { count: cell.count, low, high }) }, `${range} ×${cell.count}`));
  }
  if (cell.imported !== null && (cell.count || cell.agreed !== null)) {
    const was = fill(gettext("was %(value)s"), { value: showNumber(cell.imported) });
    parts.push(h("small", { title: gettext("The imported value") }, was));
  }
  return parts;
}

function rpn(row: Row): (Node | string)[] {
  const parts: (Node | string)[] = [];
  if (store.view === "team") {
    if (row.need === "action") parts.push(mark(icon("alert-triangle"), gettext("Needs action"), "risk"));
    if (row.need === "decision") parts.push(mark(icon("help-circle"), gettext("Needs a decision"), "caution"));
  }
  parts.push(showNumber(shownNumbers(row).rpn));
  if (store.view === "team" && row.verified?.rpn) {
    parts.push(h("small", { title: gettext("Verified") }, `→ ${showNumber(row.verified.rpn)}`));
  }
  if (store.view === "team" && row.disputed) parts.push(h("small", { class: "caution" }, gettext("Disputed")));
  return parts;
}

function actions(row: Row): (Node | string)[] {
  const lines = row.actions.map((action) => {
    const late = action.urgency === "overdue" && mark(icon("clock-exclamation"), gettext("Overdue"), "risk");
    const done = action.status === "completed" && mark(icon("check"), gettext("Completed"), "agreed");
    const words = action.status === "not_implemented" ? h("s", {}, action.description) : action.description;
    return h("p", { title: action.description }, late, done, words);
  });
  const notes = [
    row.predicted?.rpn && fill(gettext("Predicted RPN %(rpn)s"), { rpn: showNumber(row.predicted.rpn) }),
    row.verified?.rpn && fill(gettext("Verified RPN %(rpn)s"), { rpn: showNumber(row.verified.rpn) }),
    row.no_action && (row.no_action.lapsed ? gettext("Risen since it was accepted") : gettext("Risk accepted")),
  ];
  if (row.need && !row.actions.length && !row.no_action && store.view === "team") notes.push(gettext("None yet"));
  return [...lines, ...notes.flatMap((note) => (note ? [h("small", {}, note)] : []))];
}

export function contents(spot: Spot): HTMLElement {
  const { row, column, effect } = spot;
  const unsent = store.unsent.has(store.key(spot)) ? "unsent" : undefined;
  if (column.kind === "rating") return h("div", { class: unsent }, ...rating(spot));
  if (column.kind === "rpn") return h("div", {}, ...rpn(row));
  if (column.kind === "actions") return h("div", {}, ...actions(row));
  if (column.kind === "position") {
    const link = { href: `${config.page}rows/${row.id}/`, tabindex: -1, title: gettext("Details and history") };
    const threads = ngettext("One open comment thread", "%(count)s open comment threads", row.open_threads);
    const talk = row.open_threads > 0 && mark(icon("message"), fill(threads, { count: row.open_threads }), "talk");
    return h("div", {}, h("a", link, String(store.position(row)), talk));
  }
  const level = column.id === "effect" && effect.level && h("small", {}, LEVELS[effect.level]);
  // A phone has no room for the component column.
  const places = { failure_mode: onPhone && row.component, effect: effect.component, cause: row.cause_component };
  const component = places[column.id as keyof typeof places];
  const place = component && h("small", {}, component);
  return h("div", { class: unsent }, place, store.text(spot), level);
}
