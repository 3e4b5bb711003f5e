// What is left for one person to rate: in the open round, or else in the whole worksheet.
import { type ComponentChild, h } from "preact";
import { feed, type Progress } from "../live/feed";
import { allSent, persist } from "../live/outbox";
import { moveTo } from "../live/presence";
import { ApiError, call } from "../page/api";
import { showMoment } from "../page/times";
import { toast } from "../page/toast";
import { fill } from "../page/words";
import { config, rowUrl } from "../rating/config";
import { watchSettings } from "../rating/settings";
import type { Row } from "../rating/types";
import { answerTo } from "./answers";
import { Ballot } from "./ballot";
import { type Round, roundKind } from "./stage";
import { button, icon, redraw, roundName, rowHead, slotsOf } from "./view";

interface Page {
  round: Round | null;
  cells: number;
  left: number;
  next: string | null;
  results: Row[];
}

const reviewing = new URLSearchParams(location.search).has("all");
const fetchPage = (offset: number) =>
  persist(() => call<Page>("GET", `${config.api}queue/?all=${reviewing}&offset=${offset}`));

export function queue(): () => ComponentChild {
  const ballot = new Ballot(() => page?.next && void load(false));
  const rows = new Map<number, Row>();
  /** Rows that have changed since they were fetched. */
  const stale = new Set<number>();
  let page: Page | undefined;
  let ended: Round | undefined;
  let loading = false;
  /** The cells that are left, other than those in hand. */
  let beyond = 0;

  function showRows(afresh: boolean): void {
    const slots = [...rows.values()].flatMap(slotsOf).filter(({ cell }) => cell.round === (page?.round?.id ?? null));
    const first = new Map(slots.toReversed().map((slot) => [slot.key, slot]));
    ballot.show(ended ? [] : slots.filter((slot) => first.get(slot.key) === slot), afresh);
    redraw();
  }

  async function load(afresh: boolean): Promise<void> {
    if (loading && !afresh) return;
    loading = true;
    try {
      await allSent();
      const passed = reviewing ? rows.size : new Set(ballot.open.map(({ row }) => row.id)).size;
      const next = await fetchPage(afresh ? 0 : passed);
      // Going on would turn the next keystroke into an open rating.
      ended = next.round ? undefined : (ended ?? page?.round ?? undefined);
      page = next;
      if (afresh) rows.clear();
      const added = next.results.filter(({ id }) => !rows.has(id));
      for (const row of added) rows.set(row.id, row);
      showRows(afresh);
      beyond = next.left - ballot.open.length;
      ballot.go((reviewing ? ballot.slots : ballot.open).find(({ row }) => added.includes(row)));
    } catch (error) {
      toast((error as Error).message);
    } finally {
      loading = false;
      redraw();
    }
  }

  async function refresh(row: Row): Promise<void> {
    stale.delete(row.id);
    const fresh = await call<Row>("GET", rowUrl(row)).catch((error) =>
      error instanceof ApiError && error.status === 404 ? null : row,
    );
    if (!rows.has(row.id)) return;
    if (fresh) rows.set(row.id, fresh);
    else rows.delete(row.id);
    showRows(false);
  }

  feed.on<Progress>("version", ({ actions, modes }) => {
    if (actions.some((action) => /^round\.(open|reveal|cancel)/.test(action))) return void load(true);
    if (actions.every((action) => action.startsWith("rating."))) return;
    for (const row of rows.values()) if (modes?.includes(row.mode_id) ?? true) stale.add(row.id);
    redraw();
  });
  watchSettings();
  void load(true);

  function finish(): ComponentChild {
    const [skipped] = ballot.open;
    const link = (href: string, label: string) => h("a", { class: "btn", href }, label);
    if (ended) {
      const title = fill(gettext("%(round)s has ended"), { round: roundName(ended) });
      return [
        h("h2", {}, title),
        link(config.page.replace(/analyses\/\d+\/$/, `rounds/${ended.id}/`), gettext("See what it showed")),
      ];
    }
    if (loading) return gettext("Loading…");
    return [
      h("h2", {}, skipped ? gettext("You have passed over some") : gettext("Nothing is left to rate")),
      page?.round && h("p", {}, gettext("You can change your ratings until the reveal.")),
      h(
        "div",
        { class: "buttons justify-content-center" },
        skipped && button("btn-primary", () => [ballot.go(skipped), redraw()], gettext("Go back to them")),
        page?.cells ? link("?all", gettext("Go through my ratings")) : null,
        link(config.page, gettext("Open the worksheet")),
      ),
    ];
  }

  return () => {
    if (!page) return null;
    const { round, cells } = page;
    const row = ballot.active?.row;
    const done = Math.max(0, cells - beyond - ballot.open.length);
    const due = round?.deadline && fill(gettext("Due %(moment)s."), { moment: showMoment(round.deadline) });
    if (ballot.active)
      moveTo({ row: ballot.active.row.id, column: ballot.active.factor, effect: ballot.active.effect?.id ?? null });
    if (row && stale.has(row.id)) void refresh(row);
    // A severity that it shares with the row before is shown, though it is rated only once.
    const keys = new Set(row && slotsOf(row).map(({ key }) => key));
    const slots = ballot.slots.filter(({ key }) => keys.has(key));
    return [
      !ended && [
        h(
          "p",
          { class: "round-line" },
          round
            ? [icon("eye-off"), h("b", {}, roundName(round)), h("span", {}, roundKind(round), " ", due)]
            : h("span", {}, gettext("No round is open, so each rating counts and shows at once.")),
          h(
            "span",
            { class: "ms-auto text-nowrap", id: "tally" },
            fill(gettext("%(done)s of %(count)s"), { done, count: cells }),
          ),
        ),
        h("progress", { class: "queue-progress", max: cells || 1, value: done, "aria-label": gettext("Rated") }),
      ],
      row
        ? h("div", { class: "card stage" }, rowHead(row), ballot.view(slots, Boolean(round?.follows)))
        : h(
            "div",
            { class: "card blank" },
            finish(),
            ballot.slots.some((slot) => answerTo(slot) !== undefined) && ballot.view([], false),
          ),
    ];
  };
}
