// One's own answers: shown at once, and sent in order.
import { leftOver, sendEdits } from "../live/edits";
import { send } from "../live/outbox";
import { call } from "../page/api";
import { toast } from "../page/toast";
import { rowUrl } from "../rating/config";
import { redraw, type Slot } from "./view";

/** Null is an abstention. */
const given = new Map<string, { value: number | null; sent: boolean }>();
const keyOf = (slot: Slot) => `${slot.cell.round}:${slot.key}`;

function complain(error: Error): void {
  toast(error.message);
}

/** Undefined while there is none. */
export function answerTo(slot: Slot): number | null | undefined {
  const stored = slot.cell.mine ?? (slot.cell.answered ? null : undefined);
  const own = given.get(keyOf(slot));
  if (own?.sent && own.value === stored) given.delete(keyOf(slot));
  return own ? own.value : stored;
}

export function answer(slot: Slot, value: number | null): void {
  const own = { value, sent: false };
  given.set(keyOf(slot), own);
  const cells = [
    { row: slot.row.id, field: slot.factor, effect: slot.effect?.id, value, round: slot.cell.round ?? undefined },
  ];
  sendEdits({ cells }).then(
    () => {
      own.sent = true;
    },
    (error) => {
      if (given.get(keyOf(slot)) === own) given.delete(keyOf(slot));
      complain(error);
      redraw();
    },
  );
}

export function giveReason(slot: Slot, reason: string): void {
  const body = { factor: slot.factor, effect: slot.effect?.id, reason, round: slot.cell.round };
  slot.cell.my_reason = reason;
  send(() => call("PUT", rowUrl(slot.row, "my-reason/"), body), true).catch(complain);
}

export function resendAnswers(): void {
  for (const edits of leftOver) sendEdits(edits).catch(complain);
}
