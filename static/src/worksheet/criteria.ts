// The strip under the grid: the scale of the factor at the cursor, and in "Team values" who chose which level.
import { call } from "../page/api";
import { button, h } from "../page/dom";
import { config, FACTOR_NAMES, QUESTIONS, rowUrl } from "../rating/config";
import { raterName, story } from "../rating/story";
import type { Cell, Row } from "../rating/types";
import { columnNamed, onPhone, type Spot, storedRating } from "./columns";
import { cursor } from "./cursor";
import { editor, mayChange } from "./editor";
import { canRate, save } from "./saving";
import { store } from "./store";
import { table } from "./table";

/** The row with each rater's values, which the worksheet itself does not carry. */
let detailed: { of: Row["ratings"]; row?: Row } | null = null;
let drawn = "";

function raters(spot: Spot, redraw: () => void): NonNullable<Cell["raters"]> {
  if (store.view !== "team" || !storedRating(spot).count) return [];
  if (detailed?.of !== spot.row.ratings) {
    const asked: typeof detailed = {
      of: spot.row.ratings,
      row: detailed?.row?.id === spot.row.id ? detailed.row : undefined,
    };
    detailed = asked;
    // Not for every row that the cursor passes over.
    setTimeout(async () => {
      if (detailed !== asked) return;
      asked.row = await call<Row>("GET", rowUrl(spot.row)).catch(() => undefined);
      redraw();
    }, 80);
  }
  const effect = detailed.row?.effects.find(({ id }) => id === spot.effect.id);
  return (detailed.row && effect && storedRating({ ...spot, row: detailed.row, effect }).raters) || [];
}

function choose(value: number | null): void {
  const at = cursor.spot;
  editor.close();
  const spot = at && { ...at, column: columnNamed(at.column.factor) };
  if (!spot || !mayChange(spot)) return;
  void save([{ spot, value }]);
  cursor.go(cursor.index, spot.column, spot.row.effects.indexOf(spot.effect));
  if (value !== null && store.view === "mine") cursor.onward(1, (column) => column.kind === "rating");
}

function draw(strip: HTMLElement): void {
  const at = cursor.spot;
  strip.hidden = !at;
  if (!at) return;
  const { factor } = at.column;
  const spot = { ...at, column: columnNamed(factor) };
  const cell = storedRating(spot);
  const value = store.rating(spot);
  const people = raters(spot, () => draw(strip));

  const levels = config.levels[factor].map(({ label, description }, index) => {
    const here = people.filter((rater) => Math.round(rater.value) === index + 1);
    const names = here.map(raterName);
    const dots =
      here.length > 0 &&
      h("span", { class: "votes", role: "img", "aria-label": names.join(", ") }, "●".repeat(Math.min(here.length, 8)));
    const title = [description, ...names].join("\n");
    const attributes = {
      class: "level",
      tabindex: -1,
      title,
      value: index + 1,
      "aria-pressed": String(value === index + 1),
    };
    const head = h("span", { class: "level-head" }, h("b", {}, String(index + 1)), dots);
    return button(
      attributes,
      () => choose(index + 1),
      head,
      h("span", { class: "level-name" }, label),
      h("small", {}, description),
    );
  });

  const about = factor === "severity" ? spot.effect.text : spot.row.cause;
  const held = store.view === "mine" ? value : cell.agreed;
  const undo = store.view === "mine" ? gettext("Withdraw my rating") : gettext("Clear agreed value");
  const chosen = onPhone && value !== null && config.levels[factor][Math.round(value) - 1]?.description;
  const examples = people.some(({ example }) => example) && h("span", { class: "chip" }, gettext("Example ratings"));
  const line = h(
    "div",
    { class: "criteria-line" },
    h("b", {}, FACTOR_NAMES[factor]),
    h("span", { class: "text-secondary" }, chosen || `${QUESTIONS[factor]} ${about ? `“${about}”` : ""}`),
    store.view === "team" && h("span", { class: "story" }, story(cell)),
    store.view === "mine" && cell.round !== null && h("span", { class: "chip" }, gettext("In the open round")),
    examples,
    held !== null && canRate() && button({ class: "btn btn-sm", tabindex: -1 }, () => choose(null), undo),
  );
  const parts = [line, h("div", { class: "levels-row" }, ...levels)];
  // Redrawing between the press and the release of a click would swallow it.
  const markup = parts.map((part) => part.outerHTML).join("");
  if (markup !== drawn) strip.replaceChildren(...parts);
  drawn = markup;
}

export function watchCriteria(strip: HTMLElement): void {
  cursor.addEventListener("change", () => draw(strip));
  strip.addEventListener("mousedown", (event) => {
    event.preventDefault();
    table.element.focus({ preventScroll: true });
  });
}
