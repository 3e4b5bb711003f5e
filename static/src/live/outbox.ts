// Sends changes one at a time, in order, and says how that is going.
import { ApiError } from "../page/api";
import { byId, icon } from "../page/dom";
import { pause } from "../page/pacing";
import { hideToast } from "../page/toast";
import { fill } from "../page/words";
import { feed } from "./feed";

type State = "loading" | "saving" | "saved" | "failed" | "";

const RETRY_AFTER = 1500;
let last: Promise<unknown> = Promise.resolve();
let waiting = 0;
let retrying = false;
let state: State = "";

export function showStatus(next: State = state): void {
  state = next;
  const trouble = feed.trouble || (retrying ? gettext("No connection. Trying again…") : "");
  const kept = fill(ngettext("One change is kept.", "%(count)s changes are kept.", waiting), { count: waiting });
  const parts = {
    loading: [gettext("Loading…")],
    saving: [gettext("Saving…")],
    saved: [icon("check"), gettext("Saved")],
    failed: [icon("alert-triangle"), gettext("Not saved")],
    "": [],
  };
  const status = byId("status");
  status.dataset.state = trouble ? "offline" : state;
  status.replaceChildren(...(trouble ? [icon("cloud-off"), waiting ? `${trouble} ${kept}` : trouble] : parts[state]));
}

export function finishLoading(): void {
  if (state === "loading") showStatus("");
}

export async function persist<Answer>(request: () => Promise<Answer>): Promise<Answer> {
  try {
    for (;;) {
      try {
        return await request();
      } catch (error) {
        if (!(error instanceof ApiError && error.passing)) throw error;
        retrying = true;
        showStatus();
        await pause(RETRY_AFTER);
      }
    }
  } finally {
    retrying = false;
  }
}

/** Only a `repeatable` request is tried again: adding a row twice would add two. */
export function send<Answer>(request: () => Promise<Answer>, repeatable: boolean): Promise<Answer> {
  waiting++;
  hideToast();
  showStatus("saving");
  const sent = last.then(async () => {
    let outcome: State = "failed";
    try {
      const answer = await (repeatable ? persist(request) : request());
      outcome = "saved";
      return answer;
    } finally {
      showStatus(--waiting ? "saving" : outcome);
    }
  });
  last = sent.catch(() => {});
  return sent;
}

export const allSent = (): Promise<unknown> => last;

export function watchOutbox(): void {
  feed.addEventListener("change", () => showStatus());
  addEventListener("beforeunload", (event) => waiting > 0 && event.preventDefault());
}
