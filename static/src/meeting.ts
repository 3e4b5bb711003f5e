// The pages on which rows are rated and discussed one at a time.
import { h, render } from "preact";
import { resendAnswers } from "./meeting/answers";
import { discussion } from "./meeting/discussion";
import { projector } from "./meeting/projector";
import { queue } from "./meeting/queue";
import { boxInUse } from "./meeting/reason";
import { room } from "./meeting/room";
import { redraws } from "./meeting/view";
import { byId } from "./page/dom";
import { hideToast, toast } from "./page/toast";

const root = byId("meeting");
const views = { discussion, projector, queue, room };
const View = views[root.dataset.view as keyof typeof views]();

function survives(box: HTMLElement): boolean {
  const trial = document.createElement("div");
  render(h(View, {}), trial);
  const found = trial.querySelector(`[data-key="${box.dataset.key}"]`) !== null;
  render(null, trial);
  return found;
}

let heldBack = false;

function draw(): void {
  const box = boxInUse();
  const hold = box !== null && !survives(box);
  if (hold && !heldBack) toast(gettext("This has moved on. Finish your reason, and press Enter to follow."));
  if (heldBack && !hold) hideToast();
  heldBack = hold;
  if (!hold) render(h(View, {}), root);
}

redraws.addEventListener("change", draw);
// Not at once, or the click that took the focus would land on whatever is drawn in its place.
root.addEventListener("focusout", () => heldBack && setTimeout(draw, 150));
resendAnswers();
