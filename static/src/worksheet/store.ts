// The rows as the server has them, and the edits that are still on their way to it.
import { call } from "../page/api";
import { factKey, type Spot, storedRating, storedText } from "./columns";
import { config } from "./config";
import type { Row, View } from "./types";

interface Delta {
  version: number;
  modes: number[] | null;
  rows: Row[];
}

class Store extends EventTarget {
  rows: Row[] = [];
  version: number | null = null;
  view: View = "team";
  /** Shown in place of the stored values until the server has answered. */
  readonly unsent = new Map<string, { value: string | number | null }>();
  private positions = new Map<number, number>();
  private syncing: Promise<unknown> = Promise.resolve();

  /** One at a time, so that an older answer never replaces a newer one. */
  sync(): Promise<void> {
    const done = this.syncing.then(async () => {
      const since = this.version === null ? "" : `?since=${this.version}`;
      this.apply(await call<Delta>("GET", `${config.api}worksheet/${since}`));
    });
    this.syncing = done.catch(() => {});
    return done;
  }

  private apply({ version, modes, rows }: Delta): void {
    if (version === this.version) return;
    const replaced = new Set(modes);
    const kept = modes ? this.rows.filter((row) => !replaced.has(row.mode_id)) : [];
    this.rows = kept.concat(rows).sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
    this.positions = new Map(this.rows.map((row, index) => [row.id, index + 1]));
    this.version = version;
    this.changed();
  }

  changed(): void {
    this.dispatchEvent(new Event("change"));
  }

  position(row: Row): number {
    return this.positions.get(row.id) ?? 0;
  }

  key(spot: Spot, view: View = this.view): string {
    return spot.column.kind === "rating" ? `${view}:${factKey(spot)}` : factKey(spot);
  }

  text(spot: Spot): string {
    const unsent = this.unsent.get(this.key(spot));
    if (unsent) return String(unsent.value);
    return spot.column.kind === "text" ? storedText(spot.row, spot.column, spot.effect) : "";
  }

  /** The number in a rating cell: one's own, or the one that counts. */
  rating(spot: Spot): number | null {
    const unsent = this.unsent.get(this.key(spot));
    const cell = storedRating(spot);
    if (this.view === "mine") return unsent ? (unsent.value as number | null) : cell.mine;
    return (unsent?.value as number | null | undefined) ?? cell.value;
  }
}

export const store = new Store();

/** S, O, D and RPN as the current view shows them. */
export function shownNumbers(row: Row): Pick<Row, "severity" | "occurrence" | "detection" | "rpn"> {
  if (store.view === "team") return row;
  const severity = Math.max(...row.effects.map((effect) => effect.rating.mine ?? 0)) || null;
  const [occurrence, detection] = [row.ratings.occurrence.mine, row.ratings.detection.mine];
  return {
    severity,
    occurrence,
    detection,
    rpn: severity && occurrence && detection && severity * occurrence * detection,
  };
}
