// Undo and redo of what was done in this window. The server undoes an entry of its log, and undoing that is a redo.
import { send, showStatus } from "../live/outbox";
import { ApiError, request } from "../page/api";
import { toast } from "../page/toast";
import { config } from "../rating/config";
import type { Column } from "./columns";
import { cursor } from "./cursor";
import { store } from "./store";

interface Step {
  /** Null for blind ratings, whose earlier values the log does not hold. */
  version: number | null;
  ballots?: boolean;
  at?: { row: number; column: Column };
}

const done: Step[] = [];
const undone: Step[] = [];

export function remember(step: Step): void {
  done.push(step);
  undone.length = 0;
}

/** For a change to the rows themselves. It can be undone, and is on the grid when this resolves. */
export async function act<Answer>(method: string, url: string, body?: object, repeatable = false): Promise<Answer> {
  const spot = cursor.spot;
  const { answer, version } = await send(async () => {
    const made = await request<Answer>(method, url, body);
    if (made.version)
      remember({ version: made.version, at: spot ? { row: spot.row.id, column: spot.column } : undefined });
    return made;
  }, repeatable);
  await (version ? store.reach(version) : store.sync());
  return answer;
}

async function reverse(from: Step[], to: Step[], nothing: string): Promise<void> {
  try {
    // In its turn, so that what was typed just before is on the stack.
    const step = await send(async () => {
      const last = from.pop();
      if (!last?.version) return last;
      const url = `${config.api}changes/${last.version}/undo/`;
      const { version } = await request("POST", url).catch((error) => {
        if (error instanceof ApiError && error.passing) from.push(last);
        throw error;
      });
      if (version) to.push({ ...last, version });
      return { ...last, version: version ?? last.version };
    }, false);
    if (!step?.version)
      return toast(step ? gettext("A rating in a round cannot be undone. Rate it again instead.") : nothing);
    if (step.ballots) toast(gettext("The ratings in the round stay as they are. Rate again to change them."));
    await store.reach(step.version);
    if (step.at && !document.activeElement?.matches("textarea")) cursor.goToRow(step.at.row, step.at.column);
  } catch (error) {
    // Nothing is left unsaved by an undo that was refused.
    showStatus("");
    toast((error as Error).message);
  }
}

export const undo = (): void => void reverse(done, undone, gettext("Nothing to undo."));
export const redo = (): void => void reverse(undone, done, gettext("Nothing to redo."));

export function offerUndo(message: string): void {
  toast(message, { label: gettext("Undo"), run: undo });
}
