// The pages on which rows are rated and discussed one at a time.
import { h, render } from "preact";
import { resendAnswers } from "./meeting/answers";
import { discussion } from "./meeting/discussion";
import { projector } from "./meeting/projector";
import { queue } from "./meeting/queue";
import { room } from "./meeting/room";
import { redraws } from "./meeting/view";
import { byId } from "./page/dom";

const root = byId("meeting");
const views = { discussion, projector, queue, room };
const View = views[root.dataset.view as keyof typeof views]();

redraws.addEventListener("change", () => render(h(View, {}), root));
resendAnswers();
