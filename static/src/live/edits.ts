// Sends edits of cells. Until the server has answered they are kept with the tab, so that a reload loses none.
import { call } from "../page/api";
import { uniqueKey } from "../page/pacing";
import { here } from "./feed";
import { send } from "./outbox";

export interface CellEdit {
  row: number;
  field: string;
  value: string | number | null;
  was?: string;
  effect?: number;
  column?: string;
  round?: number;
}

export interface Edits {
  cells: CellEdit[];
  new_rows?: Record<string, unknown>[];
  kind?: "edit" | "paste" | "fill" | "replace" | "clear";
  agreed?: boolean;
  reason?: string;
  key?: string;
}

const KEPT = `unsent by ${here.user} on ${location.pathname}`;
const unsent = new Set<Edits>();

/** What an earlier load of this page did not get to send. */
export const leftOver: Edits[] = JSON.parse(sessionStorage.getItem(KEPT) ?? "[]");

function keep(): void {
  try {
    sessionStorage.setItem(KEPT, JSON.stringify([...unsent]));
  } catch {
    // Too much to store. It is still held in memory, and leaving the page asks first.
  }
}

/** Keeps them for as long as `work` takes, as when their author must first choose between two versions. */
export async function keeping<Result>(edits: Edits, work: () => Promise<Result>): Promise<Result> {
  unsent.add(edits);
  keep();
  try {
    return await work();
  } finally {
    unsent.delete(edits);
    keep();
  }
}

/** Resolves with the version that it made, or null. `done` hears of that before the next request goes. */
export function sendEdits(edits: Edits, done?: (version: number | null) => void): Promise<number | null> {
  const body = { key: uniqueKey(), ...edits };
  const request = async () => {
    const { change } = await call<{ change: number | null }>("POST", `${here.api}edits/`, body);
    done?.(change);
    return change;
  };
  return keeping(body, () => send(request, true));
}

addEventListener("beforeunload", (event) => unsent.size > 0 && event.preventDefault());
