// A live session on the wall. It never shows anything of whoever is signed in on it.
import { type ComponentChild, h } from "preact";
import { fill } from "../page/words";
import { config, FACTOR_NAMES } from "../rating/config";
import { answered, attendees, movement, type Round, type Stage, watchStage, whereabouts } from "./stage";
import { outcome, verdicts } from "./verdict";
import { icon, redraws, roundName, rowHead } from "./view";

function criteria({ factors }: Round): ComponentChild {
  const scales = factors.map((factor) => {
    const levels = config.levels[factor].map(({ label, description }) =>
      h("li", {}, h("b", {}, label), " ", description),
    );
    return h("section", {}, h("h3", {}, FACTOR_NAMES[factor]), h("ol", {}, levels));
  });
  return h("div", { class: "wall-scales" }, scales);
}

function body(stage: Stage): ComponentChild {
  const { row, open_round: round, revealed_round: revealed } = stage;
  if (row && round && stage.cells > 0) {
    const raters = stage.attendees.filter(({ rates }) => rates);
    const counts = {
      done: raters.filter(({ user }) => answered(stage, user).here >= stage.cells).length,
      count: raters.length,
    };
    const tally = fill(gettext("%(done)s of %(count)s have rated"), counts);
    return [
      h("p", { class: "round-line" }, icon("eye-off"), h("b", {}, roundName(round)), tally),
      attendees(stage),
      criteria(round),
    ];
  }
  if (row && (revealed || row.disputed)) return [outcome(row), verdicts(row, true), revealed && movement(revealed)];
  return attendees(stage);
}

/** Nobody can scroll a wall, so the type shrinks until all is in view. */
function fit(): void {
  const wall = document.querySelector<HTMLElement>(".wall");
  for (let share = 100; wall && share >= 50; share -= 5) {
    wall.style.setProperty("--fit", String(share / 100));
    if (wall.offsetHeight <= innerHeight) return;
  }
}

export function projector(): () => ComponentChild {
  let stage: Stage | undefined;
  redraws.addEventListener("change", () => requestAnimationFrame(fit));
  addEventListener("resize", fit);
  watchStage((next) => {
    stage = next;
  });
  return () =>
    stage && [
      h("span", { class: "chip place" }, whereabouts(stage)),
      stage.row && rowHead(stage.row, false),
      body(stage),
    ];
}
