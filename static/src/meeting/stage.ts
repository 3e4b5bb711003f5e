// What everyone in a live session is looking at.
import { type ComponentChild, h } from "preact";
import { feed } from "../live/feed";
import { allSent } from "../live/outbox";
import { fill, showNumber } from "../page/words";
import { config, FACTOR_NAMES } from "../rating/config";
import type { Factor, Row } from "../rating/types";
import { boxInUse } from "./reason";
import { icon, redraw, roundName } from "./view";

interface Figures {
  mean_range: number | null;
  w: number | null;
}

export interface Round {
  id: number;
  number: number;
  blind: boolean;
  anonymous: boolean;
  factors: Factor[];
  follows: number | null;
  deadline: string | null;
  agreement: (Figures & { factor: Factor; before: Figures | null })[];
}

export interface Stage {
  session: number;
  settings: string;
  row: Row | null;
  count: number;
  number: number | null;
  previous: number | null;
  next: number | null;
  open_round: Round | null;
  cells: number;
  /** Of an open round over several rows. */
  round_cells: number | null;
  revealed_round: Round | null;
  attendees: { user: number; name: string; rates: boolean }[];
}

interface Answers {
  round: number | null;
  row: number | null;
  raters: { user: number; here: number; total: number }[];
}

let settings: string | undefined;
let answers: Answers | undefined;

/** How many cells someone has answered. Stage and answers travel apart, so either may be a moment ahead. */
export function answered(stage: Stage, user: number): { here: number; total: number } {
  const tally =
    answers?.round === stage.open_round?.id ? answers?.raters.find((rater) => rater.user === user) : undefined;
  return { here: (answers?.row === stage.row?.id && tally?.here) || 0, total: tally?.total ?? 0 };
}

function leave(): void {
  const box = boxInUse();
  if (box) box.addEventListener("blur", () => setTimeout(leave), { once: true });
  else void allSent().then(() => location.reload());
}

export function watchStage(changed: (stage: Stage) => void): void {
  feed.on<Answers>("answers", (next) => {
    answers = next;
    redraw();
  });
  feed.on<Stage | null>("session", (stage) => {
    // It has been closed, and this address now holds its minutes.
    if (stage?.session !== config.session) return leave();
    settings ??= stage.settings;
    // The scales and rules are fixed as the page loads.
    if (stage.settings !== settings) return leave();
    changed(stage);
    redraw();
  });
}

export function roundKind(round: Round): string {
  if (round.anonymous) return gettext("Anonymous: values are shown at the reveal, names never.");
  return round.blind
    ? gettext("Blind: nobody sees your values until the reveal.")
    : gettext("Open: each rating shows at once.");
}

export function whereabouts({ number, count }: Stage): string {
  return number ? fill(gettext("%(number)s of %(count)s"), { number, count }) : gettext("Off the agenda");
}

/** Who has answered, and never what. */
export function attendees(stage: Stage): ComponentChild {
  const people = stage.attendees.map(({ user, name, rates }) => {
    const { here, total } = answered(stage, user);
    const done = stage.cells > 0 && here >= stage.cells;
    const state = done ? gettext("has rated") : gettext("has yet to rate");
    return h(
      "li",
      { key: user, class: done ? "chip done" : "chip", "aria-label": rates && stage.cells ? `${name} ${state}` : name },
      rates && stage.cells > 0 && (done ? icon("check") : icon("dots")),
      name,
      rates && stage.round_cells !== null && h("small", {}, `${total}/${stage.round_cells}`),
    );
  });
  return h("ul", { class: "attendees", "aria-label": gettext("Participants") }, people);
}

export function movement(round: Round): ComponentChild {
  const told = (now: number | null, before?: number | null) =>
    [before, now].flatMap((value) => showNumber(value) || []).join(" → ");
  const parts = round.agreement
    .filter(({ mean_range }) => mean_range !== null)
    .map(({ factor, mean_range, w, before }) => {
      const words = {
        factor: FACTOR_NAMES[factor],
        range: told(mean_range, before?.mean_range),
        w: told(w, before?.w),
      };
      return fill(
        w === null ? gettext("%(factor)s range %(range)s") : gettext("%(factor)s mean range %(range)s, W %(w)s"),
        words,
      );
    });
  return h("p", { class: "text-secondary movement" }, [roundName(round), ...parts].join(" · "));
}
