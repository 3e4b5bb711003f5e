// "Discuss next": the disagreements that decide whether a row needs action.
import { type ComponentChild, h } from "preact";
import { feed, type Progress } from "../live/feed";
import { persist } from "../live/outbox";
import { call } from "../page/api";
import { paced } from "../page/pacing";
import { toast } from "../page/toast";
import { fill, showNumber } from "../page/words";
import { config } from "../rating/config";
import type { Row } from "../rating/types";
import { outcome, verdicts } from "./verdict";
import { attempt, button, icon, redraw, rowHead } from "./view";

type Disputed = Row & { rpn_low: number | null; rpn_high: number | null };

interface Discussion {
  version: number;
  count: number;
  rest: number;
  results: Disputed[];
}

export function watchDiscussion(query: string, show: (found: Discussion) => void): void {
  const load = paced(() => {
    const loading = persist(() => call<Discussion>("GET", `${config.api}discussion/?${query}`));
    return loading.then(show, (error: Error) => toast(error.message));
  }, 400);
  feed.on<Progress>("version", ({ actions }) => actions.some((action) => action !== "rating.ballot") && load());
  load();
}

export function rpnRange({ rpn_low, rpn_high }: Disputed): string {
  return rpn_low === null
    ? ""
    : fill(gettext("RPN %(low)s to %(high)s"), { low: showNumber(rpn_low), high: showNumber(rpn_high) });
}

export function acceptRest({ rest, version }: Discussion, session?: number): ComponentChild {
  const accept = async () => {
    if (await attempt("POST", `${config.api}discussion/accept-rest/`, { base_version: version, session })) {
      toast(gettext("Accepted. The history can undo it."));
    }
  };
  const label = fill(ngettext("Accept the one other value", "Accept all %(count)s other values", rest), {
    count: rest,
  });
  return config.canAgree && rest > 0 && button("", accept, icon("checks"), label);
}

export function discussion(): () => ComponentChild {
  let found: Discussion | undefined;
  watchDiscussion("limit=20", (next) => {
    // A row keeps its place while it is being settled, though its range narrows.
    const places = new Map(found?.results.map(({ id }, place) => [id, place]));
    next.results.sort((a, b) => (places.get(a.id) ?? places.size) - (places.get(b.id) ?? places.size));
    found = next;
    redraw();
  });
  return () => {
    if (!found) return null;
    const { count, results } = found;
    const lead = ngettext(
      "On one row, the raters' disagreement decides whether it needs action, or whether its severity is critical.",
      "On %(count)s rows, the raters' disagreement decides whether they need action, or whether their severity is critical.",
      count,
    );
    const blank = [
      h("h2", {}, gettext("Nothing to argue about")),
      h("p", {}, gettext("No disagreement would change what needs action.")),
    ];
    const more = fill(gettext("%(count)s more appear as these are settled."), { count: count - results.length });
    return [
      h(
        "div",
        { class: "heading" },
        h("p", { class: "text-secondary me-auto mb-0" }, count > 0 && fill(lead, { count })),
        acceptRest(found),
      ),
      count === 0 && h("div", { class: "card blank" }, blank),
      results.map((row) =>
        h(
          "article",
          { key: row.id, class: "card stage" },
          h("span", { class: "chip place" }, rpnRange(row)),
          rowHead(row),
          outcome(row),
          verdicts(row),
        ),
      ),
      count > results.length && h("p", { class: "blank" }, more),
    ];
  };
}
