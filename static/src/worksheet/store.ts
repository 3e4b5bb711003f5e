// The rows as the server has them, and the edits that are still on their way to it.
import { feed } from "../live/feed";
import { persist } from "../live/outbox";
import { call } from "../page/api";
import { pause } from "../page/pacing";
import { config } from "../rating/config";
import type { Row, View } from "../rating/types";
import { factKey, type Spot, storedRating, storedText } from "./columns";

interface Delta {
  since?: number;
  version: number;
  modes: number[] | null;
  rows: Row[];
}

/** How long the feed is given to bring a change of our own, before it is fetched. */
const FEED_TAKES = 300;

/** Says "change" when rows come, go or move, and "patch", with their failure modes, when only their cells differ. */
class Store extends EventTarget {
  rows: Row[] = [];
  version: number | null = null;
  view: View = "team";
  /** Shown in place of the stored values until the server has answered. */
  readonly unsent = new Map<string, { value: string | number | null }>();
  private positions = new Map<number, number>();
  private byMode = new Map<number, Row[]>();
  private syncing: Promise<unknown> = Promise.resolve();

  constructor() {
    super();
    feed.on<Delta>("rows", (delta) => {
      this.syncing = this.syncing.then(() => {
        if (this.version !== null && (delta.since ?? 0) <= this.version) this.apply(delta);
        else this.sync().catch(() => {});
      });
    });
  }

  /** One at a time, so that an older answer never replaces a newer one. */
  sync(): Promise<void> {
    const done = this.syncing.then(async () => {
      const since = this.version === null ? "" : `?since=${this.version}`;
      this.apply(await call<Delta>("GET", `${config.api}worksheet/${since}`));
    });
    this.syncing = done.catch(() => {});
    return done;
  }

  /** Does what needs every row: now, or once they have all arrived. */
  whenWhole(action: () => void): void {
    if (this.version === null) this.addEventListener("change", () => this.whenWhole(action), { once: true });
    else action();
  }

  async reach(version: number | null): Promise<void> {
    const behind = () => (this.version ?? -1) < (version ?? -1);
    for (let waited = 0; behind() && waited < FEED_TAKES; waited += 10) await pause(10);
    if (behind()) await persist(() => this.sync());
  }

  private apply({ version, modes, rows }: Delta): void {
    if (this.version !== null && version <= this.version) return;
    this.version = version;
    const old = modes?.flatMap((mode) => this.byMode.get(mode) ?? []) ?? [];
    const inPlace = (row: Row) => {
      const was = this.row(row.id);
      return was?.mode_id === row.mode_id && String(was.order) === String(row.order);
    };
    if (modes && old.length === rows.length && rows.every(inPlace)) {
      for (const row of rows) Object.assign(this.row(row.id) as Row, row);
      this.patched(modes);
      return;
    }
    const replaced = new Set(modes);
    this.show((modes ? this.rows.filter((row) => !replaced.has(row.mode_id)) : []).concat(rows));
  }

  show(rows: Row[]): void {
    this.rows = rows.sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
    this.positions = new Map(this.rows.map((row, index) => [row.id, index + 1]));
    this.byMode = new Map();
    for (const row of this.rows) this.byMode.set(row.mode_id, [...(this.byMode.get(row.mode_id) ?? []), row]);
    this.changed();
  }

  changed(): void {
    this.dispatchEvent(new Event("change"));
  }

  patched(modes: Iterable<number>): void {
    this.dispatchEvent(new CustomEvent("patch", { detail: new Set(modes) }));
  }

  row(id: number): Row | undefined {
    return this.rows[(this.positions.get(id) ?? 0) - 1];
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

  value(spot: Spot): string | number | null {
    return spot.column.kind === "rating" ? this.rating(spot) : this.text(spot);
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
