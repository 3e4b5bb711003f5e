// Sends changes one at a time, in order, and says how that is going.
import { ApiError } from "../page/api";
import { byId, icon } from "../page/dom";
import { store } from "./store";
import { hideToast } from "./toast";

const RETRY_AFTER = 2000;
const status = byId("status");
let last: Promise<unknown> = Promise.resolve();
let waiting = 0;

export function showStatus(state: "loading" | "saving" | "saved" | "offline" | "failed" | ""): void {
  const parts = {
    loading: [gettext("Loading…")],
    saving: [gettext("Saving…")],
    saved: [icon("check"), gettext("Saved")],
    offline: [icon("cloud-off"), gettext("No connection. Trying again…")],
    failed: [icon("alert-triangle"), gettext("Not saved")],
    "": [],
  };
  status.dataset.state = state;
  status.replaceChildren(...parts[state]);
}

async function persist<Answer>(request: () => Promise<Answer>): Promise<Answer> {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ApiError && error.passing)) throw error;
      showStatus("offline");
      await new Promise((resolve) => setTimeout(resolve, RETRY_AFTER));
    }
  }
}

/** Only a `repeatable` request is tried again: adding a row twice would add two. */
export function send<Answer>(request: () => Promise<Answer>, repeatable: boolean): Promise<Answer> {
  waiting++;
  hideToast();
  if (status.dataset.state !== "offline") showStatus("saving");
  const sent = last.then(async () => {
    let state: "saved" | "failed" = "failed";
    try {
      const answer = await (repeatable ? persist(request) : request());
      await persist(() => store.sync());
      state = "saved";
      return answer;
    } finally {
      showStatus(--waiting ? "saving" : state);
    }
  });
  last = sent.catch(() => {});
  return sent;
}

/** Fetch what others have changed. */
export async function catchUp(): Promise<void> {
  if (waiting || document.hidden) return;
  try {
    await store.sync();
    if (!waiting && ["offline", "loading"].includes(status.dataset.state ?? "")) showStatus("");
  } catch (error) {
    if (error instanceof ApiError && !error.passing) status.replaceChildren(error.message);
    else if (!waiting) showStatus("offline");
  }
}

export const hasUnsent = (): boolean => waiting > 0;
