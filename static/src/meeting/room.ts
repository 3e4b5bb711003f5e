// A live session, as a participant or a facilitator sees it.
import { type ComponentChild, h, render } from "preact";
import { here } from "../live/feed";
import { persist } from "../live/outbox";
import { refresh } from "../live/regions";
import { call } from "../page/api";
import { byId } from "../page/dom";
import { toast } from "../page/toast";
import { config } from "../rating/config";
import { Ballot } from "./ballot";
import { acceptRest, rpnRange, watchDiscussion } from "./discussion";
import { closeSession, controls, goTo } from "./leading";
import { attendees, movement, roundKind, type Stage, watchStage, whereabouts } from "./stage";
import { outcome, verdicts } from "./verdict";
import { icon, roundName, rowHead, slotsOf } from "./view";

function showAgenda(row: number | undefined): void {
  const list = document.getElementById("agenda-rows");
  if (!list) return;
  for (const each of list.querySelectorAll("button")) each.ariaCurrent = String(each.value === String(row));
  const current = list.querySelector<HTMLElement>("[aria-current=true]");
  if (current) list.scrollTop = current.offsetTop - list.offsetHeight / 2;
}

function listDisputes(): void {
  watchDiscussion(`session=${config.session}&limit=8`, (found) => {
    const rows = found.results.map((row) => {
      const label = [row.failure_mode, row.cause].filter(Boolean).join(" › ");
      return h(
        "button",
        { key: row.id, type: "button", onClick: () => goTo(row.id) },
        h("b", {}, row.position),
        h("span", {}, label),
        h("small", {}, rpnRange(row)),
      );
    });
    const nothing = h("p", { class: "text-secondary" }, gettext("No disagreement would change what needs action."));
    render(
      [rows.length ? h("div", { class: "row-list" }, rows) : nothing, acceptRest(found, config.session)],
      byId("discuss-next"),
    );
  });
}

export function room(): () => ComponentChild {
  const ballot = new Ballot();
  let stage: Stage | undefined;
  let joining = false;

  watchStage((next) => {
    const moved = next.row?.id !== stage?.row?.id;
    const slots = next.row && config.canEdit ? slotsOf(next.row).filter(({ cell }) => cell.round !== null) : [];
    if (moved && ballot.active) ballot.interrupt();
    ballot.show(slots, moved || next.open_round?.id !== stage?.open_round?.id);
    stage = next;
    if (moved) showAgenda(next.row?.id);
    if (moved && next.number && config.canAgree && !document.querySelector("#agenda-rows [aria-current=true]"))
      refresh([byId("agenda-rows")]);
    if (joining || next.attendees.some(({ user }) => user === here.user)) return;
    joining = true;
    persist(() => call("POST", `${config.sessionApi}join/`)).catch((error: Error) => toast(error.message));
  });
  document.addEventListener("refreshed", () => showAgenda(stage?.row?.id));
  document.getElementById("close-session")?.addEventListener("click", () => closeSession(stage));
  if (config.canAgree && !config.qualitative) listDisputes();

  function body({ row, open_round: round, revealed_round: revealed, cells, round_cells }: Stage): ComponentChild {
    if (!row)
      return h(
        "p",
        { class: "blank" },
        gettext("The row has been deleted, or there is none yet. The facilitator chooses the next."),
      );
    if (config.qualitative) return null;
    if (round && cells > 0) {
      const ownPace =
        round_cells !== null &&
        config.canEdit &&
        h("a", { href: `${config.page}rate/` }, gettext("Rate its other rows at your own pace"));
      const done = config.canEdit && !ballot.active && ballot.open.length === 0;
      return [
        h(
          "p",
          { class: "round-line" },
          icon("eye-off"),
          h("b", {}, roundName(round)),
          h("span", {}, roundKind(round), " ", ownPace),
        ),
        config.canEdit && ballot.view(ballot.slots, round.follows !== null),
        done && h("p", { class: "blank" }, gettext("Your ratings are in. You can change them until the reveal.")),
      ];
    }
    if (revealed || row.disputed) return [outcome(row), verdicts(row), revealed && movement(revealed)];
    // Folded away, since a number seen before rating is an anchor.
    const waiting = h(
      "p",
      { class: "blank" },
      config.canAgree
        ? gettext("Open a round when everyone has understood the row.")
        : gettext("The facilitator will open a round."),
    );
    return [
      waiting,
      h("details", { key: row.id }, h("summary", {}, gettext("The values so far")), outcome(row), verdicts(row)),
    ];
  }

  return () =>
    stage && [
      config.canAgree && controls(stage),
      attendees(stage),
      h(
        "div",
        { class: "card stage" },
        h("span", { class: "chip place" }, whereabouts(stage)),
        stage.row && rowHead(stage.row),
        body(stage),
      ),
    ];
}
